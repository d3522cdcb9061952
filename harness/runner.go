package harness

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/clock"
	"github.com/crossover/crossover/internal/pin"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/samples"
	"github.com/crossover/crossover/internal/search"
)

// A runner is the state of one run.
type runner struct {
	Options
	queue    []Experiment
	run      *samples.Run
	earlier  []*samples.Experiment          // in the folder
	latest   map[string]*samples.Experiment // this run's last attempt at each
	made     []*samples.Experiment
	recorder *samples.Recorder
	gc       *collector
	start    time.Duration
	reported time.Duration
}

func newRunner(opts Options, queue []Experiment) *runner {
	opts.Budget = cmp.Or(opts.Budget, defaultBudget)
	values := Values{}
	for _, e := range queue {
		if knob := e.record.Knob; knob != nil {
			values[e.record.Name] = int(knob.Default)
		}
	}
	maps.Copy(values, opts.Values)
	opts.Values = values
	run := &samples.Run{Version: samples.Version, Started: time.Now().UTC(), Seed: opts.Seed, Machine: profile.Host(), Plan: planDigest(queue, values)}
	return &runner{Options: opts, queue: queue, run: run, latest: map[string]*samples.Experiment{}, start: clock.Now()}
}

// runAll goes through the experiments, and then through those that are unsettled for
// as long as time remains. An attempt takes over the rounds of the one before.
func (r *runner) runAll(ctx context.Context, recorder *samples.Recorder) ([]*samples.Experiment, error) {
	const mostAttempts = 4
	r.recorder, r.gc = recorder, holdCollector()
	defer r.gc.release()
	waiting := slices.Clone(r.queue)
	for attempt := 0; len(waiting) > 0 && attempt < mostAttempts && (attempt == 0 || r.left() > r.Budget/50); attempt++ {
		for i, e := range waiting {
			if !r.settled(e) {
				if err := r.runOne(ctx, e, attempt, time.Duration(share(waiting[i:])*float64(r.left()))); err != nil {
					return nil, fmt.Errorf("%s: %w", e.record.Name, err)
				}
			}
			r.adopt(r.latest[e.String()])
		}
		waiting = slices.DeleteFunc(waiting, r.settled)
	}
	return r.made, nil
}

func (r *runner) left() time.Duration { return r.Budget - (clock.Now() - r.start) }

func (r *runner) settled(e Experiment) bool {
	return r.latest[e.String()] != nil && search.Settled(r.latest[e.String()])
}

// adopt passes what an attempt concluded on to later experiments, if it stands.
func (r *runner) adopt(record *samples.Experiment) {
	if record.Kind != samples.Cutoff {
		return
	}
	rivals := slices.DeleteFunc(slices.Clone(r.earlier), func(e *samples.Experiment) bool { return e.Name != record.Name })
	if c := search.Cutoff(record); c.Conclusive() && slices.Contains(search.Current(append(rivals, record)), record) {
		r.Values[c.Name] = int(c.Tuned)
	}
}

func (r *runner) runOne(ctx context.Context, e Experiment, attempt int, allowance time.Duration) error {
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
	_, _ = io.WriteString(name, record.ID()) // a hash takes any write
	job := e.job
	job.Experiment, record.Precision = &record, e.Precision
	job.Bench = e.bench(maps.Clone(r.Values), rand.New(rand.NewPCG(r.Seed+uint64(attempt)<<32, name.Sum64())), r.gc)
	// Rounds under other values of the knobs below answer another question.
	if prior := r.latest[e.String()]; prior != nil && prior.Timed() && maps.Equal(prior.Given, record.Given) {
		job.Prior = prior
	}
	r.latest[e.String()], r.made, r.reported = &record, append(r.made, &record), 0
	done := len(r.latest) - 1
	return search.Run(ctx, job, search.Env{
		Clock:    search.Clock{Now: clock.Now, Resolution: clock.Resolution()},
		Deadline: clock.Now() + allowance,
		Rand:     rand.New(rand.NewPCG(^r.Seed-uint64(attempt), name.Sum64())),
		Recorder: r.recorder,
		Tick:     func() { r.report(e, done) },
	})
}

func (r *runner) report(e Experiment, done int) {
	const interval = 100 * time.Millisecond
	if now := clock.Now(); r.Progress != nil && (r.reported == 0 || now-r.reported >= interval) {
		r.reported = now
		_ = r.recorder.Flush() // so that a kill loses little; an error shows again at the end
		r.Progress(Progress{e.String(), done, len(r.queue), now - r.start, r.Budget})
	}
}

// share returns the part of the remaining time that the first of the remaining
// experiments may take. Most settle long before that, so each may overdraw.
func share(remaining []Experiment) float64 {
	const overdraft = 1.5
	own, others := overdraft*remaining[0].weight(), 0.0
	for _, e := range remaining[1:] {
		others += e.weight()
	}
	return own / (own + others)
}
