package harness

import (
	"cmp"
	"context"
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

// A runner is the state of one run.
type runner struct {
	Options
	queue    []Experiment
	initial  Values
	run      *samples.Run
	earlier  []*samples.Experiment          // in the folder
	latest   map[string]*samples.Experiment // this run's last attempt at each
	made     []*samples.Experiment
	stakes   map[*samples.Experiment]float64
	adopted  map[*samples.Experiment]bool
	crowded  func() bool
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
	return &runner{
		Options: opts, queue: queue, initial: maps.Clone(values), run: run, start: clock.Now(), crowded: sync.OnceValue(crowded),
		latest: map[string]*samples.Experiment{}, stakes: map[*samples.Experiment]float64{}, adopted: map[*samples.Experiment]bool{},
	}
}

func (r *runner) runAll(ctx context.Context, recorder *samples.Recorder) ([]*samples.Experiment, error) {
	r.recorder, r.gc = recorder, holdCollector()
	defer r.gc.release()
	err := r.spend(ctx)
	return r.made, err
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

// adopt passes what an attempt concluded on to later experiments, if it stands.
func (r *runner) adopt(record *samples.Experiment) {
	if record.Kind != samples.Cutoff || r.adopted[record] {
		return
	}
	r.adopted[record] = true
	rivals := slices.DeleteFunc(slices.Clone(r.earlier), func(e *samples.Experiment) bool { return e.Name != record.Name })
	if c := search.Cutoff(record); c.Conclusive() && slices.Contains(search.Current(append(rivals, record)), record) {
		r.Values[c.Name] = int(c.Tuned)
	} else {
		r.Values[c.Name] = r.initial[c.Name] // an earlier attempt may have moved it
	}
}

func (r *runner) runOne(ctx context.Context, e Experiment, allowance time.Duration) error {
	if !e.Threads {
		defer pin.Goroutine()()
	}
	record := e.record
	record.Run, record.Given = r.run, r.given(e.After)
	if knob := record.Knob; e.Threads && knob != nil && knob.Switch {
		toThreads := *knob
		toThreads.Threads = true
		record.Knob, record.Crowded = &toThreads, r.crowded()
	}
	attempt := len(slices.DeleteFunc(slices.Clone(r.made), func(made *samples.Experiment) bool { return made.ID() != record.ID() }))
	// An experiment's inputs do not depend on which others are in the run.
	name := fnv.New64a()
	_, _ = io.WriteString(name, record.ID()) // a hash takes any write
	job := e.job
	job.Experiment, job.Threads, record.Precision = &record, e.Threads, e.Precision
	job.Bench = e.bench(maps.Clone(r.Values), rand.New(rand.NewPCG(r.Seed+uint64(attempt)<<32, name.Sum64())), r.gc)
	job.Prior = r.prior(e)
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

// prior returns rounds that an attempt can start from. Those under other values of the
// knobs below answer another question.
func (r *runner) prior(e Experiment) *samples.Experiment {
	if last := r.latest[e.String()]; last != nil && last.Timed() && (e.job.Recheck || r.holds(last.Given, e.After)) {
		return last
	}
	cutoff := r.latest[(&samples.Experiment{Kind: samples.Cutoff, Name: e.Switch}).ID()]
	if e.record.Kind == samples.Crossover && e.Switch != "" && cutoff != nil && r.holds(cutoff.Given, slices.Collect(maps.Keys(cutoff.Given))) {
		return search.Borrow(cutoff, e.job.Cases)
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
