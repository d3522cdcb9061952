package schedule_test

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
	"github.com/crossover/crossover/internal/testkit"
)

func offAndOn(_, size int) [2]int { return [2]int{result.Never, search.OneLevel(size)} }

// crossing returns the cost of a switch to an algorithm that loses, wins, loses and wins again.
func crossing(tr *trial) simulate.Cost {
	var stretches []simulate.Stretch
	size := 1.0
	for _, side := range []float64{-1, 1, -1, 1} {
		size *= 3 + 9*tr.Rand.Float64()
		speedup := math.Exp(side * (0.05 + tr.Rand.Float64()))
		stretches = append(stretches, simulate.Stretch{UpTo: int(size), Speedup: speedup})
	}
	return simulate.Stretches(stretches...)
}

// randomSuite adds knobs whose best values and defaults are drawn apart, with their crossovers.
// It returns the true cost of each.
func randomSuite(tr *trial) map[string]simulate.Cost {
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, tr.Rand.Float64()) }
	tr.largestSize = 200000
	weak := func(cost simulate.Cost) simulate.Cost { // an algorithm that changes little
		return func(value result.Value, size int) float64 {
			return 0.1*cost(value, size) + 0.9*cost(result.Never, size)
		}
	}
	costs := map[string]simulate.Cost{
		"direct":    simulate.Switch(between(5, 20000)),
		"weak":      weak(simulate.Switch(between(5, 2000))),
		"beyond":    simulate.Stretches(simulate.Stretch{Speedup: 0.5}),
		"recursive": simulate.Karatsuba(between(2, 100)),
		"opaque":    simulate.Karatsuba(between(2, 100)),
		"crossing":  crossing(tr),
		"block":     simulate.Block(between(4, 4000)),
	}
	works := map[string]func(size, value int) int{
		"direct": simulate.OnOrOff, "weak": simulate.OnOrOff, "beyond": simulate.OnOrOff,
		"recursive": simulate.Levels, "opaque": nil, "crossing": simulate.OnOrOff,
	}
	for _, name := range slices.Sorted(maps.Keys(works)) {
		tr.addSwitch(name, int(between(2, 50000)), works[name], always(costs[name])).Weight = 3
		crossover := tr.addPair(samples.Crossover, name, anySize, always(costs[name]), offAndOn)
		if name == "weak" {
			crossover.TimingsFrom = name
		}
	}
	tr.addBlock("block", int(between(1, 50000)), always(costs["block"]))
	return costs
}

// Whatever the machine, the defaults and the budget, a run must not contradict itself or the truth.
func TestEveryRunKeepsItsInvariants(t *testing.T) {
	testkit.Simulation(t)
	for noise := range simulate.Noises {
		for seed, budget := range []time.Duration{300 * time.Millisecond, 2 * time.Second, 30 * time.Second} {
			t.Run(fmt.Sprint(noise, " for ", budget), func(t *testing.T) {
				t.Parallel()
				tr := newTrial(noise, uint64(100*seed+len(noise)), budget)
				var file bytes.Buffer
				tr.Save = samples.NewWriter(&file).Save
				costs := randomSuite(tr)
				run := search.Results(tr.run(t))
				cutoffs := map[string]result.Cutoff{}
				for _, c := range run.Cutoffs {
					cutoffs[c.Name] = c
					checkCutoff(t, c, costs[c.Name])
					// A coarse clock makes each slice twenty times as long.
					if budget == 30*time.Second && noise != "coarse clock" && !c.HasBand() {
						t.Errorf("%v is not settled, with ample time", c)
					}
				}
				for _, c := range run.Crossovers {
					checkCrossover(t, c)
					checkAgreement(t, c, cutoffs[c.Name])
				}
				saved, err := samples.Read("the log", &file)
				if err != nil {
					t.Fatal(err)
				}
				if !reflect.DeepEqual(search.Results(search.Current(saved)), run) {
					t.Error("the saved samples give other results")
				}
			})
		}
	}
}

