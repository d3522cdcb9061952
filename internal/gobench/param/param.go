// Package param tunes an integer in existing Go source by existing benchmarks.
//
// [Run] locates the declaration that the user names, and reads its current value. Each other
// value is a candidate, built from an edited tree so that no source is touched.
//
// The search has three stages, each a call of race.Run. A coarse race takes values across
// the whole range. A fine race takes those that still contend, and new ones among them. In
// both, each value has one link layout, so an accident of alignment can pick the leader. The
// confirmation therefore sets the leader against the current value on new samples and many
// layouts, and only a leader that wins there becomes the best value in the [Result].
package param

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
)

// Options say what to tune. Packages hold the benchmarks; if there are none, In does.
type Options struct {
	driver.Options
	In     string // the package that declares the knob
	Name   string // IDENT, FILE:IDENT or FILE:LINE
	Values Values
	Write  bool // put the best value in the source
}

// A tuner is the state of one run.
type tuner struct {
	Options
	workspace *build.Workspace
	log       io.Writer
	clock     func() time.Duration // since the start

	home       build.Package // that declares the knob
	decl       declaration
	packages   []build.Package // that hold the benchmarks
	benchmarks []benchmark

	binaries  map[int][]*build.Binary // by value and package; nil for a value that was dropped
	dropped   []Dropped
	buildTime time.Duration // of the latest value
}

// Run finds the best value. If that cannot be written, it returns the result
// and an error too. Progress and warnings go to log.
func Run(ctx context.Context, o Options, log io.Writer) (*Result, error) {
	t := &tuner{Options: o, log: log, clock: child.NewClock(), binaries: map[int][]*build.Binary{}}
	workspace, err := o.NewWorkspace(ctx)
	if err != nil {
		return nil, err
	}
	defer workspace.Close()
	t.workspace = workspace

	if err := t.locate(ctx); err != nil {
		return nil, err
	}
	if err := t.findBenchmarks(ctx); err != nil {
		return nil, err
	}
	r, err := t.search(ctx)
	if err != nil {
		return nil, err
	}
	if o.Write && r.Best != r.Current {
		err = t.testAndWrite(ctx, r.Best)
		r.Written = err == nil
	}
	return r, err
}

// testAndWrite puts a value in the source, if the tests pass with it.
func (t *tuner) testAndWrite(ctx context.Context, value int) error {
	fmt.Fprintf(t.log, "testing %s with %s\n", t.home.ImportPath, t.decl.setTo(value))
	tree, err := t.tree(value)
	if err != nil {
		return err
	}
	paths := []string{t.home.ImportPath}
	for _, p := range t.packages {
		paths = append(paths, p.ImportPath)
	}
	if err := tree.Test(ctx, paths...); err != nil {
		return fmt.Errorf("the tests fail with %s, so nothing was written:\n%w", t.decl.setTo(value), err)
	}
	return t.decl.write(value)
}
