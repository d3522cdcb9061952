package search_test

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/testkit"
)

// karatsuba returns the cost model T(n) = 3T(n/2) + overhead·n over n². One level
// pays from n = 4·overhead.
func karatsuba(overhead float64) func(result.Value, int) float64 {
	var cost func(cutoff result.Value, n float64) float64
	cost = func(cutoff result.Value, n float64) float64 {
		if n < max(float64(cutoff), 2) {
			return n * n
		}
		return 3*cost(cutoff, n/2) + overhead*n
	}
	return func(cutoff result.Value, size int) float64 { return cost(cutoff, float64(size)) }
}

func levels(size, value int) (n int) {
	for ; size >= max(value, 2); size /= 2 {
		n++
	}
	return n
}

var sizes = search.Grid(12, 400, 17)

func cutoffJob(def result.Value, work func(size, value int) int) search.Job {
	return search.Job{
		Experiment: &samples.Experiment{Kind: samples.Cutoff, Knob: &samples.Knob{Default: def, Min: 4, Max: 200, Switch: true}},
		Cases:      casesOf(sizes...), TryNever: true, Work: work,
	}
}

// trueCost returns the model's cost of a value over that of the best one.
func trueCost(m *model, value result.Value) float64 {
	cost := func(value result.Value) (mean float64) {
		for _, size := range sizes {
			mean += math.Log(m.cost(value, size)) / float64(len(sizes))
		}
		return mean
	}
	best := math.Inf(1)
	for v := range result.Value(200) {
		best = min(best, cost(v))
	}
	return math.Exp(cost(value) - best)
}

func TestASwitchMovesNoFurtherThanItsSizesShow(t *testing.T) {
	used := func(size, value int) int { return min(size/value, 1) }
	cost := func(value result.Value, size int) float64 { // the algorithm wins from 50
		if size >= int(value) {
			return float64(500*size + 25000)
		}
		return float64(1000 * size)
	}
	// Values from 31 to 90 do the same work on these sizes.
	for def, want := range map[result.Value]result.Value{5: 31, 190: 90} {
		job := cutoffJob(def, used)
		job.Cases = casesOf(10, 30, 90, 150)
		r := search.Cutoff(newModel(climates["spikes"], 1, cost).do(t, job, time.Minute))
		if off := max(r.Tuned-want, want-r.Tuned); r.Tuned < 31 || r.Tuned > 90 || off > want/20 {
			t.Errorf("from %v it chose %v, want about %v", def, r.Tuned, want)
		}
	}
}

func TestCutoffFindsTheKnownBest(t *testing.T) {
	inEveryClimate(t, func(t *testing.T, w weather, seed uint64) {
		for _, work := range []func(int, int) int{nil, levels} {
			m := newModel(w, seed, karatsuba(9))
			r := search.Cutoff(m.do(t, cutoffJob(100, work), time.Minute))
			if r.Status != result.Found || trueCost(m, r.Tuned) > 1.01 {
				t.Errorf("%s: chose %v, which costs %.4f of the best", r.Status, r.Tuned, trueCost(m, r.Tuned))
			}
			if gain := trueCost(m, 100) / trueCost(m, r.Tuned); math.Abs(r.Gain.Estimate-gain) > 0.02 || r.Gain.Low <= 1 {
				t.Errorf("gain is %v, want %.3f", r.Gain, gain)
			}
			if r.Band[0] > 33 || r.Band[1] < 40 || trueCost(m, r.Band[0]) > 1.02 || trueCost(m, r.Band[1]) > 1.02 {
				t.Errorf("band is %v", r.Band)
			}
			if m.timed[4] > m.timed[r.Tuned] && m.timed[r.Tuned] > 0 && work == nil {
				t.Errorf("a clear loser had %d slices, and the winner %d", m.timed[4], m.timed[r.Tuned])
			}
		}
	})
}

func TestCutoffKeepsADefaultThatDoesNotLose(t *testing.T) {
	const trials = 20
	changed := 0
	for seed := range uint64(trials) {
		m := newModel(climates["storm"], seed, func(_ result.Value, size int) float64 { return float64(size) })
		if r := search.Cutoff(m.do(t, cutoffJob(100, levels), 5*time.Second)); r.Tuned != 100 {
			changed++
		}
	}
	if changed > 1 {
		t.Errorf("left the default for an equal value in %d of %d trials", changed, trials)
	}
}

func TestCutoffNeverReportsAnEdgeAsFound(t *testing.T) {
	for _, test := range []struct {
		overhead float64
		never    bool
		status   result.Status
		tuned    result.Value
	}{
		{500, true, result.NoCrossover, result.Never},
		{0.1, true, result.FromSmallest, 4},
		{80, false, result.AtEdge, 200},
	} {
		for _, work := range []func(int, int) int{nil, levels} {
			job := cutoffJob(30, work)
			job.TryNever = test.never
			m := newModel(climates["spikes"], 1, karatsuba(test.overhead))
			r := search.Cutoff(m.do(t, job, time.Minute))
			if r.Status != test.status || trueCost(m, r.Tuned) > 1.005*trueCost(m, test.tuned) {
				t.Errorf("overhead %v: %q with %v, want %q with %v", test.overhead, r.Status, r.Tuned, test.status, test.tuned)
			}
		}
	}
}

