package kernels

import (
	"strings"
	"sync"
	"testing"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/testkit"
)

func TestZeroThresholdsFromManyGoroutines(t *testing.T) {
	machineDefaults.Store(nil) // as before the first use
	want := onPath(cpu.Best()).String()
	var all sync.WaitGroup
	for range 8 {
		all.Go(func() { testkit.WantEqual(t, "zero Thresholds", Thresholds{}.String(), want) })
	}
	all.Wait()
}

// A call to find the thresholds would be a large part of a short search.
func TestFindingThresholdsIsInlined(t *testing.T) {
	decisions := goCommand(t, "build", "-gcflags=-m", ".")
	for _, function := range []string{"Thresholds.cutoffs", "activeCutoffs"} {
		if !strings.Contains(decisions, "can inline "+function+"\n") {
			t.Errorf("the compiler does not inline %s", function)
		}
	}
}
