package stats_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/crossover/crossover/internal/measure/stats"
	"github.com/crossover/crossover/internal/testkit"
)

// noise is the log ratio of two timings that each jitter by 2%, and one time in
// ten take up to five times as long.
func noise(rng *rand.Rand) float64 {
	timing := func() float64 {
		if rng.IntN(10) == 0 {
			return math.Log(1 + 4*rng.Float64())
		}
		return 0.02 * rng.NormFloat64()
	}
	return timing() - timing()
}

func TestIntervalsHoldWhenLookedAtAfterEveryObservation(t *testing.T) {
	const trials, truth, alpha = 400, 0.03, 0.05
	for groups, longest := range map[int]int{1: 200, 8: 40} {
		rng, misses, last := testkit.Rand(1), 0, stats.Interval{}
		for range trials {
			xs, summaries := make([][]float64, groups), make([]stats.Summary, groups)
			for range longest {
				for g := range xs {
					xs[g] = append(xs[g], truth+noise(rng))
					summaries[g] = stats.Trimmed(xs[g])
				}
				last = stats.Average(summaries).Interval(alpha)
				if last.Low() > truth || last.High() < truth {
					misses++
					break
				}
			}
		}
		if misses > alpha*trials || last.Radius > 0.015 {
			t.Errorf("%d groups: %d misses in %d trials, and a last radius of %.4f",
				groups, misses, trials, last.Radius)
		}
	}
}

func TestTrimmedIgnoresSpikes(t *testing.T) {
	if got := stats.Trimmed([]float64{90, 1, 2, 3, -50, 4, 5, 6}).Mean; got != 3.5 {
		t.Errorf("mean is %v, want 3.5", got)
	}
}

func TestTooFewObservationsBoundNothing(t *testing.T) {
	for n := range 3 {
		if i := stats.Trimmed(slices.Repeat([]float64{1}, n)).Interval(0.05); !math.IsInf(i.Radius, 1) {
			t.Errorf("%d observations give %+v", n, i)
		}
	}
	if i := stats.Average([]stats.Summary{{}, {}}).Interval(0.05); i != (stats.Interval{}) {
		t.Errorf("exact zeros give %+v", i)
	}
}

func TestAlternatingTakesOutTheDifferenceOfTwoConditions(t *testing.T) {
	const trials, looks, risk, apart = 400, 60, 0.05, 10
	rng := rand.New(rand.NewPCG(1, 2))
	misses := 0
	for range trials {
		var xs []float64
		missed := false
		for i := range looks {
			xs = append(xs, apart*float64(2*(i%2)-1)+rng.NormFloat64())
			interval := stats.Alternating(xs).Interval(risk)
			missed = missed || math.Abs(interval.Estimate) > interval.Radius
		}
		if missed {
			misses++
		}
		if radius := stats.Alternating(xs).Interval(risk).Radius; radius > 1 {
			t.Fatalf("got a radius of %v, want less than the noise of one observation", radius)
		}
	}
	if misses > risk*trials {
		t.Errorf("%d of %d sequences missed the mean, at a risk of %v", misses, trials, risk)
	}
}
