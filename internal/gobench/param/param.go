package param

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
)

// DefaultBudget is that of one job.
const DefaultBudget = time.Minute

// Options say how to tune, and where the results go.
type Options struct {
	driver.Options               // whose Packages and Bench each Job has its own of
	Rules          verdict.Rules // of the repository's gate

	Write bool   // put the best values in the source
	Out   string // a folder for the samples and the profile, if any
}

// A Job is some knobs of one package that are tuned together.
type Job struct {
	In        string // the package that declares the knobs
	Knobs     []Knob
	Packages  []string // that hold the benchmarks; if there are none, In does
	Bench     string
	Objective string // the unit to improve, or "" for the time
	Origin    string // where it was asked for, if not on the command line
	IsSettled bool   // it is not tuned, and only gives the other jobs its stored values
}

// A Knob is a number to tune, as the user gives it.
type Knob struct {
	Name   string // as for numbers.Source.Find
	Values string // LO:HI, LO:HI:STEP, pow2:LO:HI, A,B,C, or "" to move outward from the current value

	Stored *Stored // the value to beat, if that is not the source's
}

// Run does some jobs in order. Each has its share of the time that is left, and the best values of those before it. If
// those cannot be written or saved, it returns the results and an error too. Progress and warnings go to log.
func Run(ctx context.Context, o Options, jobs []Job, log io.Writer) ([]*Result, error) {
	s, err := newSession(ctx, o, log)
	if err != nil {
		return nil, err
	}
	defer s.workspace.Close()
	all, err := s.locateAll(ctx, jobs)
	if err != nil {
		return nil, err
	}
	out, err := openOutput(o.Out)
	if err != nil {
		return nil, err
	}
	defer out.close()

	var results []*Result
	tuners := slices.DeleteFunc(slices.Clone(all), func(t *tuner) bool { return t.job.IsSettled })
	for i, t := range tuners {
		until := s.end().Share(1 / float64(len(tuners)-i))
		t.shareOfBudget = 1 / float64(len(tuners))
		if err = t.tune(ctx, all, until); err != nil {
			err = t.job.placed(err)
			break
		}
		results = append(results, t.result())
	}
	done := tuners[:len(results)]
	if err == nil && o.Write {
		err = write(done, results)
	}
	return results, errors.Join(err, out.save(done))
}

// end returns the deadline of the whole run. The rest of the budget is for a round or a link under way.
func (s *session) end() race.Deadline {
	const usedShare = 0.97
	return race.Deadline{Now: s.clock, At: time.Duration(usedShare * float64(s.Budget))}
}

// tune does one job, among all those of the run.
func (t *tuner) tune(ctx context.Context, all []*tuner, until race.Deadline) error {
	const discoveryShare = 0.25
	defer t.removePrograms()
	if err := t.build(ctx, all); err != nil {
		return err
	}
	if err := t.discover(ctx, until.Share(discoveryShare)); err != nil {
		return err
	}
	if err := t.checkObjective(); err != nil {
		return err
	}
	if err := t.withinBudget(ctx, until, func(ctx context.Context) error { return t.search(ctx, until) }); err != nil {
		return err
	}
	t.warnOfLeftOut()
	if t.isAllDropped() {
		return errors.New("no value but the current one could be built and run")
	}
	return nil
}

// withinBudget cuts short whatever is under way soon after a deadline. Under --write the tests may finish.
func (s *session) withinBudget(ctx context.Context, until race.Deadline, work func(context.Context) error) error {
	if s.Write {
		return work(ctx)
	}
	slack := s.Budget - s.end().At
	limited, _, cancel := child.WithTimeout(ctx, max(until.Left()+slack, 0)*20/21) // it ends a tick late
	defer cancel()
	if err := work(limited); limited.Err() == nil {
		return err
	}
	return ctx.Err()
}

// write puts the best values in the source.
func write(tuners []*tuner, results []*Result) (err error) {
	for i, t := range tuners {
		if failed := slices.IndexFunc(t.dropped, drop.failsTests); failed >= 0 && t.winner() == nil {
			what := t.describe(t.dropped[failed].point)
			return t.job.placed(fmt.Errorf("the tests fail with %s, so nothing was written", what))
		}
		results[i].Written = t.winner() != nil
	}
	for i, t := range tuners {
		isFirstOfSource := slices.IndexFunc(tuners, func(other *tuner) bool { return other.source == t.source }) == i
		if isFirstOfSource && err == nil {
			err = t.source.Write(settledIn(t.source, tuners, nil))
		}
	}
	for _, r := range results {
		r.Written = r.Written && err == nil
	}
	return err
}
