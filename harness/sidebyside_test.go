package harness_test

import (
	"math/rand/v2"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/crossover/crossover/harness"
)

// overlaps counts the calls that began while another was under way. It panics if both have the same input.
type overlaps struct{ running, count atomic.Int64 }

func (o *overlaps) call(inUse *atomic.Bool) bool {
	if inUse.Swap(true) {
		panic("two calls have one input")
	}
	defer inUse.Store(false)
	if o.running.Add(1) > 1 {
		o.count.Add(1)
	}
	defer o.running.Add(-1)
	for start := time.Now(); time.Since(start) < 30*time.Millisecond; {
		runtime.Gosched()
	}
	return true
}

func compareLongCalls(t *testing.T, concurrent bool, a, b func(*atomic.Bool) bool) error {
	t.Helper()
	w := harness.Workload[*atomic.Bool, bool]{
		Sizes:      []int{1},
		Input:      func(*rand.Rand, int) *atomic.Bool { return new(atomic.Bool) },
		Concurrent: concurrent,
	}
	e := harness.NewComparison("long", harness.Func("a", a), harness.Func("b", b), w)
	e.Precision = 10
	_, err := harness.Run(t.Context(), long, e)
	return err
}

func TestLongCallsOverlapOnlyIfTheWorkloadAllows(t *testing.T) {
	for _, concurrent := range []bool{false, true} {
		var o overlaps
		if err := compareLongCalls(t, concurrent, o.call, o.call); err != nil {
			t.Fatal(err)
		}
		if want := concurrent && runtime.GOOS == "linux"; o.count.Load() > 0 != want {
			t.Errorf("with Concurrent set to %v, %d calls overlapped", concurrent, o.count.Load())
		}
	}
}

func TestAPanicBesideAnotherCallIsAnError(t *testing.T) {
	var o overlaps
	calls := 0
	failsLater := func(in *atomic.Bool) bool {
		if calls++; calls > 1 { // the first is the check of its answer
			panic("late")
		}
		return o.call(in)
	}
	err := compareLongCalls(t, true, o.call, failsLater)
	if err == nil || !strings.Contains(err.Error(), `"b", on size 1, panicked: late`) {
		t.Errorf("got %v, want the panic of b", err)
	}
}
