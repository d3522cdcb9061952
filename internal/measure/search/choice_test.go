package search_test

import (
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
	"github.com/crossover/crossover/internal/testkit"
)

func TestABestThatWandersGivesTheLeastWorstLoss(t *testing.T) {
	// The best is mostly 500, so a mean over the run would choose about that.
	moments := []simulate.Cost{simulate.Switch(500), simulate.Switch(500), simulate.Switch(3000), simulate.Switch(500)}
	s := openSwitch(20, simulate.OnOrOff)
	b := benchOn("spikes", 1, nil)
	for _, b.Cost = range moments {
		visit(t, s, b, time.Minute)
	}
	r := search.Cutoff(s.Experiment)
	wantStatus(t, r.Summary, result.Unsteady)
	worst := func(value result.Value) float64 {
		return max(moments[0].Loss(value, r.Sizes, 1e5), moments[2].Loss(value, r.Sizes, 1e5))
	}
	least := worst(500)
	for value := result.Value(500); value < 3000; value += 50 {
		least = min(least, worst(value))
	}
	if worst(r.Tuned) > least+0.01 {
		t.Errorf("it chose %v, whose worst loss is %.3f; the least is %.3f", r.Tuned, worst(r.Tuned), least)
	}
}

// Pairing cannot remove a drift of the ratio itself, so this tests the trimmed mean and its interval.
func TestARatioThatDriftsWithinAStageIsAveraged(t *testing.T) {
	b := benchOn("spikes", 1, nil)
	b.Cost = func(value result.Value, size int) float64 {
		from := 100.0 + 40*float64(b.Now()/(3*time.Millisecond)%3) // 100, 140 and 180 in turn
		return simulate.Switch(from)(value, size)
	}
	s := openSwitch(2000, simulate.OnOrOff)
	for range 3 {
		visit(t, s, b, time.Minute)
	}
	r := search.Cutoff(s.Experiment)
	wantStatus(t, r.Summary, result.Found)
	wantLoss(t, r, simulate.Switch(140), 0.01)
}

// Many values that are all a little worse than the best give a wrong leader many chances.
func TestASettledValueLosesNoMoreThanItClaims(t *testing.T) {
	testkit.Simulation(t)
	const trials, best = 100, 7
	cost := func(value result.Value, _ int) float64 {
		if value == best {
			return 100000
		}
		return 102200
	}
	wrong := 0
	for seed := range uint64(trials) {
		s := knobSearch(samples.Knob{Default: 1, Min: 1, Max: 11}, onSizes(1))
		b := simulate.New(simulate.Noise{Jitter: 0.05, Tick: 30}, seed).NewBench(cost)
		if r := search.Cutoff(visit(t, s, b, time.Second)); r.HasBand() && r.Tuned != best {
			wrong++
		}
	}
	if wrong > trials/20 {
		t.Errorf("%d of %d trials settled on a value that loses 2.2%%", wrong, trials)
	}
}

func TestCurrent(t *testing.T) {
	start := time.Unix(0, 0)
	record := func(s *search.Search, cost simulate.Cost, share time.Duration) *samples.Experiment {
		start = start.Add(time.Hour)
		s.Run.Started = start
		return visit(t, s, benchOn("storm", 1, cost), share)
	}
	near, far := simulate.Karatsuba(9), simulate.Switch(1e6)
	settled := record(boundedSwitch(100, nil), near, time.Minute)
	hurried := record(boundedSwitch(100, nil), near, 100*time.Millisecond)
	again := record(boundedSwitch(100, nil), near, time.Minute)
	high := record(openSwitch(50, simulate.OnOrOff), far, 10*time.Minute)
	low := record(openSwitch(50, simulate.OnOrOff), far, 2*time.Second)
	type records = []*samples.Experiment
	for name, test := range map[string]struct{ all, want records }{
		"a hurried run displaces no settled one": {records{settled, hurried}, records{settled}},
		"the last settled one stands":            {records{settled, hurried, again}, records{again}},
		"a short climb displaces no longer one":  {records{high, low}, records{high}},
	} {
		t.Run(name, func(t *testing.T) {
			if got := search.Current(test.all); !slices.Equal(got, test.want) {
				t.Errorf("%v stands, want %v", search.Cutoff(got[0]), search.Cutoff(test.want[0]))
			}
		})
	}
}
