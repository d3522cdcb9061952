package search

import (
	"context"
	"math"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// A call is one value on one case.
type call struct {
	value result.Value
	samples.Case
}

// An estimate guesses what a call takes, in nanoseconds. It only plans the timings, and is no
// part of a result.
type estimate struct {
	call
	alone     float64
	withSetUp float64
	input     float64 // making an input and checking an answer, which is done once
}

func (t *timer) estimateAll(ctx context.Context, calls []call, until race.Deadline) ([]*estimate, error) {
	estimates := make([]*estimate, len(calls))
	for i, c := range calls {
		if t.known[c] == nil {
			if err := t.learn(ctx, c, until); err != nil {
				return nil, err
			}
		}
		estimates[i] = t.known[c]
	}
	return estimates, nil
}

// learn checks the answer of a call, and finds what it takes, unless that would pass the
// deadline. Nothing is timed before it has been learnt.
func (t *timer) learn(ctx context.Context, c call, until race.Deadline) error {
	if err := until.Allow(ctx, time.Duration(t.guess(c.Case))); err != nil {
		return err
	}
	start := until.Now()
	took, err := t.Bench.Check(c.value, c.Case)
	if err != nil {
		return err
	}
	ns := float64(max(took, t.Resolution))
	e := &estimate{call: c, alone: ns, withSetUp: ns, input: float64(max(until.Now()-start-took, 0))}
	if took < max(time.Millisecond, t.slice) { // a longer one fills a slice, however rough the guess
		if err := t.calibrate(e); err != nil {
			return err
		}
	}
	t.known[c] = e
	return nil
}

// guess returns what the slowest known value takes on a case, or 0.
func (t *timer) guess(c samples.Case) float64 {
	slowest := 0.0
	for _, e := range t.known {
		if e.Case == c {
			slowest = max(slowest, e.withSetUp)
		}
	}
	return slowest
}

// calibrate improves an estimate that comes from one cold call. It times longer and longer
// slices until they stop growing.
func (t *timer) calibrate(e *estimate) error {
	const mostGrowth = 30     // so that one slice that was too fast cannot make the next very long
	e.withSetUp = math.Inf(1) // the set-up is unknown, so the first slice is one call
	for count := 0; t.fill(e) > 2*count; {
		count = min(t.fill(e), mostGrowth*count+1)
		if _, err := t.time(e, count); err != nil {
			return err
		}
	}
	return nil
}

// time times a slice and updates the estimate. That falls at once but rises slowly, since a
// spike predicts nothing.
func (t *timer) time(e *estimate, count int) (Slice, error) {
	const mostRise = 1.25
	perCall := func(d time.Duration) float64 { return float64(max(d, t.Resolution)) / float64(count) }
	start := t.Until.Now()
	slice, err := t.Bench.Time(e.value, e.Case, count)
	e.alone = min(perCall(slice.Took), mostRise*e.alone)
	e.withSetUp = min(perCall(t.Until.Now()-start), mostRise*e.withSetUp)
	return slice, err
}

// fill returns the calls that fill a slice, or fewer if their set-up is slow.
func (t *timer) fill(e *estimate) int {
	const mostSetUp = 8 // slices; more would leave the arms of a round too far apart
	slice := float64(t.slice)
	if t.threads {
		slice = max(slice, min(callsWithThreads*e.alone, float64(sliceWithThreads)))
	}
	return int(max(math.Ceil(slice/max(e.alone, e.withSetUp/mostSetUp)), 1))
}

// counts returns the calls in each slice of a round, and what the round will cost. Arms that
// are within a factor of two of the fastest get its count, so that they see as many inputs and
// as many cache misses.
func (t *timer) counts(estimates []*estimate) (counts []int, cost time.Duration) {
	most := 0
	for _, e := range estimates {
		counts = append(counts, t.fill(e))
		most = max(most, t.fill(e))
	}
	for i, e := range estimates {
		if 2*counts[i] >= most {
			counts[i] = most
		}
		cost += time.Duration(float64(counts[i]) * e.withSetUp)
	}
	return counts, cost
}

// costOf returns about what a pass will cost.
func (t *timer) costOf(stage *samples.Stage, pass []race.Request) time.Duration {
	var total float64
	for _, request := range pass {
		perArm := max(t.guess(stage.Cases[request.Case]), float64(t.slice))
		total += perArm * float64(len(request.Arms))
	}
	return time.Duration(total)
}
