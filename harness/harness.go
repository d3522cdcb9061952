// Package harness finds cutoffs and crossovers on noisy machines.
//
// It compares only timings taken side by side, in short slices and in shuffled
// order, on fresh inputs of many sizes. It drops clear losers early, confirms
// the winner on new samples, and gives intervals that stay valid although it
// stops as soon as it knows the answer.
//
// Describe the inputs as a [Workload], and ask one of four questions: [Compare],
// [Crossover], [Cutoff] or [Cutoffs]. To share a budget among several, make an
// [Experiment] of each and pass them to [Run].
package harness

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// Options controls a run. The zero value is ready to use.
type Options struct {
	// Budget is the most time to take: 10 s if zero. A run ends sooner if
	// everything is settled.
	Budget time.Duration

	// Seed decides every input, and the order of the timings.
	Seed uint64

	// Values holds knobs that the experiments read but that are not tuned, or
	// not yet.
	Values Values

	// Dir, if set, is the folder that the samples are saved in. Experiments
	// there that this run does not repeat, or has too little time to repeat as
	// well, are kept, and are in its results.
	Dir string

	// Resume goes on with the last run in Dir, from its samples. That must be of the
	// same program, machine, seed and experiments.
	Resume bool

	// Progress, if set, is called between timings, about ten times a second.
	Progress func(Progress)
}

// Progress tells how far a run is.
type Progress struct {
	Experiment      string // a description of the one under way
	Done, Total     int    // experiments
	Elapsed, Budget time.Duration
}

// Values holds the value of each knob by name.
type Values map[string]int

// measuring keeps runs in one process from disturbing each other.
var measuring sync.Mutex

// Run makes the experiments, each after the knobs that it needs, and shares the
// budget among them. If ctx ends or a candidate fails, Run returns the error,
// and the samples taken so far stay in Options.Dir.
//
// While it runs, the garbage collector works only between timings.
func Run(ctx context.Context, opts Options, experiments ...Experiment) (*result.Run, error) {
	queue, err := check(opts, experiments)
	if err != nil {
		return nil, err
	}
	measuring.Lock()
	defer measuring.Unlock()
	r := newRunner(opts, queue)
	if opts.Dir == "" {
		if err := r.spend(ctx, samples.NewRecorder(io.Discard)); err != nil {
			return nil, err
		}
		return search.Results(search.Current(r.made)), nil
	}
	unlock, err := samples.Lock(opts.Dir)
	if err != nil {
		return nil, err
	}
	defer unlock()
	log, err := samples.Open(opts.Dir, r.run.Machine)
	if err != nil {
		return nil, err
	}
	r.earlier, r.run.Build = log.Earlier, buildDigest()
	if opts.Resume {
		err = r.resume()
	}
	if err == nil {
		err = r.spend(ctx, log.Recorder)
	}
	if err != nil {
		return nil, errors.Join(err, log.Close())
	}
	current := search.Current(append(log.Earlier, r.made...))
	if err := log.CloseWith(current); err != nil {
		return nil, err
	}
	results := search.Results(current)
	results.Started, results.Seed = r.run.Started, r.Seed
	return results, nil
}

const defaultBudget = 10 * time.Second

// check returns the experiments in the order to make them, or the caller's mistake.
func check(opts Options, experiments []Experiment) ([]Experiment, error) {
	if opts.Resume && opts.Dir == "" {
		return nil, errors.New("harness: Resume needs a Dir")
	}
	if opts.Budget < 0 {
		return nil, fmt.Errorf("harness: the budget is negative: %v", opts.Budget)
	}
	queue, err := schedule(experiments)
	if err != nil {
		return nil, fmt.Errorf("harness: %w", err)
	}
	return queue, nil
}
