package schedule_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/simulate"
	"github.com/crossover/crossover/internal/testkit"
)

// crossingOn returns what a run finds of a crossover that lies where a function of the time says.
func crossingOn(t *testing.T, tr *trial, at func(time.Duration) float64) result.Crossing {
	t.Helper()
	cost := func(arm result.Value, size int) float64 { return simulate.Overtaking(at(tr.Now()))(arm, size) }
	tr.add(samples.Experiment{Kind: samples.Crossover, Name: "k", A: "a", B: "b"}, anySize, always(cost))
	c := search.Results(tr.run(t)).Crossovers[0]
	if len(c.Crossings) == 0 || c.Note != "" {
		t.Fatalf("got %v, want a crossing and no note", c)
	}
	return c.Crossings[len(c.Crossings)-1]
}

// Within a quarter of a second the crossover stays put, so that one sweep is sure of it.
func TestIntervalsOfRunsOverlapThoughTheCrossoverChanges(t *testing.T) {
	testkit.Simulation(t)
	const runs = 16
	var found []result.Crossing
	for seed := range uint64(runs) {
		tr := newTrial("spikes", seed, 10*time.Second)
		moods := make([]float64, 100)
		for i := range moods {
			moods[i] = 400 * math.Exp(0.06*tr.Rand.NormFloat64())
		}
		found = append(found, crossingOn(t, tr, func(now time.Duration) float64 { return moods[4*now/time.Second] }))
	}
	disjoint := 0
	var widths []float64
	for i, a := range found {
		widths = append(widths, math.Sqrt(float64(a.High)/float64(a.Low))-1)
		for _, b := range found[:i] {
			if a.High < b.Low || b.High < a.Low {
				disjoint++
			}
		}
	}
	slices.Sort(widths)
	if pairs := runs * (runs - 1) / 2; disjoint > pairs/50 || widths[runs/2] > 0.2 {
		t.Errorf("%d of %d pairs are disjoint, and the median interval is ±%.0f%%", disjoint, pairs, 100*widths[runs/2])
	}
}

func TestASteadyCrossoverKeepsANarrowInterval(t *testing.T) {
	got := crossingOn(t, newTrial("calm", 1, 10*time.Second), func(time.Duration) float64 { return 400 })
	if got.Low < 370 || got.Low > 400 || got.High < 400 || got.High > 430 {
		t.Errorf("got %+v, want 400 within 8%%", got)
	}
}

// On every size the two take turns, so there is no crossing, beside a cutoff that has settled.
func TestACrossoverWhoseWinnerChangesWithTheMomentSaysSo(t *testing.T) {
	tr := newTrial("calm", 1, time.Minute)
	tr.addSwitch("k", 100, simulate.OnOrOff, always(simulate.Switch(100)))
	visits := 0
	record := samples.Experiment{Kind: samples.Crossover, Name: "k", A: "a", B: "b"}
	tr.add(record, oneSize, func(map[string]int) simulate.Cost {
		visits++
		return simulate.Pair(func(float64) float64 { return []float64{0.9, 1.2}[visits%2] })
	})
	if c := search.Results(tr.run(t)).Crossovers[0]; c.Status != result.Unsteady {
		t.Errorf("got %v, want it to wander", c)
	}
}

// Each process has a ratio of its own, which all its moments share. The two run so level that 1% moves the crossing by
// 10%.
func TestIntervalsOverlapThoughProcessesDiffer(t *testing.T) {
	var found []result.Crossing
	for _, own := range []float64{0.985, 1.015} {
		tr := newTrial("calm", 1, time.Minute)
		cost := simulate.Pair(func(n float64) float64 { return own * math.Pow(n/200, 0.1) })
		tr.add(samples.Experiment{Kind: samples.Crossover, Name: "k", A: "a", B: "b"}, anySize, always(cost))
		found = append(found, search.Results(tr.run(t)).Crossovers[0].Crossings...)
	}
	for _, c := range found {
		if len(found) != 2 || c.Low > 200 || c.High < 200 {
			t.Errorf("got %+v, want two intervals that hold 200", found)
		}
	}
}
