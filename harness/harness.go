// Package harness finds cutoffs and crossovers on noisy machines.
//
// It compares only timings taken side by side, in short slices and in shuffled
// order, on fresh inputs of many sizes. It drops clear losers early, confirms
// the winner on new samples, and gives intervals that stay valid although it
// stops as soon as it knows the answer.
//
// Describe each question as an [Experiment], and pass them to [Run].
package harness

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/clock"
	"github.com/crossover/crossover/internal/pin"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/samples"
	"github.com/crossover/crossover/internal/search"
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
	if opts.Budget < 0 {
		return nil, fmt.Errorf("harness: the budget is negative: %v", opts.Budget)
	}
	queue, err := schedule(experiments)
	if err != nil {
		return nil, fmt.Errorf("harness: %w", err)
	}
	measuring.Lock()
	defer measuring.Unlock()
	r := newRunner(opts, queue)
	if opts.Dir == "" {
		made, err := r.runAll(ctx, samples.NewRecorder(io.Discard))
		if err != nil {
			return nil, err
		}
		return search.Results(made), nil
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
	r.earlier = log.Earlier
	made, err := r.runAll(ctx, log.Recorder)
	if err != nil {
		return nil, errors.Join(err, log.Close())
	}
	current := search.Current(append(log.Earlier, made...))
	if err := log.CloseWith(current); err != nil {
		return nil, err
	}
	results := search.Results(current)
	results.Started, results.Seed = r.run.Started, r.Seed
	return results, nil
}

// A runner is the state of one run.
type runner struct {
	Options
	queue    []Experiment
	run      *samples.Run
	earlier  []*samples.Experiment // in the folder
	start    time.Duration
	reported time.Duration
}

func newRunner(opts Options, queue []Experiment) *runner {
	opts.Budget = cmp.Or(opts.Budget, 10*time.Second)
	values := Values{}
	for _, e := range queue {
		if knob := e.record.Knob; knob != nil {
			values[e.record.Name] = int(knob.Default)
		}
	}
	maps.Copy(values, opts.Values)
	opts.Values = values
	run := &samples.Run{Version: samples.Version, Started: time.Now().UTC(), Seed: opts.Seed, Machine: profile.Host()}
	return &runner{Options: opts, queue: queue, run: run, start: clock.Now()}
}

func (r *runner) runAll(ctx context.Context, recorder *samples.Recorder) ([]*samples.Experiment, error) {
	gc := holdCollector()
	defer gc.release()
	var made []*samples.Experiment
	for i, e := range r.queue {
		record, err := r.runOne(ctx, i, recorder, gc)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", e.record.Name, err)
		}
		if record.Kind == samples.Cutoff && slices.Contains(search.Current(append(r.earlier, record)), record) {
			if c := search.Cutoff(record); c.Conclusive() {
				r.Values[c.Name] = int(c.Tuned)
			}
		}
		made = append(made, record)
	}
	return made, nil
}

func (r *runner) runOne(ctx context.Context, i int, recorder *samples.Recorder, gc *collector) (*samples.Experiment, error) {
	e := r.queue[i]
	if !e.Threads {
		defer pin.Goroutine()()
	}
	record := e.record
	record.Run, record.Given = r.run, map[string]result.Value{}
	for _, name := range e.After {
		if value, ok := r.Values[name]; ok {
			record.Given[name] = result.Value(value)
		}
	}
	// An experiment's inputs do not depend on which others are in the run.
	name := fnv.New64a()
	_, _ = io.WriteString(name, string(record.Kind)+" "+record.Name) // a hash takes any write
	job := e.job
	job.Experiment, job.Precision = &record, e.Precision
	job.Bench = e.bench(maps.Clone(r.Values), rand.New(rand.NewPCG(r.Seed, name.Sum64())), gc)

	now := clock.Now()
	r.reported = 0
	return &record, search.Run(ctx, job, search.Env{
		Clock:    search.Clock{Now: clock.Now, Resolution: clock.Resolution()},
		Deadline: now + time.Duration(share(r.queue[i:])*float64(r.Budget-(now-r.start))),
		Rand:     rand.New(rand.NewPCG(^r.Seed, name.Sum64())),
		Recorder: recorder,
		Tick:     func() { r.report(i) },
	})
}

func (r *runner) report(i int) {
	const interval = 100 * time.Millisecond
	if now := clock.Now(); r.Progress != nil && (r.reported == 0 || now-r.reported >= interval) {
		r.reported = now
		r.Progress(Progress{r.queue[i].String(), i, len(r.queue), now - r.start, r.Budget})
	}
}

// share returns the part of the remaining time that the first of the remaining
// experiments may take. Most settle long before that, so each may overdraw.
func share(remaining []Experiment) float64 {
	const overdraft = 3
	own, others := overdraft*remaining[0].weight(), 0.0
	for _, e := range remaining[1:] {
		others += e.weight()
	}
	return own / (own + others)
}
