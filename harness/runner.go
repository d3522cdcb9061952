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
	"sync"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/cpu/clock"
	"github.com/crossover/crossover/internal/measure/host"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/profile"
)

// A runner is the state of one run.
type runner struct {
	Options
	queue    []Experiment
	initial  Values
	run      *samples.Run
	earlier  []*samples.Experiment // in the folder
	latest   map[string]attempt    // this run's last at each experiment
	made     []*samples.Experiment
	crowded  func() bool
	recorder *samples.Recorder
	gc       *collector
	start    time.Duration
	reported time.Duration
}

// An attempt is the samples of one go at an experiment, and what more would be worth.
type attempt struct {
	*samples.Experiment
	stake float64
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
	return &runner{Options: opts, queue: queue, initial: maps.Clone(values), run: run, latest: map[string]attempt{}, start: clock.Now(), crowded: sync.OnceValue(crowded)}
}

func (r *runner) left() time.Duration { return r.Budget - (clock.Now() - r.start) }

// given returns the values that the named knobs have now.
func (r *runner) given(names []string) map[string]result.Value {
	given := map[string]result.Value{}
	for _, name := range names {
		if value, ok := r.Values[name]; ok {
			given[name] = result.Value(value)
		}
	}
	return given
}

// holds reports whether the named knobs still have those values.
func (r *runner) holds(given map[string]result.Value, names []string) bool {
	return maps.Equal(given, r.given(names))
}

// adopt notes an attempt, and passes what it concluded on to later experiments, if
// that stands.
func (r *runner) adopt(record *samples.Experiment) {
	r.latest[record.ID()] = attempt{record, search.Stake(record)}
	if record.Kind != samples.Cutoff {
		return
	}
	rivals := slices.DeleteFunc(slices.Clone(r.earlier), func(e *samples.Experiment) bool { return e.Name != record.Name })
	if c := search.Cutoff(record); c.Conclusive() && slices.Contains(search.Current(append(rivals, record)), record) {
		r.Values[c.Name] = int(c.Tuned)
	} else {
		r.Values[c.Name] = r.initial[c.Name] // an earlier attempt may have moved it
	}
}

// runOne makes an attempt at an experiment, and adopts it.
func (r *runner) runOne(ctx context.Context, e Experiment, allowance time.Duration) error {
	if !e.Threads {
		defer host.Pin()()
	}
	record := e.record
	record.Run, record.Given = r.run, r.given(e.After)
	if knob := record.Knob; e.Threads && knob != nil && knob.Switch {
		toThreads := *knob
		toThreads.Threads = true
		record.Knob, record.Crowded = &toThreads, r.crowded()
	}
	tries := len(slices.DeleteFunc(slices.Clone(r.made), func(made *samples.Experiment) bool { return made.ID() != record.ID() }))
	// An experiment's inputs do not depend on which others are in the run.
	name := fnv.New64a()
	_, _ = io.WriteString(name, record.ID()) // a hash takes any write
	job := e.job
	job.Experiment, job.Threads, record.Precision = &record, e.Threads, e.Precision
	job.Bench = e.bench(maps.Clone(r.Values), rand.New(rand.NewPCG(r.Seed+uint64(tries)<<32, name.Sum64())), r.gc)
	if job.Prior = r.prior(e); job.Recheck {
		record.Given = job.Prior.Given // as its search was made, whatever has moved since
	}
	r.made, r.reported = append(r.made, &record), 0
	done := len(r.latest)
	if _, again := r.latest[e.String()]; again {
		done--
	}
	err := search.Run(ctx, job, search.Env{
		Clock:    search.Clock{Now: clock.Now, Resolution: clock.Resolution()},
		Deadline: clock.Now() + allowance,
		Rand:     rand.New(rand.NewPCG(^r.Seed-uint64(tries), name.Sum64())),
		Recorder: r.recorder,
		Tick:     func() { r.report(e, done) },
	})
	if err != nil {
		return fmt.Errorf("%s: %w", record.Name, err)
	}
	r.adopt(&record)
	return nil
}

// prior returns rounds that an attempt can start from. Those under other values of the
// knobs below answer another question, but a recheck needs only their winner.
func (r *runner) prior(e Experiment) *samples.Experiment {
	if last, ok := r.latest[e.String()]; ok && last.Timed() && (e.job.Recheck || r.holds(last.Given, e.After)) {
		return last.Experiment
	}
	cutoff, ok := r.latest[(&samples.Experiment{Kind: samples.Cutoff, Name: e.TimingsFrom}).ID()]
	if ok && e.record.Kind == samples.Crossover && e.TimingsFrom != "" && r.holds(cutoff.Given, slices.Collect(maps.Keys(cutoff.Given))) {
		return search.Borrow(cutoff.Experiment, e.job.Cases)
	}
	return nil
}

func (r *runner) report(e Experiment, done int) {
	const interval = 100 * time.Millisecond
	if now := clock.Now(); r.Progress != nil && (r.reported == 0 || now-r.reported >= interval) {
		r.reported = now
		_ = r.recorder.Flush() // so that a kill loses little; an error shows again at the end
		r.Progress(Progress{e.String(), done, len(r.queue), now - r.start, r.Budget})
	}
}