// A first run that is far too short must claim nothing false, and leave nothing that time cannot mend.
func TestAResumedRunMendsWhatAShortOneLeft(t *testing.T) {
	testkit.Simulation(t)
	noises := []string{"calm", "storm", "spikes", "drift"}
	for seed := range uint64(48) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			tr := newTrial(noises[seed%4], seed, 0)
			between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, tr.Rand.Float64()) }
			def := int(between(2, 50000))
			var cost simulate.Cost
			var sizes []int // on which the true best value matters, whatever the run has timed
			switch seed / 4 % 3 {
			case 0:
				at := between(5, 5000)
				cost, sizes = simulate.Switch(at), search.Grid(int(at/4), int(4*at), 23)
				tr.addSwitch("k", def, simulate.OnOrOff, always(cost))
			case 1:
				overhead := between(2, 100)
				cost, sizes = simulate.Karatsuba(overhead), search.Grid(int(overhead), int(32*overhead), 23)
				tr.addSwitch("k", def, simulate.Levels, always(cost))
			default:
				cost, sizes = simulate.Block(between(4, 4000)), []int{oneSize.Cases[0].Size}
				tr.addBlock("k", def, always(cost))
			}
			var c result.Cutoff
			for _, budget := range []float64{between(2e6, 1e8), between(1e7, 1e9), 2e10} {
				tr.Budget = time.Duration(budget)
				tr.Earlier = tr.run(t)
				c = cutoffsOf(tr.Earlier)["k"]
				checkCutoff(t, c, cost)
				if c.Status == result.NoEffect {
					t.Errorf("after %v, %v", tr.Budget, c)
				}
			}
			if loss := cost.Loss(c.Tuned, sizes, 1e7); c.Status != result.Found || loss > 0.02 {
				t.Errorf("%v, on the sizes %v, loses %.1f%% with ample time", c, c.Sizes, 100*loss)
			}
		})
	}
}

func checkCutoff(t *testing.T, c result.Cutoff, cost simulate.Cost) {
	t.Helper()
	if c.Tuned != c.Default && c.Gain.Low <= 1 {
		t.Errorf("%v has moved with no sure gain", c)
	}
	if lo, hi := int(min(c.Tuned, c.Default)), int(max(c.Tuned, c.Default)); lo < hi {
		// An audit times about a dozen sizes, so it may miss a little of what all of them would show.
		affected := search.Grid(lo, max(hi-1, slices.Max(c.Sizes)), 200)
		if loss := (1+cost.Loss(c.Tuned, affected, 1))/(1+cost.Loss(c.Default, affected, 1)) - 1; loss > 0.03 {
			t.Errorf("%v loses %.1f%% on the sizes that it affects", c, 100*loss)
		}
	}
	if !c.HasBand() {
		return
	}
	if c.Tuned < c.Band[0] || c.Tuned > c.Band[1] {
		t.Errorf("%v lies outside its band", c)
	}
	if loss := cost.Loss(c.Tuned, c.Sizes, 1e7); loss > 0.02 {
		t.Errorf("%v is settled, but loses %.1f%%", c, 100*loss)
	}
	if c.Status == result.NoCrossover && int(c.Tuned) <= slices.Max(c.Sizes) {
		t.Errorf("%v is in use on sizes where it has no crossover", c)
	}
	if len(c.Skipped) > 0 && c.Skipped[0] <= slices.Max(c.Sizes) {
		t.Errorf("%v timed %v and skipped %v", c, c.Sizes, c.Skipped)
	}
}

func checkCrossover(t *testing.T, c result.Crossover) {
	t.Helper()
	bWins := func(p result.Point) bool { return p.Speedup.Low > 1 && p.Speedup.Estimate > 1.0101 }
	for _, p := range c.Points {
		if !slices.Contains(c.Sizes, p.Size) || slices.Contains(c.Skipped, p.Size) {
			t.Errorf("%v has a point at %d, with the sizes %v and the skipped %v", c, p.Size, c.Sizes, c.Skipped)
		}
	}
	switch c.Status {
	case result.NoCrossover:
		if slices.ContainsFunc(c.Points, bWins) {
			t.Errorf("%v, but B wins in %v", c, c.Points)
		}
	case result.FromSmallest:
		if !bWins(c.Points[0]) {
			t.Errorf("%v, but the smallest is %v", c, c.Points[0])
		}
	}
	for _, x := range c.Crossings {
		if x.Size <= x.Low || x.Size > x.High {
			t.Errorf("%v lies outside its interval", c)
		}
	}
}

// checkAgreement wants a note wherever a crossover and its cutoff tell different stories.
func checkAgreement(t *testing.T, crossover result.Crossover, cutoff result.Cutoff) {
	t.Helper()
	if !cutoff.HasBand() || crossover.Note != "" {
		return
	}
	var differ bool
	switch crossover.Status {
	case result.NoCrossover:
		differ = int(cutoff.Tuned) <= slices.Max(crossover.Sizes)
	case result.Found:
		x := crossover.Crossings[0]
		differ = float64(cutoff.Band[0]) > 1.15*float64(x.High) || 1.15*float64(cutoff.Band[1]) < float64(x.Low)
		differ = differ || cutoff.Status == result.NoCrossover && x.High <= slices.Max(cutoff.Sizes)
	}
	if differ {
		t.Errorf("nothing says why %v, but %v", crossover, cutoff)
	}
}
