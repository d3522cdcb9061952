// Package gate tells whether a change made a module's benchmarks slower, by running
// the test binaries from before and after it side by side. docs/gate.md explains how.
package gate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/crossover/crossover/internal/gobench/gitbase"
	"github.com/crossover/crossover/internal/gobench/gotest"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// Options say what to run, and for how long.
type Options struct {
	verdict.Rules
	gotest.Runner
	Base     string
	Packages []string // patterns; all below the current folder if there are none
	Bench    string   // as for go test -bench
	Tags     string
	Budget   time.Duration
	Slice    time.Duration // of one run of a benchmark
	Out      string        // the folder for the samples; a new temporary one if ""
}

// Workspace checks the pattern of benchmarks, and makes the workspace to build them in.
func (o Options) Workspace(ctx context.Context) (*gotest.Workspace, error) {
	if err := gotest.CheckPattern(o.Bench); err != nil {
		return nil, err
	}
	return gotest.NewWorkspace(ctx, o.Tags)
}

// DefaultSlice is short, so that little changes within a pair, but long beside the
// start of a process.
const DefaultSlice = 4 * time.Millisecond

// The two sides, as indexes.
const (
	before = 0
	after  = 1
)

var sideNames = [2]string{"the base", "the working tree"}

// Run compares the working tree with the base. If a benchmark fails or hangs, it
// returns the rows of all, and an error too. Progress and warnings go to log.
func Run(ctx context.Context, o Options, log io.Writer) ([]verdict.Row, error) {
	start := time.Now()
	w, err := o.Workspace(ctx)
	if err != nil {
		return nil, err
	}
	defer w.Close()
	base, err := gitbase.Export(ctx, o.Base, w.Temp)
	if err != nil {
		return nil, err
	}
	r := NewRace(o, log)
	if r.Trees[before], err = w.Tree(base.Overlay); err != nil {
		return nil, err
	}
	r.Trees[after], r.baseFolder = gotest.Tree{Workspace: w}, base.Folder
	if err := checkOut(o.Out); err != nil {
		return nil, err
	}
	if err := r.find(ctx); err != nil {
		return nil, err
	}
	if len(r.Rows()) == 0 && len(r.failures) == 0 {
		return nil, fmt.Errorf("no benchmark that runs matches %q in these packages", o.Bench)
	}
	err = r.Measure(ctx)
	if err = errors.Join(err, r.save(o.Out)); err != nil {
		return nil, err
	}
	fmt.Fprintf(log, "against %.12s: %v of measuring over %d layouts, %v in all\n", base.Commit,
		r.measured.Round(100*time.Millisecond), r.layouts, time.Since(start).Round(100*time.Millisecond))
	return r.Rows(), r.Failures()
}
