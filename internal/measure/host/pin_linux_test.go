package host

import (
	"runtime"
	"slices"
	"sync"
	"testing"

	"golang.org/x/sys/unix"
)

func TestFastest(t *testing.T) {
	for _, test := range []struct{ allowed, performance, want []int }{
		{[]int{0, 1, 2}, nil, []int{0, 1, 2}},
		{[]int{0, 1, 2, 3}, []int{0, 1}, []int{0, 1}},
		{[]int{2, 3}, []int{0, 1}, []int{2, 3}},
	} {
		if got := fastest(test.allowed, test.performance); !slices.Equal(got, test.want) {
			t.Errorf("%+v: got %d", test, got)
		}
	}
}

// Each call waits for all the others, so this ends only if they overlap.
func TestCallsSideBySideOverlapOnOneCore(t *testing.T) {
	const count = 5
	procs := runtime.GOMAXPROCS(0)
	var arrived sync.WaitGroup
	arrived.Add(count)
	allowed := make([][]int, count)
	var calls []func()
	for i := range count {
		calls = append(calls, func() {
			allowed[i] = Cores()
			arrived.Done()
			arrived.Wait()
		})
	}
	times := SideBySide(calls)
	for i, took := range times {
		if took <= 0 || len(allowed[i]) != 1 || allowed[i][0] != allowed[0][0] {
			t.Errorf("call %d took %v on the cores %d, and the first had %d", i, took, allowed[i], allowed[0])
		}
	}
	if len(times) != count || runtime.GOMAXPROCS(0) != procs {
		t.Errorf("got %d times and %d processors, want %d and %d", len(times), runtime.GOMAXPROCS(0), count, procs)
	}
}

func TestGoroutinePinsAndReleases(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	affinity := func() (set unix.CPUSet) {
		if err := unix.SchedGetaffinity(0, &set); err != nil {
			t.Skip(err)
		}
		return set
	}
	before := affinity()
	release := Pin()
	pinned := affinity()
	release()
	if after := affinity(); pinned.Count() != 1 || after != before {
		t.Errorf("allowed CPUs: %d, then %d, then %d", before.Count(), pinned.Count(), after.Count())
	}
}
