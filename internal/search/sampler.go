package search

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/samples"
)

const (
	// A slice of calls is short, so that little changes within a round and most
	// slices escape interrupts, but long against the clock's resolution.
	shortestSlice = 100 * time.Microsecond
	ticksInSlice  = 200

	// Calls longer than this bring their own data into the caches.
	longestWarmUp = 2 * time.Millisecond
)

// A sampler takes the rounds of one job.
type sampler struct {
	Job
	Env
	slice   time.Duration
	slots   map[slotKey]*slot
	calls   map[samples.Case]int // in a slice, for the first value that ran
	skipped []int
}

type slotKey struct {
	value result.Value
	samples.Case
}

// A slot is how to time one value on one case.
type slot struct {
	calls int
	cost  time.Duration // of a slice with its set-up
}

func newSampler(job Job, env Env) *sampler {
	return &sampler{
		Job: job, Env: env, slice: max(shortestSlice, ticksInSlice*env.Clock.Resolution),
		slots: map[slotKey]*slot{}, calls: map[samples.Case]int{},
	}
}

// share returns the moment by which that share of the remaining time has passed.
func (s *sampler) share(of float64) time.Duration {
	now := s.Clock.Now()
	return now + time.Duration(of*float64(s.Deadline-now))
}

// slot checks a value's answer on a case and sizes its slice, the first time.
func (s *sampler) slot(value result.Value, c samples.Case) (*slot, error) {
	if known := s.slots[slotKey{value, c}]; known != nil {
		return known, nil
	}
	took, err := s.Bench.Check(value, c)
	if err != nil {
		return nil, err
	}
	sl := &slot{calls: 1, cost: took}
	if took < 10*s.slice { // a first call is cold, so it may yet need company
		if sl, err = s.calibrate(value, c); err != nil {
			return nil, err
		}
	}
	s.slots[slotKey{value, c}] = sl
	return sl, nil
}

// calibrate finds the calls that fill a slice. Values of like speed share one
// count, so that they see the same number of inputs and the same cache misses.
func (s *sampler) calibrate(value result.Value, c samples.Case) (*slot, error) {
	shared := s.calls[c]
	for calls := max(shared, 1); ; {
		// The lesser of two tries is free of a spike, and of first-time costs.
		took, cost := time.Duration(math.MaxInt64), time.Duration(math.MaxInt64)
		for range 2 {
			start := s.Clock.Now()
			t, err := s.Bench.Time(value, c, calls)
			if err != nil {
				return nil, err
			}
			took, cost = min(took, t), min(cost, s.Clock.Now()-start)
		}
		fit := float64(s.slice) / float64(max(took, s.Clock.Resolution))
		switch {
		case calls == shared && fit < 0.25:
			return &slot{max(int(fit*float64(calls)), 1), max(time.Duration(fit*float64(cost)), cost/time.Duration(calls))}, nil
		case calls == shared && fit < 3, fit <= 1.25, cost > 50*s.slice:
			if shared == 0 {
				s.calls[c] = calls
			}
			return &slot{calls, cost}, nil
		}
		calls = int(math.Ceil(float64(calls) * min(fit, 30)))
	}
}

// round times the arms on case c in random order, unless that would pass until.
func (s *sampler) round(ctx context.Context, stage *samples.Stage, c int, arms []int, until time.Duration) error {
	s.Tick()
	s.Rand.Shuffle(len(arms), func(i, j int) { arms[i], arms[j] = arms[j], arms[i] })
	cs, slots, cost := stage.Cases[c], make([]*slot, len(arms)), time.Duration(0)
	for i, arm := range arms {
		err := s.proceed(ctx, s.costOfFirstUse(stage.Values[arm], cs), until)
		if err == nil {
			slots[i], err = s.slot(stage.Values[arm], cs)
		}
		if err != nil {
			return err
		}
		cost += slots[i].cost
	}
	if err := s.proceed(ctx, cost, until); err != nil {
		return err
	}
	if warm := s.Rand.IntN(len(arms)); slots[warm].cost < longestWarmUp {
		if _, err := s.Bench.Time(stage.Values[arms[warm]], cs, (slots[warm].calls+1)/2); err != nil {
			return err
		}
	}
	round := samples.Round{Case: c, Arms: arms, Calls: make([]int, len(arms)), Ns: make([]float64, len(arms))}
	for i, arm := range arms {
		start := s.Clock.Now()
		took, err := s.Bench.Time(stage.Values[arm], cs, slots[i].calls)
		if err != nil {
			return err
		}
		slots[i].cost = min(s.Clock.Now()-start, 2*slots[i].cost+s.slice) // a spike predicts nothing
		round.Calls[i], round.Ns[i] = slots[i].calls, fiveDigits(float64(max(took, 1))/float64(slots[i].calls))
	}
	s.Recorder.Round(stage, round)
	return nil
}

// proceed reports whether work of that cost may start.
func (s *sampler) proceed(ctx context.Context, cost, until time.Duration) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if s.Clock.Now()+cost >= until {
		return errOutOfTime
	}
	return nil
}

// costOfFirstUse guesses what checking a value will cost, from the others.
func (s *sampler) costOfFirstUse(value result.Value, c samples.Case) (cost time.Duration) {
	if s.slots[slotKey{value, c}] != nil {
		return 0
	}
	for key, sl := range s.slots {
		if key.Case == c {
			cost = max(cost, sl.cost)
		}
	}
	return cost
}

// fiveDigits rounds x, to keep the file of samples small.
func fiveDigits(x float64) float64 {
	if x >= 1e4 {
		return math.Round(x)
	}
	scale := math.Pow(10, 4-math.Floor(math.Log10(x)))
	return math.Round(x*scale) / scale
}

// race records the stage, and takes rounds until next wants none. next returns
// the arms to time on each case; it is asked less often as the rounds add up, so
// that thinking stays cheap beside timing.
func (s *sampler) race(ctx context.Context, stage *samples.Stage, until time.Duration, next func() [][]int) error {
	s.Recorder.Stage(s.Experiment, stage)
	for passes := 0; ; {
		wanted := next()
		if !slices.ContainsFunc(wanted, func(arms []int) bool { return len(arms) > 1 }) {
			return nil
		}
		for range 1 + passes/8 {
			for _, c := range s.Rand.Perm(len(wanted)) {
				if len(wanted[c]) < 2 {
					continue
				}
				if err := s.round(ctx, stage, c, slices.Clone(wanted[c]), until); err != nil {
					return err
				}
			}
			passes++
		}
	}
}
