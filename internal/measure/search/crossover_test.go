package search_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
)

func wantCrossings(t *testing.T, r result.Crossover, winner string, at ...int) {
	t.Helper()
	if len(r.Crossings) != len(at) {
		t.Fatalf("the crossings are %+v, want them at %v", r.Crossings, at)
	}
	for i, c := range r.Crossings {
		if c.Low > at[i] || c.High < at[i] || c.High-c.Low > at[i]/5 {
			t.Errorf("the interval of %+v should hold %d, and be narrow", c, at[i])
		}
		if math.Abs(float64(c.Size-at[i])) > 0.03*float64(at[i])+1 {
			t.Errorf("the crossing is at %d, want %d", c.Size, at[i])
		}
		if i == len(at)-1 && c.Winner != winner {
			t.Errorf("the winner is %q, want %q", c.Winner, winner)
		}
	}
}

func TestCrossoverSaysWhatIsKnown(t *testing.T) {
	afterATie := func(n float64) float64 {
		if n < 200 {
			return 1
		}
		return 1.3
	}
	falling := simulate.Pair(func(n float64) float64 { return math.Sqrt(137 / n) })
	peaked := simulate.Pair(func(n float64) float64 { return min(n/50, 400/n) })
	tests := []struct {
		name   string
		cost   simulate.Cost
		status result.Status
		at     []int
		winner string // of the last crossing
	}{
		{"B overtakes", simulate.Overtaking(137), result.Found, []int{137}, "b"},
		{"A overtakes", falling, result.Found, []int{137}, "a"},
		{"B wins after a tie", simulate.Pair(afterATie), result.Found, []int{200}, "b"},
		{"A always wins", simulate.Overtaking(1100), result.NoCrossover, nil, ""},
		{"they always tie", simulate.Pair(func(float64) float64 { return 1 }), result.NoCrossover, nil, ""},
		{"B always wins", simulate.Overtaking(8), result.FromSmallest, nil, ""},
		{"twice", peaked, result.Several, []int{50, 400}, "a"},
	}
	underEveryNoise(t, func(t *testing.T, noise string, seed uint64) {
		for _, test := range tests {
			t.Run(test.name, func(t *testing.T) {
				s := pairSearch(samples.Crossover, onSizes(search.Grid(10, 1000, 14)...))
				r := search.Crossover(visit(t, s, benchOn(noise, seed, test.cost), time.Minute))
				wantStatus(t, r.Summary, test.status)
				wantCrossings(t, r, test.winner, test.at...)
			})
		}
	})
}

func TestCrossoverNeedsNoUpperEnd(t *testing.T) {
	for _, at := range []int{30, 70000} {
		for winner, exponent := range map[string]float64{"b": 0.5, "a": -0.5} {
			t.Run(fmt.Sprint(winner, " from ", at), func(t *testing.T) {
				cost := simulate.Pair(func(n float64) float64 { return math.Pow(n/float64(at), exponent) })
				b := benchOn("storm", 1, cost)
				r := search.Crossover(visit(t, pairSearch(samples.Crossover, unbounded), b, time.Minute))
				wantCrossings(t, r, winner, at)
				if b.Largest > max(20*at, 50000) {
					t.Errorf("it climbed to %d", b.Largest)
				}
			})
		}
	}
}

func TestASweepThatStopsBelowItsBracketDeniesNoCrossover(t *testing.T) {
	s := pairSearch(samples.Crossover, unbounded)
	e := visit(t, s, benchOn("calm", 1, simulate.Overtaking(500)), time.Minute)
	wantStatus(t, search.Crossover(e).Summary, result.Found)

	const stop = 300
	for _, stage := range e.Named("sweep") {
		stage.Cases = slices.DeleteFunc(stage.Cases, func(c samples.Case) bool { return c.Size >= stop })
		stage.Rounds = slices.DeleteFunc(stage.Rounds, func(r samples.Round) bool { return r.Case >= len(stage.Cases) })
	}
	e.End.Skipped = []int{stop}
	wantStatus(t, search.Crossover(e).Summary, result.OutOfTime)
}

