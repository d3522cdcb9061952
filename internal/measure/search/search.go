// Package search decides what to time next and what the timings mean.
// docs/method.md explains the method.
//
// It times nothing itself: timings come through a [Bench], so tests drive it
// with cost models. It keeps no state beside the samples: each step reads what
// to do next from the rounds so far, with the same code that reports the result.
package search

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

const (
	alpha     = 0.05  // the chance that any interval of a stage ever misses
	tolerance = 0.01  // a difference in log time that is too small to matter
	precision = 0.005 // the radius at which an interval needs no more samples
)

// A Bench runs the code under test. A value is a setting of the knob, or 0 for
// implementation A and 1 for B.
type Bench interface {
	// Check makes one call, and fails if its answer is wrong. It returns the
	// time of that call alone.
	Check(value result.Value, c samples.Case) (time.Duration, error)

	// Time makes that many calls, and returns their time without set-up.
	Time(value result.Value, c samples.Case, calls int) (time.Duration, error)
}

// A Clock is the clock of a Bench.
type Clock struct {
	Now        func() time.Duration
	Resolution time.Duration
}

// A Job is an experiment to be made.
type Job struct {
	*samples.Experiment
	Bench Bench
	Cases []samples.Case // in ascending order of size

	// AnySizeFrom, if positive, allows sizes from there up that Cases lacks.
	AnySizeFrom int

	// Prior, if set, is an earlier attempt whose rounds are taken over.
	Prior *samples.Experiment

	// Threads says that the calls use several.
	Threads bool

	// Recheck asks only whether the winner of Prior, a Cutoff, still beats the default.
	Recheck bool

	// For a Cutoff: whether Never is a candidate, and, if known, a number that
	// is equal for values that do the same work on a size.
	TryNever bool
	Work     func(size, value int) int
}

// An Env is what a job runs in.
type Env struct {
	Clock    Clock
	Deadline time.Duration // on Clock
	Rand     *rand.Rand
	Recorder *samples.Recorder
	Tick     func() // called between rounds
}

// errOutOfTime ends a stage, not the experiment.
var errOutOfTime = errors.New("out of time")

// Run makes the experiment. It returns by the deadline, or sooner if the answer
// is settled.
func Run(ctx context.Context, job Job, env Env) error {
	s := newSampler(job, env)
	env.Recorder.Begin(job.Experiment)
	var err error
	switch job.Kind {
	case samples.Cutoff:
		err = s.tuneCutoff(ctx)
	case samples.Crossover:
		err = s.sweep(ctx)
	case samples.Comparison:
		err = s.compare(ctx)
	case samples.Growth:
		err = s.grow(ctx)
	}
	if err != nil && !errors.Is(err, errOutOfTime) {
		return errors.Join(err, env.Recorder.Flush())
	}
	env.Recorder.End(job.Experiment, samples.End{Skipped: s.skipped})
	return env.Recorder.Flush()
}

// Results computes the results of experiments on one machine.
func Results(experiments []*samples.Experiment) *result.Run {
	run := &result.Run{Cutoffs: []result.Cutoff{}, Crossovers: []result.Crossover{}, Comparisons: []result.Comparison{}, Growths: []result.Growth{}}
	for _, e := range experiments {
		if r := e.Run; !r.Started.Before(run.Started) {
			run.CPU, run.Path, run.Go, run.Started, run.Seed = r.Machine.CPU, r.Machine.Path, r.Machine.Go, r.Started, r.Seed
			run.Caches = [3]int{r.Machine.L1, r.Machine.L2, r.Machine.L3}
		}
		switch e.Kind {
		case samples.Cutoff:
			run.Cutoffs = append(run.Cutoffs, Cutoff(e))
		case samples.Crossover:
			run.Crossovers = append(run.Crossovers, Crossover(e))
		case samples.Comparison:
			run.Comparisons = append(run.Comparisons, Comparison(e))
		case samples.Growth:
			run.Growths = append(run.Growths, Growth(e))
		}
	}
	return run
}

// settledWorth is the least worth of an experiment that needs no more time.
const settledWorth = 3

// worth ranks experiments by how much they established.
func worth(e *samples.Experiment) int {
	return worthAt(e, Results([]*samples.Experiment{e}).Summaries()[0].Status)
}

func worthAt(e *samples.Experiment, status result.Status) int {
	switch {
	case !e.Timed() && status != result.NoEffect:
		return 0
	case e.End == nil:
		return 1
	case status == result.OutOfTime || status == result.Crowded:
		return 2
	case len(e.End.Skipped) > 0:
		return settledWorth
	}
	return 4
}

// Stake returns what more time for an experiment is worth: 0 if it is settled, and
// else 1, or for a knob what it could still gain, in tolerances up to a few.
func Stake(e *samples.Experiment) float64 {
	const most = 2 // beyond which it says more of the noise than of the gain
	if e.Kind != samples.Cutoff {
		if worth(e) >= settledWorth {
			return 0
		}
		return 1
	}
	r, regret := cutoffAndRegret(e)
	if worthAt(e, r.Status) >= settledWorth || e.End != nil && r.Status == result.Crowded {
		return 0
	}
	return min(max(regret/tolerance, 1), most)
}

// Current returns the experiment that stands for each kind and name, in the
// order of their first appearance. That is the last one, unless it was cut short
// and that of an earlier run got further.
func Current(all []*samples.Experiment) []*samples.Experiment {
	var current []*samples.Experiment
	for _, e := range all {
		i := slices.IndexFunc(current, func(c *samples.Experiment) bool { return c.Kind == e.Kind && c.Name == e.Name })
		if i < 0 {
			current = append(current, e)
		} else if supersedes(e, current[i]) {
			current[i] = e
		}
	}
	return current
}

// supersedes reports whether a later experiment takes the place of one that is held.
func supersedes(later, held *samples.Experiment) bool {
	if worth(later) >= worth(held) {
		return true
	}
	// Within a run, an attempt goes on from the one before: from one that was unsettled,
	// or to recheck it.
	sameRun := later.Timed() && later.Run.Started.Equal(held.Run.Started)
	return sameRun && (worth(held) < settledWorth || rechecked(later) && later.End != nil)
}

// summarize returns the common part of a result that has settled nothing.
func summarize(e *samples.Experiment) result.Summary {
	d := result.Summary{Name: e.Name, Started: e.Run.Started, Unit: e.Unit, Leaves: e.Leaves, Status: result.OutOfTime, Sizes: []int{}}
	for _, s := range e.Stages {
		for _, r := range s.Rounds {
			d.Sizes = insert(d.Sizes, s.Cases[r.Case].Size)
			if input := s.Cases[r.Case].Input; input != "" {
				d.Inputs = insert(d.Inputs, input)
			}
		}
	}
	if e.End != nil {
		d.Skipped = e.End.Skipped
	}
	return d
}

// Ratio turns an interval of log times into one of times.
func Ratio(i stats.Interval) result.Ratio {
	return result.Ratio{Estimate: math.Exp(i.Estimate), Low: math.Exp(i.Low()), High: math.Exp(i.High())}
}
