package search_test

import (
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
	"github.com/crossover/crossover/internal/testkit"
)

// packing is three times as fast from 50 to 700, a little slower up to 60,000, and a little faster beyond.
var packing = simulate.Stretches(
	simulate.Stretch{UpTo: 49, Speedup: 0.67},
	simulate.Stretch{UpTo: 700, Speedup: 3},
	simulate.Stretch{UpTo: 60000, Speedup: 0.88},
	simulate.Stretch{Speedup: 1.15},
)

func TestAnEarlyWinOutweighsALaterLoss(t *testing.T) {
	underEveryNoise(t, func(t *testing.T, noise string, seed uint64) {
		for _, def := range []result.Value{8, 50, 100000} {
			e := visit(t, openSwitch(def, simulate.OnOrOff), benchOn(noise, seed, packing), time.Minute)
			if r := search.Cutoff(e); r.Tuned != 50 {
				t.Errorf("from %v it chose %v, want 50", def, r)
			}
		}
	})
}

// misled returns a search whose climb sees no early win, so that its race looks only at the late one.
func misled(def result.Value, work func(size, value int) int) (*search.Search, simulate.Cost) {
	s := openSwitch(def, work)
	late := simulate.Stretches(simulate.Stretch{UpTo: 60000, Speedup: 0.88}, simulate.Stretch{Speedup: 1.15})
	return s, func(value result.Value, size int) float64 {
		if len(s.Named("coarse")) == 0 {
			return late(value, size)
		}
		return packing(value, size)
	}
}

func TestAWinnerThatLosesOutsideItsWindowIsWithdrawn(t *testing.T) {
	testkit.Simulation(t)
	underEveryNoise(t, func(t *testing.T, noise string, seed uint64) {
		for _, work := range []func(size, value int) int{simulate.OnOrOff, nil} {
			s, cost := misled(50, work)
			r := search.Cutoff(visit(t, s, benchOn(noise, seed, cost), time.Minute))
			wantStatus(t, r.Summary, result.Found)
			if r.Tuned != 50 || len(r.Withdrawn) == 0 {
				t.Fatalf("got %v, want 50 kept and a value withdrawn", r)
			}
			if w := r.Withdrawn[0]; w.Value < 30000 || w.Sizes[0] != 50 || w.Speedup.High >= 1 {
				t.Errorf("got %+v, want a large value that loses on the sizes from 50 up", w)
			}
		}
	})
}

// The race that follows a lost audit has the audit's sizes too.
func TestAWrongDefaultIsReplacedAfterALostAudit(t *testing.T) {
	s, cost := misled(30, simulate.OnOrOff)
	r := search.Cutoff(visit(t, s, benchOn("spikes", 1, cost), time.Minute))
	if r.Tuned < 45 || r.Tuned > 58 || len(r.Withdrawn) == 0 {
		t.Errorf("got %v, want about 50, and a value withdrawn", r)
	}
}

func TestGivenSizesReplaceTheRangeOfAnAudit(t *testing.T) {
	s := openSwitch(50, simulate.OnOrOff)
	s.Plan = onSizes(2000, 20000, 200000)
	s.Work = simulate.OnOrOff
	r := search.Cutoff(visit(t, s, benchOn("spikes", 1, packing), time.Minute))
	if r.Tuned <= 20000 || r.Tuned > 200000 || len(r.Withdrawn) > 0 {
		t.Errorf("got %v, want a value between the last two sizes", r)
	}
}

func TestAValueThatWasNotAuditedIsNotUsed(t *testing.T) {
	e := visit(t, openSwitch(5000, simulate.OnOrOff), benchOn("calm", 1, simulate.Switch(100)), time.Minute)
	if r := search.Cutoff(e); r.Tuned == r.Default {
		t.Fatalf("got %v, want it to have moved", r)
	}
	for _, stage := range e.Named("audit") {
		stage.Name = "unknown"
	}
	if r := search.Cutoff(e); r.Tuned != r.Default || r.Status != result.OutOfTime {
		t.Errorf("without its audit it gives %v, want the default, and no time", r)
	}
	e.Audit = false
	if r := search.Cutoff(e); r.Tuned == r.Default {
		t.Errorf("as a record from before audits it gives %v, want the value that it had", r)
	}
}

func TestASizeThatBecameMuchSlowerIsNamed(t *testing.T) {
	cost := simulate.Stretches(
		simulate.Stretch{UpTo: 49, Speedup: 0.5},
		simulate.Stretch{UpTo: 1000, Speedup: 2},
		simulate.Stretch{UpTo: 2500, Speedup: 0.8},
		simulate.Stretch{UpTo: 6000, Speedup: 0.95},
		simulate.Stretch{Speedup: 2},
	)
	underEveryNoise(t, func(t *testing.T, noise string, seed uint64) {
		r := search.Cutoff(visit(t, openSwitch(9000, simulate.OnOrOff), benchOn(noise, seed, cost), time.Minute))
		isWrong := func(s result.Slowdown) bool { return s.Size <= 1000 || s.Size > 2500 }
		if r.Tuned != 50 || len(r.Slower) == 0 || slices.ContainsFunc(r.Slower, isWrong) {
			t.Errorf("got %v, want 50, and some sizes from 1001 to 2500 named", r)
		}
	})
}

// Noise on a tiny size must not draw the window away from where the algorithm wins.
func TestAWindowReachesPastALongTie(t *testing.T) {
	cost := simulate.Stretches(
		simulate.Stretch{UpTo: 3, Speedup: 0.9},
		simulate.Stretch{UpTo: 9000, Speedup: 1},
		simulate.Stretch{Speedup: 1.4},
	)
	r := search.Cutoff(visit(t, openSwitch(50000, simulate.OnOrOff), benchOn("calm", 1, cost), time.Minute))
	if r.Tuned > 10000 {
		t.Errorf("got %v, want the algorithm on from 10000 at the latest", r)
	}
}

// A recursion with a costly set-up gains much on a few small sizes from a higher switch, and loses a little on all the
// larger ones.
func TestAnAuditFollowsARecursionPastTheSizesOfItsRace(t *testing.T) {
	s := openSwitch(15, nil)
	s.Around = func(int) []int { return search.Grid(8, 60, 12) }
	cost := func(value result.Value, size int) float64 {
		ns := simulate.Switch(24)(min(value, 24), size)
		switch {
		case size >= int(value) && size < 24:
			return 1.3 * ns
		case size >= 24 && value > 15:
			return (1.04 + float64(min(value, 1000))/1000) * simulate.Switch(24)(15, size)
		}
		return ns
	}
	r := search.Cutoff(visit(t, s, benchOn("calm", 1, cost), time.Minute))
	if r.Tuned != r.Default || len(r.Withdrawn) == 0 || r.Withdrawn[0].Sizes[1] < 1000 {
		t.Errorf("got %v, want the default kept for the sake of sizes in the thousands", r)
	}
}
