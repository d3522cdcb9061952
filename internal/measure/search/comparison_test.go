package search_test

import (
	"math"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
)

func steadily(speedup float64) simulate.Cost {
	return simulate.Pair(func(float64) float64 { return speedup })
}

func TestComparisonIntervalsCoverTheTruth(t *testing.T) {
	const trials = 100
	for _, truth := range []float64{1, 1.05} {
		misses := 0
		for seed := range uint64(trials) {
			s := pairSearch(samples.Comparison, onSizes(10, 1000))
			r := search.Comparison(visit(t, s, benchOn("storm", seed, steadily(truth)), time.Second))
			wantStatus(t, r.Summary, result.Found)
			if r.Speedup.High > 1.011*r.Speedup.Low || r.Note != "" {
				t.Fatalf("got %v, want ±0.5%% and no note", r)
			}
			if r.Speedup.Low > truth || r.Speedup.High < truth {
				misses++
			}
		}
		if misses > trials/20 {
			t.Errorf("%d of %d intervals miss %v", misses, trials, truth)
		}
	}
}

func TestASecondVisitToASettledComparisonTimesNothing(t *testing.T) {
	s := pairSearch(samples.Comparison, onSizes(10, 1000))
	b := benchOn("spikes", 1, steadily(1.1))
	rounds := visit(t, s, b, time.Minute).Rounds()
	if more := visit(t, s, b, time.Minute).Rounds() - rounds; more > 0 {
		t.Errorf("it took %d more rounds", more)
	}
}

func TestComparisonNotesWhatItsRatioLeavesOut(t *testing.T) {
	compare := func(b *simulate.Bench) result.Comparison {
		s := pairSearch(samples.Comparison, onSizes(search.Grid(100, 1000, 23)...))
		return search.Comparison(visit(t, s, b, time.Minute))
	}
	t.Run("rare slow calls", func(t *testing.T) {
		b := benchOn("calm", 1, nil)
		b.Cost = func(arm result.Value, size int) float64 {
			if arm == 1 && b.Rand.IntN(8) == 0 {
				return 30 * float64(size)
			}
			return 10 * float64(size)
		}
		if got, want := compare(b).Note, "b has rare slow calls, which this ratio leaves out"; got != want {
			t.Errorf("the note is %q, want %q", got, want)
		}
	})
	t.Run("garbage", func(t *testing.T) {
		b := benchOn("calm", 1, steadily(1))
		b.Allocates = map[result.Value]int{0: 4096}
		if got, want := compare(b).Note, "a allocates more, and collecting that is not timed"; got != want {
			t.Errorf("the note is %q, want %q", got, want)
		}
	})
}

func TestGrowth(t *testing.T) {
	tests := []struct {
		name     string
		exponent float64
		largest  int
		status   result.Status
	}{
		{"as predicted", 1.585, 3200, result.Found},
		{"over a short range", 1.585, 150, result.TooShort},
		{"slower than predicted", 1.1, 3200, result.Disagrees},
		{"faster than predicted", 2, 3200, result.Disagrees},
	}
	underEveryNoise(t, func(t *testing.T, noise string, seed uint64) {
		for _, test := range tests {
			t.Run(test.name, func(t *testing.T) {
				cost := func(_ result.Value, size int) float64 { return math.Pow(float64(size), test.exponent) }
				s := pairSearch(samples.Growth, onSizes(search.Grid(50, test.largest, 7)...))
				s.Recurrence = "T(n) = 3T(n/2) + n"
				r := search.Growth(visit(t, s, benchOn(noise, seed, cost), time.Minute))
				wantStatus(t, r.Summary, test.status)
				if math.Abs(r.Predicted-1.585) > 0.001 || math.Abs(r.Exponent-test.exponent) > r.Radius+0.01 {
					t.Errorf("got %v, want %v beside 1.585", r, test.exponent)
				}
			})
		}
	})
}