func TestASwitchThatNeverWinsStopsJustPastTheSizes(t *testing.T) {
	job := cutoffJob(30, fromSize)
	job.TryNever, job.Knob.Max = false, 4000
	r := search.Cutoff(newModel(climates["spikes"], 1, switched(5000)).do(t, job, time.Minute))
	if r.Status != result.NoCrossover || r.Tuned <= 400 || r.Tuned > 440 {
		t.Errorf("with sizes up to 400: %v", r)
	}
}

func TestCutoffSaysWhenTimeRanOut(t *testing.T) {
	for _, budget := range []time.Duration{5 * time.Millisecond, 30 * time.Millisecond, 200 * time.Millisecond} {
		m := newModel(weather{jitter: 0.3, tick: 30}, 1, karatsuba(9))
		if r := search.Cutoff(m.do(t, cutoffJob(36, nil), budget)); r.Status != result.OutOfTime || r.Tuned != 36 {
			t.Errorf("in %v: %q with %v", budget, r.Status, r.Tuned)
		}
	}
}

func TestSizesTooSlowForTheBudgetAreNeverRun(t *testing.T) {
	for _, sizes := range [][]int{{50, 100, 1e7}, {1e7}} {
		job := cutoffJob(36, nil)
		job.Cases, job.AnySizeFrom = casesOf(sizes...), 1
		r := search.Cutoff(newModel(climates["calm"], 1, karatsuba(9)).do(t, job, 10*time.Second))
		if !slices.Equal(r.Skipped, []int{1e7}) || len(r.Sizes) != len(sizes)-1 {
			t.Errorf("timed %v and skipped %v", r.Sizes, r.Skipped)
		}
	}
}

func TestAWrongAnswerStopsTheSearch(t *testing.T) {
	m := newModel(climates["calm"], 1, karatsuba(9))
	m.wrong = 200
	if err := m.try(t, cutoffJob(36, nil), time.Minute); !errors.Is(err, errWrong) || m.timed[200] > 0 {
		t.Errorf("got %v after timing it %d times", err, m.timed[200])
	}
}

func TestCancellingKeepsTheRounds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	m, job := newModel(climates["calm"], 1, karatsuba(9)), cutoffJob(36, nil)
	job.Bench, job.Run = m, &samples.Run{}
	err := search.Run(ctx, job, search.Env{
		Clock: search.Clock{Now: m.now, Resolution: m.tick}, Deadline: time.Hour, Rand: testkit.Rand(1),
		Recorder: samples.NewRecorder(io.Discard),
		Tick: func() {
			if job.Timed() {
				cancel()
			}
		},
	})
	if r := search.Cutoff(job.Experiment); !errors.Is(err, context.Canceled) || !job.Timed() || job.End != nil || r.Status != result.OutOfTime {
		t.Errorf("got %v, with the status %q", err, r.Status)
	}
}

func TestGrid(t *testing.T) {
	for _, test := range []struct {
		lo, hi, n int
		want      []int
	}{
		{1, 16, 5, []int{1, 2, 4, 8, 16}},
		{3, 6, 9, []int{3, 4, 5, 6}},
		{0, 15, 5, []int{0, 1, 3, 7, 15}},
		{7, 7, 3, []int{7}},
		{2, math.MaxInt, 2, []int{2, math.MaxInt}},
	} {
		if got := search.Grid(test.lo, test.hi, test.n); !slices.Equal(got, test.want) {
			t.Errorf("%+v: got %v", test, got)
		}
	}
}

func TestCutoffSaysWhenItsRangeOrSizesMiss(t *testing.T) {
	job := cutoffJob(36, levels)
	job.Knob.Min = 100
	if r := search.Cutoff(newModel(climates["calm"], 1, karatsuba(9)).do(t, job, time.Minute)); r.Status != result.AtEdge || r.Tuned != 36 {
		t.Errorf("with the best below the range: %q with %v", r.Status, r.Tuned)
	}
	job = cutoffJob(36, levels)
	job.Cases = casesOf(2, 3)
	if r := search.Cutoff(newModel(climates["calm"], 1, karatsuba(9)).do(t, job, time.Minute)); r.Status != result.NoEffect || r.Conclusive() {
		t.Errorf("with sizes below the range: %q", r.Status)
	}
}

func TestAHurriedExperimentDoesNotDisplaceASettledOne(t *testing.T) {
	run := func(budget time.Duration) *samples.Experiment {
		e := newModel(climates["storm"], 1, karatsuba(9)).do(t, cutoffJob(100, nil), budget)
		e.Run.Started = time.Now()
		return e
	}
	settled, hurried, again := run(time.Minute), run(300*time.Millisecond), run(time.Minute)
	if got := search.Current([]*samples.Experiment{settled, hurried}); !hurried.Timed() || !slices.Equal(got, []*samples.Experiment{settled}) {
		t.Error("the hurried one stands")
	}
	if got := search.Current([]*samples.Experiment{settled, hurried, again}); got[0] != again {
		t.Error("the last settled one does not stand")
	}
}
