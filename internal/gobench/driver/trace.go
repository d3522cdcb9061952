package driver

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/record"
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

// trace calls run with the binary.
func (t *Tracer) trace(run func(*build.Binary)) (trace Trace) {
	entered, err := t.Binary.Run(func(binary *build.Binary, log string) {
		binary = binary.With("-test.testlogfile=" + log)
		run(binary)
		trace.IsInDoubt = t.UsesChange(binary, log)
	})
	trace.Functions = withoutProcesses(entered)
	trace.IsInDoubt = trace.IsInDoubt || err != nil || len(trace.Functions) < len(entered)
	return trace
}

// withoutProcesses leaves out the trap that tells of another process where the meter cannot. It is no change.
func withoutProcesses(functions []string) []string {
	return slices.DeleteFunc(slices.Clone(functions), func(name string) bool { return name == build.StartsProcess })
}

func (d *Driver) trace(ctx context.Context, b *Benchmark, s setting) (a attempt, t Trace) {
	start := time.Now()
	t = b.Tracer.trace(func(binary *build.Binary) {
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
	functions, err := b.Run(func(binary *build.Binary, _ string) {
		failure = r.Start(ctx, binary)
	})
	if failure != nil {
		return nil, fmt.Errorf("with traps, its binary %w", failure)
	}
	return withoutProcesses(functions), err
}

// SparingTracer returns a tracer with a trap on all that a pair's change affects, or nil if it cannot have one in its
// binary that would spare any benchmark. The sides must differ only in what is compiled.
func (r Runner) SparingTracer(ctx context.Context, p *build.Pair) *Tracer {
	if p.Doubt != nil || !p.Support.Traps {
		return nil
	}
	var trapped *build.Trapped
	for _, v := range p.Variants { // the side after the change is last
		var err error
		if trapped, err = v.Trap(func(function string) bool { return p.Affected[function] }); err != nil {
			return nil
		}
		if entered, err := r.StartUp(ctx, trapped); err != nil || len(entered) > 0 {
			return nil
		}
	}
	return &Tracer{Binary: trapped, UsesChange: func(*build.Binary, string) bool { return false }}
}
