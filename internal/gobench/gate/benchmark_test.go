package gate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/crossover/crossover/internal/gobench/gotest"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/testkit"
)

// simulate runs a gate on benchmarks whose time alignment moves by that much in half
// of all layouts, on a machine with jitter and spikes, and counts regressions.
func simulate(rng *rand.Rand, benchmarks int, change, alignment float64) (regressions int) {
	for range benchmarks {
		b := &benchmark{units: []string{timeUnit}}
		for !b.closed && len(b.layouts) < 100 {
			speeds, pairs := [2]float64{1 + alignment*float64(rng.IntN(2)), change * (1 + alignment*float64(rng.IntN(2)))}, make([]pair, 8)
			for i := range pairs {
				for side, speed := range speeds {
					spike := 1 + float64(rng.IntN(12)/11)*rng.Float64()
					pairs[i][side] = gotest.Result{Values: map[string]float64{timeUnit: speed * spike * math.Exp(0.02*rng.NormFloat64())}}
				}
			}
			b.layouts = append(b.layouts, pairs)
			b.judge(verdict.Rules{Tolerance: 0.02}, benchmarks, nil)
		}
		regressions += verdict.Count(b.rows, verdict.Regression)
	}
	return regressions
}

func TestFalseAlarmsAndPowerUnderAccidentsOfAlignment(t *testing.T) {
	const trials = 100
	rng := testkit.Rand(1)
	for _, alignment := range []float64{0, 0.1} {
		alarms, caught := 0, 0
		for range trials {
			alarms += min(simulate(rng, 2, 1, alignment), 1)
			caught += simulate(rng, 1, 1.05, alignment)
		}
		if alarms > 1 || caught < 95 {
			t.Errorf("with alignment worth %v: %d false alarms, and %d caught, in %d", alignment, alarms, caught, trials)
		}
	}
}
