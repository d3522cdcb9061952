package search

import (
	"context"
	"math"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
)

type slotKey struct {
	value result.Value
	samples.Case
}

// A slot is one value on one case, with guesses of what a call takes, in
// nanoseconds. The guesses only plan the timings, and are no part of a result.
type slot struct {
	slotKey
	call   float64 // alone
	loaded float64 // with its set-up
}

// A call that takes this long is too dear to repeat for a better guess, and too
// long for a spike to matter.
const longCall = 20 * time.Millisecond

// slot returns the slot of a value on a case. The first time, it checks the
// value's answer, unless that would pass until.
func (s *sampler) slot(ctx context.Context, value result.Value, c samples.Case, until time.Duration) (*slot, error) {
	key := slotKey{value, c}
	if known := s.slots[key]; known != nil {
		return known, nil
	}
	var guess float64
	for _, other := range s.slots {
		if other.Case == c {
			guess = max(guess, other.loaded)
		}
	}
	// An earlier attempt has checked what it timed, but other knobs may have moved
	// before a recheck.
	took := time.Duration(s.earlier[key])
	if err := s.proceed(ctx, max(time.Duration(guess), took), until); err != nil {
		return nil, err
	}
	if _, checked := s.earlier[key]; !checked || s.Recheck {
		var err error
		if took, err = s.Bench.Check(value, c); err != nil {
			return nil, err
		}
	}
	ns := float64(max(took, s.Clock.Resolution))
	sl := &slot{key, ns, ns}
	// The first call was cold. Go on until the slice stops growing.
	for calls := 0; took < longCall && s.fill(sl) > 2*calls; {
		if calls == 0 {
			sl.loaded = math.Inf(1) // the set-up is unknown, so start with one call
		}
		calls = min(s.fill(sl), 30*calls+1)
		if _, err := s.time(sl, calls); err != nil {
			return nil, err
		}
	}
	s.slots[key] = sl
	return sl, nil
}

// time times a slice and updates the guesses, which fall at once but rise slowly,
// since a spike predicts nothing.
func (s *sampler) time(sl *slot, calls int) (time.Duration, error) {
	start := s.Clock.Now()
	took, err := s.Bench.Time(sl.value, sl.Case, calls)
	perCall := func(d time.Duration) float64 { return float64(max(d, s.Clock.Resolution)) / float64(calls) }
	sl.call = min(perCall(took), 1.25*sl.call)
	sl.loaded = min(perCall(s.Clock.Now()-start), 1.25*sl.loaded)
	return took, err
}

// fill returns the calls that fill a slice, or fewer if their set-up is slow.
func (s *sampler) fill(sl *slot) int {
	const mostSetUp = 50 // slices
	return int(max(math.Ceil(float64(s.slice)/max(sl.call, sl.loaded/mostSetUp)), 1))
}

// plan returns the calls in each slice of a round, and what the round will cost.
// Values of like speed get the same count, so that they see as many inputs and
// as many cache misses.
func (s *sampler) plan(slots []*slot) (calls []int, cost time.Duration) {
	most := 0
	for _, sl := range slots {
		calls = append(calls, s.fill(sl))
		most = max(most, s.fill(sl))
	}
	for i, sl := range slots {
		if 2*calls[i] >= most {
			calls[i] = most
		}
		cost += time.Duration(float64(calls[i]) * sl.loaded)
	}
	return calls, cost
}
