package search

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/measure/samples"
)

const (
	// A slice of calls is short, so that little changes within a round and most
	// slices escape interrupts, but long against the clock's resolution.
	shortestSlice = 100 * time.Microsecond
	ticksInSlice  = 200

	// A thread that slept through the slice before takes long to wake.
	shortestWithThreads = time.Millisecond

	// Calls longer than this bring their own data into the caches.
	longestWarmUp = 2 * time.Millisecond
)

// A sampler takes the rounds of one job.
type sampler struct {
	Job
	Env
	slice   time.Duration
	slots   map[slotKey]*slot
	earlier map[slotKey]float64 // the time of a call in Prior
	skipped []int
}

func newSampler(job Job, env Env) *sampler {
	slice := max(shortestSlice, ticksInSlice*env.Clock.Resolution)
	if job.Threads {
		slice = max(slice, shortestWithThreads)
	}
	return &sampler{Job: job, Env: env, slice: slice, slots: map[slotKey]*slot{}, earlier: timesIn(job.Prior)}
}

// share returns the moment by which that share of the remaining time has passed.
func (s *sampler) share(of float64) time.Duration {
	now := s.Clock.Now()
	return now + time.Duration(of*float64(s.Deadline-now))
}

// round times the arms on case c in random order, unless that would pass until. After
// another case it first warms the caches.
func (s *sampler) round(ctx context.Context, stage *samples.Stage, c int, arms []int, cold bool, until time.Duration) error {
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
	if warm := s.Rand.IntN(len(arms)); cold && slots[warm].call < float64(longestWarmUp) {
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

// begin records a stage, with the rounds of the same stage of Prior.
func (s *sampler) begin(stage *samples.Stage) {
	s.Recorder.Stage(s.Experiment, stage)
	at := len(s.Stages) - 1
	if s.Prior == nil || at >= len(s.Prior.Stages) {
		return
	}
	if old := s.Prior.Stages[at]; old.Name == stage.Name && slices.Equal(old.Values, stage.Values) && slices.Equal(old.Cases, stage.Cases) {
		for _, round := range old.Rounds {
			s.Recorder.Round(stage, round)
		}
	}
}

// race begins the stage, and takes rounds until next wants none. next returns
// the arms to time on each case; it is asked less often as the rounds add up, so
// that thinking stays cheap beside timing.
func (s *sampler) race(ctx context.Context, stage *samples.Stage, until time.Duration, next func() [][]int) error {
	s.begin(stage)
	for passes := len(stage.Rounds) / len(stage.Cases); ; {
		wanted := next()
		if !anyRound(wanted) {
			return nil
		}
		for due := passes + 1 + passes/8; passes < due; {
			repeats := s.repeats(stage, wanted, passes)
			for _, c := range s.Rand.Perm(len(wanted)) {
				for i := range repeats[c] {
					if err := s.round(ctx, stage, c, slices.Clone(wanted[c]), i == 0, until); err != nil {
						return err
					}
				}
			}
			passes += inARow(passes)
		}
	}
}

func anyRound(wanted [][]int) bool {
	return slices.ContainsFunc(wanted, func(arms []int) bool { return len(arms) > 1 })
}

// inARow returns how many rounds of a case share a warm-up, after that many passes.
func inARow(passes int) int { return min(1+passes/16, 4) }

// repeats returns the rounds of each case in a pass. A mean over the cases is known
// soonest if each gets rounds in inverse proportion to the square root of their cost.
func (s *sampler) repeats(stage *samples.Stage, wanted [][]int, passes int) []int {
	const most = 4
	costs, repeats := make([]float64, len(wanted)), make([]int, len(wanted))
	for c, arms := range wanted {
		if len(arms) < 2 {
			continue
		}
		costs[c] = float64(s.slice)
		if known := s.slots[slotKey{stage.Values[arms[0]], stage.Cases[c]}]; known != nil {
			costs[c] = max(costs[c], known.loaded)
		}
	}
	for c, cost := range costs {
		if cost > 0 {
			repeats[c] = inARow(passes) * int(min(math.Sqrt(slices.Max(costs)/cost), most))
		}
	}
	return repeats
}
