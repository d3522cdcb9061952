package search_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
	"github.com/crossover/crossover/internal/testkit"
)

func wantSizesRound(t *testing.T, r result.Summary, crossover int) {
	t.Helper()
	if r.Sizes[0] > crossover/2 || slices.Max(r.Sizes) < 2*crossover {
		t.Errorf("the sizes are %v, want them round %d", r.Sizes, crossover)
	}
}

func TestASwitchIsFoundFromAnyDefault(t *testing.T) {
	testkit.Simulation(t)
	switches := []struct {
		name      string
		cost      simulate.Cost
		work      func(size, value int) int
		crossover int
	}{
		{"recursive", simulate.Karatsuba(30), simulate.Levels, 120},
		{"recursive without Work", simulate.Karatsuba(5), nil, 20},
		{"direct", simulate.Switch(5000), simulate.OnOrOff, 5000},
	}
	underEveryNoise(t, func(t *testing.T, noise string, seed uint64) {
		for _, s := range switches {
			at := result.Value(s.crossover)
			for _, def := range []result.Value{2, at / 8, 8 * at, result.Never} {
				t.Run(fmt.Sprint(s.name, " from ", def), func(t *testing.T) {
					r := search.Cutoff(visit(t, openSwitch(def, s.work), benchOn(noise, seed, s.cost), time.Minute))
					wantStatus(t, r.Summary, result.Found)
					wantLoss(t, r, s.cost, 0.01)
					wantSizesRound(t, r.Summary, s.crossover)
				})
			}
		}
	})
}

// One level of this recursion never pays for its set-up, but several do.
func TestASwitchWithASetUpIsFound(t *testing.T) {
	levels := simulate.Karatsuba(4)
	cost := func(value result.Value, size int) float64 {
		if size < int(value) {
			return levels(value, size)
		}
		return levels(value, size) + 0.3*float64(size*size)
	}
	r := search.Cutoff(visit(t, openSwitch(1000, simulate.Levels), benchOn("spikes", 1, cost), time.Minute))
	wantLoss(t, r, cost, 0.01)
	if r.Tuned > 100 {
		t.Errorf("got %v, want the algorithm on from under 100", r)
	}
}

// The race leaves too little time for a duel on the largest sizes, whose calls are long.
func TestABadDefaultIsReplacedThoughTheLargestSizesAreCostly(t *testing.T) {
	levels := simulate.Karatsuba(200)
	cost := func(value result.Value, size int) float64 { return levels(value, size) * float64(size) / 100 }
	replaced := 0
	const seeds = 20
	for seed := range uint64(seeds) {
		s, b := openSwitch(100, simulate.Levels), benchOn("storm", seed, cost)
		if r := search.Cutoff(visit(t, s, b, 3*time.Second)); r.Tuned > r.Default {
			replaced++
		}
	}
	if replaced < seeds-1 {
		t.Errorf("it was replaced in %d runs of %d", replaced, seeds)
	}
}

func TestAKnobOnGivenSizesGoesPastItsFirstWindow(t *testing.T) {
	for _, best := range []float64{3, 100, 40000} {
		for _, def := range []result.Value{1, 100, 100000} {
			t.Run(fmt.Sprint(best, " from ", def), func(t *testing.T) {
				cost := simulate.Block(best)
				s := openKnob(def, 10000, 20000)
				r := search.Cutoff(visit(t, s, benchOn("spikes", 1, cost), time.Minute))
				wantStatus(t, r.Summary, result.Found)
				wantLoss(t, r, cost, 0.01)
			})
		}
	}
}

func TestALevelKnobIsNotFollowedForEver(t *testing.T) {
	b := benchOn("calm", 1, func(_ result.Value, size int) float64 { return float64(size) })
	visit(t, openKnob(8, 100), b, time.Minute)
	for value := range b.Slices {
		if value > 1e5 {
			t.Errorf("it tried %v, for a size of 100", value)
		}
	}
}

func TestAGivenRangeHolds(t *testing.T) {
	for _, ends := range [][2]result.Value{{10, 40}, {2000, 9000}} {
		s := openSwitch(ends[0], simulate.OnOrOff)
		s.Knob = &samples.Knob{Default: ends[0], Min: ends[0], Max: ends[1], Switch: true}
		r := search.Cutoff(visit(t, s, benchOn("calm", 1, simulate.Switch(300)), time.Minute))
		wantStatus(t, r.Summary, result.AtEdge)
		for _, c := range r.Costs {
			if c.Value < ends[0] || c.Value > ends[1] {
				t.Errorf("in the range %v it tried %v", ends, c.Value)
			}
		}
	}
}

func TestAClimbSaysWhereItStopped(t *testing.T) {
	t.Run("for memory", func(t *testing.T) {
		b := benchOn("calm", 1, simulate.Switch(1e6))
		b.LargestSize = 3000
		r := search.Cutoff(visit(t, openSwitch(50, simulate.OnOrOff), b, time.Minute))
		wantStatus(t, r.Summary, result.NoCrossover)
		if b.Largest > 3000 || len(r.Skipped) == 0 {
			t.Errorf("it ran sizes up to %d, and skipped %v", b.Largest, r.Skipped)
		}
		if int(r.Tuned) <= slices.Max(r.Sizes) {
			t.Errorf("it chose %v, which loses on the sizes %v", r.Tuned, r.Sizes)
		}
	})
	t.Run("for time, and goes on with more", func(t *testing.T) {
		cost := simulate.Switch(1e6)
		b := benchOn("calm", 1, cost)
		s := openSwitch(50, simulate.OnOrOff)
		wantStatus(t, search.Cutoff(visit(t, s, b, time.Second)).Summary, result.NoCrossover)
		r := search.Cutoff(visit(t, s, b, time.Minute))
		wantStatus(t, r.Summary, result.Found)
		wantLoss(t, r, cost, 0.01)
		wantSizesRound(t, r.Summary, 1e6)
	})
}

