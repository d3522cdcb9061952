// Package try tells what some settings of Go would do to a module's benchmarks.
//
// [Run] builds the working tree as it is, and finds its benchmarks. Each variant then meets that plain build as a
// change meets its base in the gate: package match measures, and package verdict judges. The answer for a variant is
// the mean over all the benchmarks, so the runs go first to what narrows that, and only then to the rows.
//
// Short runs on many layouts give the mean. Whole runs on a few of those layouts correct it by how they differ from
// the short ones. Only a variable that changes what go env says gets a build of its own.
package try

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/present/table"
)

// DefaultBudget is that of one variant.
const DefaultBudget = 3 * time.Minute

// Options say what to try. Their Budget is for all but the builds.
type Options struct {
	driver.Options
	verdict.Rules
	With []Settings

	PGO    bool   // try a build with a profile of the benchmarks too
	PGOOut string // the file to keep that in, if any
}

// A session is the state of one run.
type session struct {
	Options
	log       io.Writer
	workspace *build.Workspace
	plain     build.Tree
	variables map[string]string // that the go command knows

	suites []*suite
	leaves []leaf

	clock    func() time.Duration
	building time.Duration
}

func (s *session) say(message string) { table.PlainLines(s.log, message) }

func (s *session) warn(message string) { s.say("warning: " + message) }

// build does some work that the budget does not cover.
func (s *session) build(work func() error) error {
	start := s.clock()
	defer func() { s.building += s.clock() - start }()
	return work()
}

func (s *session) end() race.Deadline {
	return race.Deadline{Now: func() time.Duration { return s.clock() - s.building }, At: s.Budget}
}

// Run tries each variant. If ctx ends, or no variant could be measured, it returns what there is and an error too.
// Progress and warnings go to log.
func Run(ctx context.Context, o Options, log io.Writer) (*Result, error) {
	if err := checkProfileFile(o.PGOOut); err != nil {
		return nil, err
	}
	o.Skip = o.SkipPattern
	workspace, err := o.NewWorkspace(ctx)
	if err != nil {
		return nil, err
	}
	defer workspace.Close()
	s := &session{Options: o, log: log, workspace: workspace, clock: child.NewClock()}
	if err := s.build(func() error { return s.buildPlain(ctx) }); err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	variants := s.variants()
	if err := s.find(ctx, len(variants)); err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	result := s.newResult()
	for i, v := range variants {
		outcome := s.try(ctx, v, 1/float64(len(variants)-i))
		if ctx.Err() != nil {
			return result, ctx.Err()
		}
		result.Variants = append(result.Variants, outcome)
	}
	return result, result.failure()
}

// try gives a variant its share of the time that is left. A failure of any kind is its outcome.
func (s *session) try(ctx context.Context, v *variant, share float64) *Outcome {
	defer v.remove(s.workspace)
	outcome := newOutcome(v)
	err := s.prepare(ctx, v)
	if err == nil {
		s.say("measuring " + v.Text)
		err = s.measure(ctx, v, outcome, s.end().Share(share))
	}
	if err != nil && ctx.Err() == nil {
		outcome.Error = err.Error()
		s.warn(fmt.Sprintf("%s %v", v.Text, err))
	}
	return outcome
}

var errNoVariant = errors.New("no variant could be measured")
