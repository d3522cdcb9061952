package search_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
)

var works = map[string]func(size, value int) int{"without Work": nil, "with Work": simulate.Levels}

func TestCutoffFindsTheKnownBest(t *testing.T) {
	cost := simulate.Karatsuba(9)
	loss := func(value result.Value) float64 { return cost.Loss(value, sizes, 200) }
	underEveryNoise(t, func(t *testing.T, noise string, seed uint64) {
		for _, work := range works {
			r := search.Cutoff(visit(t, boundedSwitch(100, work), benchOn(noise, seed, cost), time.Minute))
			wantStatus(t, r.Summary, result.Found)
			wantLoss(t, r, cost, 0.01)
			want := (1 + loss(100)) / (1 + loss(r.Tuned))
			if r.Gain.Low <= 1 || r.Gain.Low > want || r.Gain.High < want {
				t.Errorf("the gain is %v, want %.3f", r.Gain, want)
			}
			if r.Band[0] > 33 || r.Band[1] < 40 {
				t.Errorf("the band is %v, want it to hold 33 to 40", r.Band)
			}
			if worst := max(loss(r.Band[0]), loss(r.Band[1])); worst > 0.02 {
				t.Errorf("an end of the band %v loses %.3f", r.Band, worst)
			}
		}
	})
}

func TestCutoffDropsClearLosersEarly(t *testing.T) {
	b := benchOn("storm", 1, simulate.Karatsuba(9))
	r := search.Cutoff(visit(t, boundedSwitch(100, nil), b, time.Minute))
	if loser, winner := b.Slices[4], b.Slices[r.Tuned]; loser >= winner {
		t.Errorf("a clear loser had %d slices, and the winner %d", loser, winner)
	}
}

func TestCutoffKeepsADefaultThatDoesNotLose(t *testing.T) {
	const trials = 20
	level := func(_ result.Value, size int) float64 { return float64(size) }
	changed := 0
	for seed := range uint64(trials) {
		e := visit(t, boundedSwitch(100, simulate.Levels), benchOn("storm", seed, level), 5*time.Second)
		if search.Cutoff(e).Tuned != 100 {
			changed++
		}
	}
	if changed > 1 {
		t.Errorf("it left the default for an equal value in %d of %d trials", changed, trials)
	}
}

func TestCutoffTakesTheMiddleOfValuesThatDoTheSameWork(t *testing.T) {
	for _, def := range []result.Value{5, 190} {
		s := boundedSwitch(def, simulate.OnOrOff)
		s.Cases = casesOf(10, 30, 90, 150) // so 31 to 90 are alike
		r := search.Cutoff(visit(t, s, benchOn("spikes", 1, simulate.Switch(50)), time.Minute))
		if r.Tuned < 48 || r.Tuned > 58 {
			t.Errorf("from %v it chose %v, want about 53", def, r.Tuned)
		}
	}
}

func TestCutoffNeverReportsAnEdgeAsFound(t *testing.T) {
	for _, test := range []struct {
		overhead float64
		tryNever bool
		status   result.Status
		tuned    result.Value
	}{
		{500, true, result.NoCrossover, result.Never},
		{0.1, true, result.FromSmallest, 4},
		{80, false, result.AtEdge, 200},
	} {
		for name, work := range works {
			t.Run(fmt.Sprint(test.status, " ", name), func(t *testing.T) {
				s := boundedSwitch(30, work)
				s.TryNever = test.tryNever
				cost := simulate.Karatsuba(test.overhead)
				r := search.Cutoff(visit(t, s, benchOn("spikes", 1, cost), time.Minute))
				wantStatus(t, r.Summary, test.status)
				wantLoss(t, r, cost, cost.Loss(test.tuned, sizes, 1e5)+0.005)
			})
		}
	}
}

func TestCutoffStopsJustPastSizesOnWhichASwitchNeverWins(t *testing.T) {
	s := boundedSwitch(30, simulate.OnOrOff)
	s.TryNever = false
	s.Knob.Max = 4000
	r := search.Cutoff(visit(t, s, benchOn("spikes", 1, simulate.Switch(5000)), time.Minute))
	wantStatus(t, r.Summary, result.NoCrossover)
	if r.Tuned <= 400 || r.Tuned > 470 {
		t.Errorf("with sizes up to 400 it chose %v", r.Tuned)
	}
}

