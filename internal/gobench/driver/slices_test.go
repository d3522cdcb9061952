package driver

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/crossover/crossover/internal/gobench/agent/inside"
	"github.com/crossover/crossover/internal/testkit"
)

// noisyReplies returns the slices of a visit. One in twenty has a spike that is the machine's.
func noisyReplies(rng *rand.Rand, cost func(side, slice int) float64) []inside.Reply {
	replies := make([]inside.Reply, 2)
	for side := range replies {
		for i := range 200 {
			ns := cost(side, i) * math.Exp(0.02*rng.NormFloat64())
			if rng.IntN(20) == 0 {
				ns *= 1 + 3*rng.Float64()
			}
			d := time.Duration(1000 * ns)
			replies[side].Slices = append(replies[side].Slices, inside.Slice{Timed: d, Wall: d, CPU: d})
		}
	}
	return replies
}

func TestSlowSlicesCountIfTheSidesDiffer(t *testing.T) {
	// every returns a cost of 100, with 1,000 more in every n-th slice of each side.
	every := func(n [2]int) func(side, slice int) float64 {
		return func(side, slice int) float64 {
			if n[side] > 0 && slice%n[side] == 0 {
				return 100 + 1000
			}
			return 100
		}
	}
	for _, c := range []struct {
		name         string
		cost         func(side, slice int) float64
		collecting   [2]float64
		want, within float64
		counts       bool
	}{
		{"noise alone", every([2]int{}), [2]float64{}, 1, 0.002, false},
		{"the same collections", every([2]int{50, 50}), [2]float64{20, 20}, 1, 0.002, false},
		{"twice the garbage", every([2]int{100, 50}), [2]float64{10, 20}, 120.0 / 110, 0.03, true},
		{"a rare flush on one side", every([2]int{0, 100}), [2]float64{}, 1.1, 0.03, true},
		{
			"more work between the same collections",
			func(side, slice int) float64 { return every([2]int{50, 50})(side, slice) + 12*float64(side) },
			[2]float64{20, 20}, 1.1, 0.01, false,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			rng := testkit.Rand(1)
			var s spikes
			var ratios []float64
			for range 60 {
				times := s.timesOf(pace{n: 1000}, noisyReplies(rng, c.cost), c.collecting)
				ratios = append(ratios, times[After]/times[Before])
			}
			if got := mean(ratios[30:]); math.Abs(got-c.want) > c.within || s.count() != c.counts {
				t.Errorf("got a ratio of %.4f, with every slice: %v; want %.4f and %v",
					got, s.count(), c.want, c.counts)
			}
		})
	}
}

func TestARareCostRaisesDoubtBeforeItIsSure(t *testing.T) {
	rng := testkit.Rand(1)
	const trials = 50
	noticed := 0
	for range trials {
		var s spikes
		for range MinLayouts {
			s.timesOf(pace{n: 1000}, noisyReplies(rng, func(side, slice int) float64 {
				if side == After && slice%20 == 0 {
					return 250
				}
				return 100
			}), [2]float64{})
		}
		if s.count() || s.mayDiffer() {
			noticed++
		}
	}
	if noticed < trials*9/10 {
		t.Errorf("noticed in %d of %d trials by the first verdict", noticed, trials)
	}
}

func TestOnlyTimeLostToOthersIsTakenOff(t *testing.T) {
	slices := []inside.Slice{{Timed: 400, Wall: 400, CPU: 100}, {Timed: 400, Wall: 400, CPU: 100, Waited: true}}
	if got := opTimes(pace{n: 1}, slices); got[0] != 100 || got[1] != 400 {
		t.Errorf("a preempted slice and one that slept took %v, want 100 and 400", got)
	}
}

func TestPerOp(t *testing.T) {
	for _, c := range []struct {
		name        string
		short, long uint64
		want        float64
	}{
		{"steady", 4800, 9600, 48},
		{"once", 16384, 16384, 0},
		{"once and steady", 16384 + 4800, 16384 + 9600, 48},
		{"every other op", 50, 100, 0},
		{"a pool was filled in the first", 4800 + 9000, 9600, 48},
	} {
		if got := perOp(c.short, c.long, 100); got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestFaithfulSize(t *testing.T) {
	of := func(after ...float64) (all sizings) {
		for size, ns := range after {
			all[size].ns = [2]float64{100, ns}
		}
		return all
	}
	flat, quadratic, cold := of(100, 100, 100), of(100, 100, 140), of(150, 100, 100)
	for _, c := range []struct {
		name  string
		tries []sizings
		want  int
	}{
		{"flat", []sizings{flat}, short},
		{"a stall in one try", []sizings{quadratic, flat}, short},
		{"quadratic", []sizings{quadratic, quadratic, quadratic, quadratic}, large},
		{"cold in short slices", []sizings{cold, cold, cold, cold}, medium},
	} {
		tries := 0
		got, _ := faithfulSize(false, func() sizings {
			tries++
			return c.tries[tries-1]
		})
		if got != c.want || tries != len(c.tries) {
			t.Errorf("%s: got size %d after %d tries, want %d after %d", c.name, got, tries, c.want, len(c.tries))
		}
	}
}
