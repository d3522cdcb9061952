package driver

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/pattern"
	"github.com/crossover/crossover/internal/gobench/record"
)

const (
	// DefaultSlice is the unit of the lengths of short runs and of slices.
	DefaultSlice = 4 * time.Millisecond

	// DefaultBenchtime is the length of a run of go test.
	DefaultBenchtime = time.Second
)

// Options say which benchmarks to run, and for how long.
type Options struct {
	Runner
	build.Settings
	Packages  []string // patterns, as for go list
	Bench     string   // as for go test -bench
	Budget    time.Duration
	Slice     time.Duration
	Benchtime time.Duration // of a whole run
}

// NewWorkspace checks the patterns of benchmarks, and makes the workspace to build them in.
func (o Options) NewWorkspace(ctx context.Context) (*build.Workspace, error) {
	if _, err := pattern.ParseBench(o.Bench); err != nil {
		return nil, fmt.Errorf("--bench: %w", err)
	}
	if _, err := pattern.ParseBench(o.SkipEverywhere); err != nil {
		return nil, fmt.Errorf("--skip: %w", err)
	}
	return build.NewWorkspace(ctx, o.Settings)
}

// A Benchmark is a leaf that both sides of a pair have.
type Benchmark struct {
	Pair    *build.Pair
	Name    string
	Procs   int           // if it runs on each of several numbers of processors
	Earlier []string      // the top-level benchmarks that go test would run before it
	Took    time.Duration // by one iteration and its set-up, when it was found
	Tracer  *Tracer       // nil if it cannot be traced

	remedy      remedy
	calibration calibration
	hasRun      atomic.Bool // in a process of its own
}

// slowStart is how long a benchmark must take for one iteration and its set-up, for that run to be worth keeping. A
// quicker one is better begun anew, in a process that no sibling has warmed.
const slowStart = 100 * time.Millisecond

// Begin takes in the runs that found a benchmark on each side. If they were slow, they start its calibration, and it
// returns them as its pre-scan.
func (b *Benchmark) Begin(found [2]Inventory, o Options) *record.Observation {
	a := attempt{runs: [2]run{found[record.Before].first[b.Name], found[record.After].first[b.Name]}}
	b.Took = max(a.runs[record.Before].took, a.runs[record.After].took)
	isOneIteration := a.runs[record.Before].Iterations == 1 && a.runs[record.After].Iterations == 1
	if b.Took < slowStart || !isOneIteration || b.Procs > 0 {
		return nil
	}
	a.took = 2 * b.Took
	_, isWhole := b.calibration.note(Request{Benchmark: b, Kind: record.Kind{Method: record.Shared}}, 1, a, o)
	return &record.Observation{
		Kind: record.Kind{Method: record.Alone, Whole: isWhole},
		Runs: [2]record.Run{a.runs[record.Before].Run, a.runs[record.After].Run},
	}
}

// IsAloneOnly reports whether it cannot be measured on a shared core.
func (b *Benchmark) IsAloneOnly() bool { return b.remedy.alone || !b.Pair.Support.SharedCore }

func (b *Benchmark) hasMeter() bool { return b.Pair.Support.Meter && !b.remedy.unmetered }

// A Request asks for one observation, or for a trace.
type Request struct {
	Benchmark *Benchmark
	record.Kind
	Layout int

	// Trace asks for a run of the side after the change under its traps, in the place of an observation. Its runs stop
	// growing once one reaches the change, unless ToEnd is set.
	Trace, ToEnd bool

	// Threads says that the benchmark is known to use them.
	Threads bool
}

// A Result answers a request. It is empty if there was no time for that.
type Result struct {
	Observation *record.Observation
	Trace       *Trace
	Fault       *Fault

	// Remedy says that the benchmark could not run as it was asked to, and what is done about that from now on.
	Remedy string
	Reason *Fault
}