func TestASwitchToThreads(t *testing.T) {
	for _, test := range []struct {
		name    string
		from    float64
		crowded bool
		status  result.Status
		lo, hi  result.Value
	}{
		{"rises on a quiet machine", 4000, false, result.Found, 3000, 5000},
		{"falls to where they gain a third", 60, false, result.Found, 110, 165},
		{"does not fall for a small gain", 350, false, result.Found, 500, 500},
		{"does not rise under load", 4000, true, result.Crowded, 500, 500},
		{"falls under load", 60, true, result.Crowded, 110, 165},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := openSwitch(500, simulate.OnOrOff)
			s.Knob.Threads = true
			s.Crowded = test.crowded
			r := search.Cutoff(visit(t, s, benchOn("spikes", 1, simulate.Switch(test.from)), time.Minute))
			wantStatus(t, r.Summary, test.status)
			if r.Tuned < test.lo || r.Tuned > test.hi {
				t.Errorf("it chose %v, want %v to %v", r.Tuned, test.lo, test.hi)
			}
		})
	}
}

// Both threads share one physical core for a while, and no clock shows that.
func TestASwitchToThreadsDoesNotRiseWhileTheyGainLittleAnywhere(t *testing.T) {
	for name, test := range map[string]struct {
		below2000 float64
		lo, hi    result.Value
	}{
		"past small losses":       {0.9, 500, 500},
		"beyond the great losses": {0.5, 1300, 3100},
	} {
		t.Run(name, func(t *testing.T) {
			s := openSwitch(500, simulate.OnOrOff)
			s.Knob.Threads = true
			cost := simulate.Stretches(
				simulate.Stretch{UpTo: 2000, Speedup: test.below2000},
				simulate.Stretch{UpTo: 20000, Speedup: 0.9},
				simulate.Stretch{Speedup: 1.1})
			r := search.Cutoff(visit(t, s, benchOn("spikes", 1, cost), time.Minute))
			wantStatus(t, r.Summary, result.Crowded)
			if r.Tuned < test.lo || r.Tuned > test.hi {
				t.Errorf("it chose %v, want %v to %v", r.Tuned, test.lo, test.hi)
			}
		})
	}
}

// Spread sizes leave gaps, and here a value anywhere in the gap would pass for the best.
func TestAJumpIsFoundAtItsVerySize(t *testing.T) {
	underEveryNoise(t, func(t *testing.T, noise string, seed uint64) {
		for _, at := range []int{37, 129, 190} {
			cost := func(value result.Value, size int) float64 {
				if (size >= int(value)) != (size >= at) {
					return 17 * float64(size)
				}
				return 10 * float64(size)
			}
			for _, def := range []result.Value{4, 1000} {
				e := visit(t, openSwitch(def, simulate.OnOrOff), benchOn(noise, seed, cost), time.Minute)
				if r := search.Cutoff(e); int(r.Tuned) != at {
					t.Errorf("from %v it chose %v, want %d", def, r, at)
				}
			}
		}
	})
}

// The two algorithms are level on all the sizes round the crossover.
func TestADefaultFarBelowTheWindowIsReplaced(t *testing.T) {
	pair := simulate.Pair(func(size float64) float64 {
		switch {
		case size < 40:
			return 0.5
		case size < 80:
			return 0.93
		case size < 4000:
			return 1
		}
		return 1.2
	})
	cost := func(value result.Value, size int) float64 {
		return pair(result.Value(simulate.OnOrOff(size, int(value))), size)
	}
	r := search.Cutoff(visit(t, openSwitch(10, simulate.OnOrOff), benchOn("spikes", 1, cost), time.Minute))
	if r.Tuned < 40 {
		t.Errorf("got %v, want the algorithm off below 40", r)
	}
}

// While the sizes climb, threads seem to gain far too soon.
func TestASwitchToThreadsGoesPastAWindowInWhichTheyNeverWin(t *testing.T) {
	const misleading, crossover = 100, 3000
	s := openSwitch(80000, simulate.OnOrOff)
	s.Threads = true
	cost := func(value result.Value, size int) float64 {
		switch {
		case len(s.Named("coarse")) == 0:
			return simulate.Switch(misleading)(value, size)
		case len(s.Named("fine")) == 0:
			return simulate.Switch(misleading)(result.Never, size) // all are level
		}
		return simulate.Switch(crossover)(value, size)
	}
	b := benchOn("spikes", 1, cost)
	for range 3 {
		visit(t, s, b, time.Minute)
	}
	if r := search.Cutoff(s.Experiment); r.Tuned < crossover/2 || r.Tuned > 2*crossover {
		t.Errorf("got %v, want about %d", r, crossover)
	}
}
