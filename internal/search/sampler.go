package search

import (
	"context"
	"math"
	"slices"
	"time"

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
	skipped []int
}

func newSampler(job Job, env Env) *sampler {
	return &sampler{Job: job, Env: env, slice: max(shortestSlice, ticksInSlice*env.Clock.Resolution), slots: map[slotKey]*slot{}}
}

// share returns the moment by which that share of the remaining time has passed.
func (s *sampler) share(of float64) time.Duration {
	now := s.Clock.Now()
	return now + time.Duration(of*float64(s.Deadline-now))
}

// round times the arms on case c in random order, unless that would pass until.
func (s *sampler) round(ctx context.Context, stage *samples.Stage, c int, arms []int, until time.Duration) error {
	s.Tick()
	s.Rand.Shuffle(len(arms), func(i, j int) { arms[i], arms[j] = arms[j], arms[i] })
	slots := make([]*slot, len(arms))
	for i, arm := range arms {
		var err error
		if slots[i], err = s.slot(ctx, stage.Values[arm], stage.Cases[c], until); err != nil {
			return err
		}
	}
	calls, cost := s.plan(slots)
	if err := s.proceed(ctx, cost, until); err != nil {
		return err
	}
	if warm := s.Rand.IntN(len(arms)); slots[warm].call < float64(longestWarmUp) {
		if _, err := s.Bench.Time(slots[warm].value, slots[warm].Case, (calls[warm]+1)/2); err != nil {
			return err
		}
	}
	round := samples.Round{Case: c, Arms: arms, Calls: calls, Ns: make([]float64, len(arms))}
	for i, sl := range slots {
		took, err := s.time(sl, calls[i])
		if err != nil {
			return err
		}
		round.Ns[i] = fiveDigits(float64(max(took, 1)) / float64(calls[i]))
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
	if at := len(s.Stages) - 1; s.Prior != nil && at < len(s.Prior.Stages) {
		if old := s.Prior.Stages[at]; old.Name == stage.Name && slices.Equal(old.Values, stage.Values) && slices.Equal(old.Cases, stage.Cases) {
			for _, round := range old.Rounds {
				s.Recorder.Round(stage, round)
			}
		}
	}
	for passes := len(stage.Rounds) / len(stage.Cases); ; {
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