func TestCutoffSaysWhenItsRangeOrSizesMiss(t *testing.T) {
	t.Run("the best is below the range", func(t *testing.T) {
		s := boundedSwitch(36, simulate.Levels)
		s.Knob.Min = 100
		r := search.Cutoff(visit(t, s, benchOn("calm", 1, simulate.Karatsuba(9)), time.Minute))
		wantStatus(t, r.Summary, result.AtEdge)
		if r.Tuned != 36 {
			t.Errorf("it chose %v, want the default", r.Tuned)
		}
	})
	t.Run("the sizes are below the range", func(t *testing.T) {
		s := boundedSwitch(36, simulate.Levels)
		s.Cases = casesOf(2, 3)
		r := search.Cutoff(visit(t, s, benchOn("calm", 1, simulate.Karatsuba(9)), time.Minute))
		wantStatus(t, r.Summary, result.NoEffect)
	})
}

func TestCutoffSaysWhenTimeRanOut(t *testing.T) {
	for _, share := range []time.Duration{5 * time.Millisecond, 30 * time.Millisecond, 200 * time.Millisecond} {
		b := simulate.New(simulate.Noise{Jitter: 0.3, Tick: 30}, 1).NewBench(simulate.Karatsuba(9))
		r := search.Cutoff(visit(t, boundedSwitch(36, nil), b, share))
		wantStatus(t, r.Summary, result.OutOfTime)
		if r.Tuned != 36 {
			t.Errorf("in %v it chose %v, want the default", share, r.Tuned)
		}
	}
}

func TestVisitsAddUpUntilNothingIsNeeded(t *testing.T) {
	cost := simulate.Karatsuba(9)
	b := simulate.New(simulate.Noise{Jitter: 0.25, Tick: 30}, 1).NewBench(cost)
	s := boundedSwitch(100, simulate.Levels)
	var needs []search.Need
	for len(needs) < 200 && !slices.Contains(needs, search.Nothing) {
		needs = append(needs, search.Assess(visit(t, s, b, 60*time.Millisecond)))
	}
	if needs[0] != search.Settle || needs[len(needs)-1] != search.Nothing {
		t.Errorf("the needs were %v, want them to go from Settle to Nothing", needs)
	}
	r := search.Cutoff(s.Experiment)
	wantStatus(t, r.Summary, result.Found)
	wantLoss(t, r, cost, 0.01)
}

func TestSizesTooSlowForTheBudgetAreNeverRun(t *testing.T) {
	const huge = 1e7
	for _, sizes := range [][]int{{50, 100, huge}, {huge}} {
		s := boundedSwitch(36, nil)
		s.Cases = casesOf(sizes...)
		s.AnySizeFrom = 1
		r := search.Cutoff(visit(t, s, benchOn("calm", 1, simulate.Karatsuba(9)), 10*time.Second))
		if !slices.Equal(r.Skipped, []int{huge}) || !slices.Equal(r.Sizes, sizes[:len(sizes)-1]) {
			t.Errorf("of %v it timed %v and skipped %v", sizes, r.Sizes, r.Skipped)
		}
	}
}

func TestAWrongAnswerStopsTheSearch(t *testing.T) {
	b := benchOn("calm", 1, simulate.Karatsuba(9))
	b.Wrong = 200
	if err := boundedSwitch(36, nil).Visit(t.Context(), envOf(b, time.Minute)); !errors.Is(err, simulate.ErrWrong) {
		t.Errorf("got the error %v, want %v", err, simulate.ErrWrong)
	}
	if b.Slices[200] > 0 {
		t.Errorf("the wrong value was timed %d times before its check", b.Slices[200])
	}
}

func TestCancellingKeepsTheRounds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := boundedSwitch(36, nil)
	env := envOf(benchOn("calm", 1, simulate.Karatsuba(9)), time.Hour)
	env.Tick = func() {
		if s.Timed() {
			cancel()
		}
	}
	if err := s.Visit(ctx, env); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v, want %v", err, context.Canceled)
	}
	if !s.Timed() || s.End != nil {
		t.Errorf("it has %d rounds and the end %v, want some and none", s.Rounds(), s.End)
	}
	wantStatus(t, search.Cutoff(s.Experiment).Summary, result.OutOfTime)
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
