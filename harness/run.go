package harness

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/cpu/clock"
	"github.com/crossover/crossover/internal/measure/host"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/schedule"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/profile"
)

const defaultBudget = 10 * time.Second

// measuring keeps runs in one process from disturbing each other.
var measuring sync.Mutex

// Run makes the experiments, each after the knobs that it needs, and shares the budget among
// them. If ctx ends or a candidate fails, Run returns the error, and the samples taken so far
// stay in Options.Dir.
//
// While it runs, the garbage collector works only between timings.
func Run(ctx context.Context, opts Options, experiments ...Experiment) (*result.Run, error) {
	r := &runner{Options: opts}
	if err := r.plan(experiments); err != nil {
		return nil, fmt.Errorf("harness: %w", err)
	}
	measuring.Lock()
	defer measuring.Unlock()
	r.start = clock.Now()
	r.info = &samples.Run{
		Version: samples.Version,
		Started: time.Now().UTC(),
		Seed:    opts.Seed,
		Machine: profile.Host(),
		Plan:    planDigest(r.tasks, opts.Values),
	}
	measure := r.measureInFolder
	if opts.Dir == "" {
		measure = r.measureInMemory
	}
	records, err := measure(ctx)
	if err != nil {
		return nil, err
	}
	results := search.Results(records)
	results.Started = r.info.Started
	results.Seed = opts.Seed
	return results, nil
}

// A runner is the state of one run.
type runner struct {
	Options
	tasks []schedule.Task
	info  *samples.Run
	start time.Duration
	gc    *host.Collector // while it measures
}

// plan puts the experiments in order, or returns the caller's mistake.
func (r *runner) plan(experiments []Experiment) error {
	if r.Resume && r.Dir == "" {
		return errors.New("Resume needs a Dir") //nolint:staticcheck // it starts with the name of a field
	}
	if r.Budget < 0 {
		return fmt.Errorf("the budget is negative: %v", r.Budget)
	}
	r.Budget = cmp.Or(r.Budget, defaultBudget)
	var tasks []schedule.Task
	seen := map[string]bool{}
	for _, e := range experiments {
		switch {
		case e.err != nil:
			return fmt.Errorf("%s: %w", e.record.Name, e.err)
		case e.bench == nil:
			return errors.New("an Experiment must come from NewCutoff, NewCrossover, NewComparison or NewGrowth")
		case seen[e.String()]:
			return fmt.Errorf("two experiments are named %q", e.record.Name)
		}
		seen[e.String()] = true
		tasks = append(tasks, e.task(func() *host.Collector { return r.gc }))
	}
	var err error
	r.tasks, err = schedule.Order(tasks)
	return err
}

func (r *runner) measureInMemory(ctx context.Context) ([]*samples.Experiment, error) {
	return r.measure(ctx, nil, func(*samples.Experiment) error { return nil })
}

func (r *runner) measureInFolder(ctx context.Context) ([]*samples.Experiment, error) {
	unlock, err := samples.Lock(r.Dir)
	if err != nil {
		return nil, err
	}
	defer unlock()
	log, err := samples.Open(r.Dir, r.info.Machine)
	if err != nil {
		return nil, err
	}
	r.info.Build = buildDigest()
	if r.Resume {
		r.info, err = runToResume(r.Dir, log.Earlier, r.info)
		if err != nil {
			return nil, errors.Join(err, log.Close())
		}
	}
	records, err := r.measure(ctx, log.Earlier, log.Save)
	if err != nil {
		return nil, errors.Join(err, log.Close())
	}
	return records, log.CloseWith(records)
}

// measure works through the tasks, and returns the records that stand, earlier ones too.
func (r *runner) measure(
	ctx context.Context, earlier []*samples.Experiment, save func(*samples.Experiment) error,
) ([]*samples.Experiment, error) {
	r.gc = host.HoldCollector()
	defer r.gc.Release()
	return schedule.New(r.tasks, schedule.Options{
		Host: schedule.Host{
			Now:        clock.Now,
			Resolution: clock.Resolution(),
			Sleep:      time.Sleep,
			Pin:        host.Pin,
			Contended:  host.Contended,
		},
		Info:     r.info,
		Budget:   r.Budget - (clock.Now() - r.start),
		Values:   r.Values,
		Earlier:  earlier,
		Save:     save,
		Progress: r.report,
	}).Run(ctx)
}

func (r *runner) report(experiment string, done, total int) {
	if r.Progress != nil {
		r.Progress(Progress{experiment, done, total, clock.Now() - r.start, r.Budget})
	}
}
