package search_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

func fromSize(size, value int) int { return min(size/value, 1) }

// switched returns the cost model of a switch to an algorithm that wins from a size.
func switched(from float64) func(result.Value, int) float64 {
	pair := ahead(func(n float64) float64 { return math.Sqrt(n / from) })
	return func(value result.Value, size int) float64 {
		return pair(result.Value(fromSize(size, int(value))), size)
	}
}

func TestACrossoverStartsFromTheRoundsOfItsSwitch(t *testing.T) {
	cutoff := newModel(climates["spikes"], 1, switched(60)).do(t, cutoffJob(30, fromSize), time.Minute)
	job, m := pairJob(samples.Crossover, sizes...), newModel(climates["spikes"], 2, nil)
	job.Prior, job.AnySizeFrom = search.Borrow(cutoff, job.Cases), 0
	r := search.Crossover(m.do(t, job, 0))
	if r.Status != result.Found || r.Crossings[0].Winner != "b" || r.Crossings[0].Low > 60 || r.Crossings[0].High < 60 || len(m.timed) > 0 {
		t.Errorf("got %v after the slices %v", r, m.timed)
	}
	if search.Borrow(cutoff, casesOf(5)) != nil {
		t.Error("borrowed rounds of other sizes")
	}
}

func TestLoadNeverRaisesASwitchToThreads(t *testing.T) {
	for from, lowered := range map[float64]bool{20: true, 1000: false} {
		job := cutoffJob(60, fromSize)
		job.Crowded, job.Knob.Threads = lowered, true // where they win at no size, that says enough
		e := newModel(climates["spikes"], 1, switched(from)).do(t, job, time.Minute)
		r := search.Cutoff(e)
		if r.Status != result.Crowded || r.Tuned > 60 || (r.Tuned < 60) != lowered || r.Conclusive() != lowered || search.Stake(e) != 0 {
			t.Errorf("where threads win from %v: %v", from, r)
		}
	}
}

func TestAttemptsAddUpUntilNothingIsAtStake(t *testing.T) {
	m := newModel(weather{jitter: 0.25, tick: 30}, 1, karatsuba(9))
	var last *samples.Experiment
	var stakes []float64
	for len(stakes) < 100 && !slices.Contains(stakes, 0) {
		job := cutoffJob(100, levels)
		job.Prior = last
		last = m.do(t, job, m.now()+200*time.Millisecond)
		stakes = append(stakes, search.Stake(last))
	}
	if r := search.Cutoff(last); stakes[0] <= 1 || r.Status != result.Found || trueCost(m, r.Tuned) > 1.01 {
		t.Errorf("%v, with the stakes %v", r, stakes)
	}
}

func TestATieOfLongCallsEndsTheClaim(t *testing.T) {
	tie := func(value result.Value, size int) float64 {
		return 1e5 * float64(size) * (1 + float64(value)*float64(1-size/500))
	}
	job := pairJob(samples.Crossover, 300, 400, 500)
	job.AnySizeFrom = 0
	r := search.Crossover(newModel(weather{jitter: 0.05, tick: 30}, 1, tie).do(t, job, 8*time.Second))
	if r.Outcome() != "no crossover up to 400" || !slices.Equal(r.Skipped, []int{500}) {
		t.Errorf("%v, and skipped %v", r, r.Skipped)
	}
}

func TestAGainThatIsGoneLaterIsWithdrawn(t *testing.T) {
	for overhead, lasts := range map[float64]bool{9: true, 25: false} {
		job := cutoffJob(100, levels)
		job.Prior, job.Recheck = newModel(climates["spikes"], 1, karatsuba(9)).do(t, cutoffJob(100, levels), time.Minute), true
		e := newModel(climates["spikes"], 2, karatsuba(overhead)).do(t, job, time.Minute)
		if r := search.Cutoff(e); !search.Unchecked(job.Prior) || search.Unchecked(e) || (r.Tuned != 100) != lasts || r.Status != result.Found {
			t.Errorf("with an overhead of %v later: %v", overhead, r)
		}
	}
}