func TestCrossoverOutOfTimeClaimsNothing(t *testing.T) {
	t.Run("in noise", func(t *testing.T) {
		cost := simulate.Pair(func(n float64) float64 { return math.Pow(n/137, 0.02) })
		b := simulate.New(simulate.Noise{Jitter: 0.3, Tick: 30}, 1).NewBench(cost)
		e := visit(t, pairSearch(samples.Crossover, onSizes(10, 100, 1000)), b, 30*time.Millisecond)
		wantStatus(t, search.Crossover(e).Summary, result.OutOfTime)
	})
	t.Run("after a climb of a few steps, which a longer visit takes further", func(t *testing.T) {
		cost := func(arm result.Value, size int) float64 {
			return 1e5 * float64(size) * math.Pow(300/float64(size), 0.2*float64(arm))
		}
		s, b := pairSearch(samples.Crossover, unbounded), benchOn("calm", 1, cost)
		wantStatus(t, search.Crossover(visit(t, s, b, 200*time.Millisecond)).Summary, result.OutOfTime)
		r := search.Crossover(visit(t, s, b, 10*time.Minute))
		if len(r.Crossings) != 1 || r.Crossings[0].Low > 300 || r.Crossings[0].High < 300 || len(r.Skipped) > 0 {
			t.Errorf("got %v, skipping %v; want a crossing at 300", r, r.Skipped)
		}
	})
	t.Run("with long calls that B may win", func(t *testing.T) {
		cost := func(arm result.Value, size int) float64 {
			return 1e5 * float64(size) * (1 + float64(arm)*float64(1-size/500)) / (1 + 0.04*float64(arm))
		}
		b := simulate.New(simulate.Noise{Jitter: 0.05, Tick: 30}, 1).NewBench(cost)
		r := search.Crossover(visit(t, pairSearch(samples.Crossover, onSizes(300, 400, 500)), b, 4*time.Second))
		wantStatus(t, r.Summary, result.OutOfTime)
		if !slices.Contains(r.Sizes, 500) || len(r.Skipped) > 0 {
			t.Errorf("the sizes are %v and the skipped %v, but all were timed", r.Sizes, r.Skipped)
		}
	})
}

func TestBorrow(t *testing.T) {
	tuned := boundedSwitch(30, simulate.OnOrOff)
	b := benchOn("calm", 1, simulate.Switch(60))
	for range 3 {
		visit(t, tuned, b, time.Minute)
	}

	t.Run("gives a crossover with no new timing", func(t *testing.T) {
		s := pairSearch(samples.Crossover, onSizes(sizes...))
		s.Borrow(tuned)
		r := search.Crossover(s.Experiment)
		if r.Status != result.Found {
			t.Fatalf("got %v, want a crossing", r)
		}
		if c := r.Crossings[0]; c.Winner != "b" || c.Low > 60 || c.High < 60 {
			t.Errorf("got %+v, want b to win from 60", c)
		}
	})
	t.Run("takes no rounds of other sizes", func(t *testing.T) {
		s := pairSearch(samples.Crossover, onSizes(5))
		s.Borrow(tuned)
		if len(s.Stages) > 0 {
			t.Errorf("it borrowed %+v", s.Stages[0].Cases)
		}
	})
}

func TestALeadThatIsLostAgainWidensTheCrossing(t *testing.T) {
	relapsing := simulate.Pair(func(n float64) float64 {
		switch {
		case n < 30:
			return 0.8
		case n >= 100 && n < 300:
			return 1
		}
		return 1.3
	})
	underEveryNoise(t, func(t *testing.T, noise string, seed uint64) {
		s := pairSearch(samples.Crossover, onSizes(search.Grid(10, 1000, 14)...))
		r := search.Crossover(visit(t, s, benchOn(noise, seed, relapsing), time.Minute))
		if c := r.Crossings; len(c) != 1 || c[0].Low >= 30 || c[0].High < 300 {
			t.Errorf("the crossings are %+v, want one whose interval holds both 30 and 300", c)
		}
	})
}
