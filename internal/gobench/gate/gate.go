// Package gate tells whether a change made a module's benchmarks slower, by running
// the test binaries from before and after it side by side.
//
// [Run] has four steps. It copies the base, and gives the copy the working tree's test files and
// testdata, so that the two sides differ only in the code under test. It then finds the benchmarks of
// each package. One that cannot run on the base's code falls back on the base's own version. One that
// only one side can run, or whose binaries are identical, gets its row at once, and one that runs no
// changed code needs only a screen. The rest are the cases of a race, in which the schedule picks the next
// visits, driver.Layouts makes them, and a benchmark stays open while any of its units is.
// Last, it profiles each regression for package cause, and saves every run for benchstat, with what
// [Rejudge] needs to reach the same verdicts. docs/gate.md has the user's view.
//
// A [History] runs the same race between any two commits, for package bisect.
package gate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/present/table"
)

// Options say what to compare, and how to judge it. With no Packages, it is all those below
// the current folder.
type Options struct {
	driver.Options
	verdict.Rules
	Base string // as for build.FindBase
	Out  string // the folder for the samples; a new temporary one if ""

	OwnBenchmarks bool // each side keeps its test files and testdata
	All           bool // every benchmark is timed in full, whatever it runs
}

// A gate is the state of one run.
type gate struct {
	Options
	log       io.Writer
	enough    func(verdict.Row) bool // as in a Question
	workspace *build.Workspace
	commit    string
	baseName  string // for messages, if it is not "the base"

	// The base, and the base with its own test inputs. They are one copy, unless the first has taken the
	// working tree's. The second is then made when it is needed.
	base, ownBase *checkout
	testInputs    []string // the paths of the test files and data that the change edits

	benchmarks []*benchmark  // that are timed
	untimed    []verdict.Row // of those that cannot be timed, or need not be
	skipped    []verdict.Row // of those that skip on both sides, which are shown only if there are no others
	failures   []error       // of benchmarks in the working tree
	passedOver []format.Key  // the benchmarks that a pattern or a rule leaves out
}

func (o Options) newWorkspace(ctx context.Context) (*build.Workspace, error) {
	o.Skip = o.SkipPattern
	return o.NewWorkspace(ctx)
}

// Run compares the working tree with the base. If a benchmark fails or hangs, it
// returns the rows of all, and an error too. Progress and warnings go to log.
func Run(ctx context.Context, o Options, log io.Writer) ([]verdict.Row, error) {
	start := time.Now()
	workspace, err := o.newWorkspace(ctx)
	if err != nil {
		return nil, err
	}
	defer workspace.Close()
	g := &gate{Options: o, log: log, workspace: workspace}
	defer g.closeBases()
	if err := g.openBase(ctx); err != nil {
		return nil, err
	}
	if err := checkOutFolder(o.Out); err != nil {
		return nil, err
	}
	if err := g.find(ctx); err != nil {
		return nil, err
	}
	if len(g.benchmarks)+len(g.untimed) == 0 {
		g.untimed = g.skipped
	}
	if len(g.benchmarks)+len(g.untimed) == 0 {
		return nil, g.nothingToRun()
	}
	layouts := driver.NewLayouts(o.Options)
	until := race.After(child.NewClock(), o.Budget)
	if err = g.race(ctx, layouts, layouts.Declared, until); err == nil {
		g.warnOfUnmatched()
		g.explain(ctx, layouts, min(max(until.Left(), leastExplainTime), mostExplainTime))
	}
	layouts.Close()
	if err := errors.Join(err, g.save(layouts.Declared)); err != nil { // the samples outlast an interruption
		return nil, err
	}

	const tenth = 100 * time.Millisecond
	fmt.Fprintf(log, "against %.12s: %v of measuring over %d layouts, %v in all%s\n",
		g.commit, layouts.Measured.Round(tenth), layouts.Count, time.Since(start).Round(tenth), g.shortfall())
	rows := g.rows()
	if len(rows) == 0 {
		return nil, errors.New("every unit of these benchmarks is skipped by a rule")
	}
	return rows, cmp.Or(ctx.Err(), errors.Join(g.failures...))
}

func (g *gate) nothingToRun() error {
	if slices.ContainsFunc(g.passedOver, g.Skips) {
		return fmt.Errorf("no benchmark in these packages matches %q and is not skipped by --skip or a rule", g.Bench)
	}
	return fmt.Errorf("no benchmark that runs matches %q in these packages", g.Bench)
}

func (g *gate) warnOfUnmatched() {
	keys := slices.Clone(g.passedOver)
	for _, b := range g.benchmarks {
		for _, unit := range b.Units {
			keys = append(keys, b.Key(unit))
		}
		if len(b.Units) == 0 {
			keys = append(keys, b.Key(""))
		}
	}
	for _, row := range slices.Concat(g.untimed, g.skipped) {
		keys = append(keys, format.Key{Package: row.Package, Name: row.Name})
	}
	for _, warning := range g.Unmatched(keys) {
		g.warn(warning)
	}
}

func (g *gate) rows() []verdict.Row {
	var rows []verdict.Row
	for _, b := range g.benchmarks {
		rows = append(rows, b.rows...)
	}
	return append(rows, g.untimed...)
}

// shortfall returns the end of the last line, for a run that has decided little.
func (g *gate) shortfall() string {
	const little = 0.1
	open := 0
	for _, b := range g.benchmarks {
		if !b.closed {
			open++
		}
	}
	if float64(open) <= little*float64(len(g.benchmarks)) {
		return ""
	}
	return fmt.Sprintf("; %d of %d benchmarks are undecided, so this run may have missed a regression",
		open, len(g.benchmarks))
}

func (g *gate) say(message string) { table.PlainLines(g.log, message) }

func (g *gate) warn(message string) { g.say("warning: " + message) }

var sideNames = [2]string{driver.Before: "the base", driver.After: "the working tree"}

// report makes a failure in the working tree an error of the run, and any other fault a
// warning, so that the change which mends a benchmark can pass.
func (g *gate) report(key format.Key, fault driver.Fault) {
	err := fmt.Errorf("in %s, %w", sideNames[fault.Side], fault.Named(key))
	if fault.Side == driver.After && !errors.Is(err, driver.ErrSkipped) {
		g.failures = append(g.failures, err)
	} else {
		g.warn(err.Error())
	}
}

// faultRow returns the row of a benchmark that one side cannot run.
func faultRow(key format.Key, fault driver.Fault) verdict.Row {
	what, _, _ := strings.Cut(fault.Err.Error(), ":")
	return verdict.NewRow(key, verdict.Undecided, what+" in "+sideNames[fault.Side])
}
