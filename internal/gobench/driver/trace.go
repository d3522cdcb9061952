package driver

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/toolchain/trap"
)

// A Tracer has what it takes to trace the benchmarks of one pair.
type Tracer struct {
	// Binary is that of the side after the change. Up to the first affected function that either side enters, the two
	// do the same, so one side is enough. Only start-up can enter a function that no other calls; see [Runner.StartUp].
	Binary *build.Trapped

	// UsesChange reads package testing's log of the files that a run used.
	UsesChange func(b *build.Binary, log string) bool
}

// A Trace is what a process reached, on any goroutine and from its first instruction to its last.
type Trace struct {
	Functions []string // the affected ones that it entered
	IsInDoubt bool     // it started another program or used a changed file, or the traps failed
	IsWhole   bool     // it was as long as a whole run
}

// ReachesChange reports whether the change may have made any difference to the run.
func (t Trace) ReachesChange() bool { return len(t.Functions) > 0 || t.IsInDoubt }

// trace calls run with the binary, and with the files that it must inherit.
func (t *Tracer) trace(run func(*build.Binary, []*os.File)) (trace Trace) {
	var err error
	trace.Functions, err = withTraps(t.Binary, func(files []*os.File, log string) {
		binary := t.Binary.With("-test.testlogfile=" + log)
		run(binary, files)
		trace.IsInDoubt = t.UsesChange(binary, log)
	})
	trace.IsInDoubt = trace.IsInDoubt || err != nil
	return trace
}

func (d *Driver) trace(ctx context.Context, b *Benchmark, s setting) (a attempt, t Trace) {
	start := time.Now()
	t = b.Tracer.trace(func(binary *build.Binary, files []*os.File) {
		s.files = files
		a.runs[record.After], a.errs[record.After] = d.run(ctx, binary.On(b.Procs), s)
	})
	t.IsInDoubt = t.IsInDoubt || a.runs[record.After].hasChildren
	a.took = time.Since(start)
	return a, t
}

// StartUp runs a binary with no benchmark, and returns the functions with traps that it enters: in the initializers of
// its packages, and in TestMain.
func (r Runner) StartUp(ctx context.Context, b *build.Trapped) ([]string, error) {
	var failure error
	functions, err := withTraps(b, func(files []*os.File, _ string) {
		_, failure = r.execute(ctx, b.Binary, job{benchtime: Iterations(1), files: files}, "^$")
	})
	if failure != nil {
		return nil, failure
	}
	return functions, err
}

// withTraps calls run with the files that a binary with traps must inherit, and the name of one that it may write. It
// returns the functions that the binary has entered.
func withTraps(b *build.Trapped, run func(files []*os.File, scratch string)) ([]string, error) {
	log, err := os.CreateTemp(filepath.Dir(b.Path), "sprung")
	if err != nil {
		return nil, err
	}
	scratch := log.Name() + ".files"
	defer os.Remove(scratch)
	defer os.Remove(log.Name())
	defer log.Close()
	const firstInherited = 3 // after the standard input, output and error
	files := make([]*os.File, trap.Descriptor-firstInherited+1)
	files[len(files)-1] = log
	run(files, scratch)
	if _, err := log.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	sprung, err := io.ReadAll(log)
	if err != nil {
		return nil, err
	}
	return b.Entered(sprung)
}
