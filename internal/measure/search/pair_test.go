package search_test

import (
	"math"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

func pairJob(kind samples.Kind, sizes ...int) search.Job {
	return search.Job{Experiment: &samples.Experiment{Kind: kind, A: "a", B: "b"}, Cases: casesOf(sizes...), AnySizeFrom: 1}
}

// ahead returns the model in which B is faster than A by speedup(size).
func ahead(speedup func(size float64) float64) func(result.Value, int) float64 {
	return func(value result.Value, size int) float64 {
		return 10 * float64(size) / math.Pow(speedup(float64(size)), float64(value))
	}
}

func TestCrossoverSaysWhatIsKnown(t *testing.T) {
	inEveryClimate(t, func(t *testing.T, w weather, seed uint64) {
		for _, test := range []struct {
			speedup func(size float64) float64
			status  result.Status
			at      []int
			winner  string // of the last crossing
		}{
			{func(n float64) float64 { return math.Sqrt(n / 137) }, result.Found, []int{137}, "b"},
			{func(n float64) float64 { return math.Sqrt(137 / n) }, result.Found, []int{137}, "a"},
			{func(n float64) float64 { return math.Sqrt(n / 1100) }, result.NoCrossover, nil, ""},
			{func(float64) float64 { return 1 }, result.NoCrossover, nil, ""},
			{func(n float64) float64 { return math.Sqrt(n / 8) }, result.FromSmallest, nil, ""},
			{func(n float64) float64 { return min(n/50, 400/n) }, result.Several, []int{50, 400}, "a"},
		} {
			m := newModel(w, seed, ahead(test.speedup))
			r := search.Crossover(m.do(t, pairJob(samples.Crossover, search.Grid(10, 1000, 14)...), time.Minute))
			if r.Status != test.status || len(r.Crossings) != len(test.at) {
				t.Fatalf("got %q at %+v, want %q at %v", r.Status, r.Crossings, test.status, test.at)
			}
			for i, c := range r.Crossings {
				at := test.at[i]
				if c.Low > at || c.High < at || c.High-c.Low > at/5 || math.Abs(float64(c.Size-at)) > 0.03*float64(at)+1 {
					t.Errorf("crossing is %+v, want %d", c, at)
				}
				if i == len(test.at)-1 && c.Winner != test.winner {
					t.Errorf("winner is %q, want %q", c.Winner, test.winner)
				}
			}
		}
	})
}

func TestCrossoverOutOfTimeClaimsNothing(t *testing.T) {
	m := newModel(weather{jitter: 0.3, tick: 30}, 1, ahead(func(n float64) float64 { return math.Pow(n/137, 0.02) }))
	if r := search.Crossover(m.do(t, pairJob(samples.Crossover, 10, 100, 1000), 30*time.Millisecond)); r.Status != result.OutOfTime {
		t.Errorf("got %q at %+v", r.Status, r.Crossings)
	}
}

func TestComparisonIntervalsCoverTheTruth(t *testing.T) {
	const trials = 100
	for _, truth := range []float64{1, 1.05} {
		misses := 0
		for seed := range uint64(trials) {
			m := newModel(climates["storm"], seed, ahead(func(float64) float64 { return truth }))
			r := search.Comparison(m.do(t, pairJob(samples.Comparison, 10, 1000), time.Second))
			if r.Status != result.Found || r.Speedup.High > 1.011*r.Speedup.Low {
				t.Fatalf("got %q with %v", r.Status, r.Speedup)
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

func TestGrowthFindsTheExponent(t *testing.T) {
	inEveryClimate(t, func(t *testing.T, w weather, seed uint64) {
		for largest, status := range map[int]result.Status{3200: result.Found, 200: result.TooShort} {
			m := newModel(w, seed, func(_ result.Value, size int) float64 { return math.Pow(float64(size), 1.585) })
			job := pairJob(samples.Growth, search.Grid(50, largest, 7)...)
			job.Recurrence = "T(n) = 3T(n/2) + n"
			r := search.Growth(m.do(t, job, time.Minute))
			if r.Status != status || math.Abs(r.Predicted-1.585) > 0.001 || math.Abs(r.Exponent-1.585) > r.Radius {
				t.Errorf("up to %d: %+v", largest, r)
			}
		}
	})
}

func TestAnAttemptTakesOverTheRoundsOfTheOneBefore(t *testing.T) {
	m := newModel(climates["spikes"], 1, ahead(func(float64) float64 { return 1.1 }))
	first, job := m.do(t, pairJob(samples.Comparison, 10, 1000), time.Minute), pairJob(samples.Comparison, 10, 1000)
	job.Prior = first
	before := m.now()
	if second := m.do(t, job, time.Minute); m.now() != before || search.Comparison(second).Speedup != search.Comparison(first).Speedup {
		t.Errorf("it timed for %v more", m.now()-before)
	}
}
