// Package gate tells whether a change made a module's benchmarks slower, by running
// the test binaries from before and after it side by side.
//
// [Run] has three steps. It finds the benchmarks of the base and of the working tree; one
// that only one side can run, or whose binaries are identical, gets its row at once. The
// rest are the cases of a race, in which driver.Layouts takes the rounds, and the rule judges
// each unit of each benchmark, and goes on with a benchmark while any of its units is open.
// Last, it saves every run for benchstat. docs/gate.md has the user's view.
package gate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// Options say what to compare, and how to judge it. With no Packages, it is all those below
// the current folder.
type Options struct {
	driver.Options
	verdict.Rules
	Base string // a git ref
	Out  string // the folder for the samples; a new temporary one if ""
}

// A gate is the state of one run.
type gate struct {
	Options
	log   io.Writer
	trees driver.Trees

	benchmarks []*benchmark  // that are timed
	untimed    []verdict.Row // of those that cannot be timed, or need not be
	failures   []error       // of benchmarks in the working tree
}

// Run compares the working tree with the base. If a benchmark fails or hangs, it
// returns the rows of all, and an error too. Progress and warnings go to log.
func Run(ctx context.Context, o Options, log io.Writer) ([]verdict.Row, error) {
	start := time.Now()
	workspace, err := o.NewWorkspace(ctx)
	if err != nil {
		return nil, err
	}
	defer workspace.Close()
	base, err := workspace.BaseTree(ctx, o.Base)
	if err != nil {
		return nil, err
	}
	if err := checkOutFolder(o.Out); err != nil {
		return nil, err
	}

	g := &gate{Options: o, log: log, trees: driver.Trees{base, workspace.WorkingTree()}}
	if err := g.find(ctx); err != nil {
		return nil, err
	}
	if len(g.benchmarks) == 0 && len(g.untimed) == 0 {
		return nil, fmt.Errorf("no benchmark that runs matches %q in these packages", o.Bench)
	}
	layouts, err := g.race(ctx)
	if err := errors.Join(err, g.save()); err != nil { // the samples outlast an interruption
		return nil, err
	}

	const tenth = 100 * time.Millisecond
	fmt.Fprintf(log, "against %.12s: %v of measuring over %d layouts, %v in all\n",
		base.Commit, layouts.Measured.Round(tenth), layouts.Count, time.Since(start).Round(tenth))
	return g.rows(), errors.Join(g.failures...)
}

func (g *gate) rows() []verdict.Row {
	var rows []verdict.Row
	for _, b := range g.benchmarks {
		rows = append(rows, b.rows...)
	}
	return append(rows, g.untimed...)
}

// report makes a failure in the working tree an error of the run, and any other fault a
// warning, so that the change which mends a benchmark can pass.
func (g *gate) report(key format.Key, fault driver.Fault) {
	err := fmt.Errorf("in %s, %w", g.trees[fault.Side].Name, fault.Named(key))
	if fault.Side == driver.After && !errors.Is(err, driver.ErrSkipped) {
		g.failures = append(g.failures, err)
	} else {
		table.PlainLines(g.log, "warning: "+err.Error())
	}
}

// faultRow returns the row of a benchmark that one side cannot run.
func (g *gate) faultRow(key format.Key, fault driver.Fault) verdict.Row {
	what, _, _ := strings.Cut(fault.Err.Error(), ":")
	return verdict.NewRow(key, verdict.Undecided, what+" in "+g.trees[fault.Side].Name)
}
