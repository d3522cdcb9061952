// Package driver runs the benchmarks of test binaries. It returns what it observed or an error, and judges nothing.
//
// A leaf is a benchmark or sub-benchmark that reports a result. [Options.Discover] finds the leaves. The same
// process traces them and gives a first measure of their cost, since their set-up may be slow.
//
// [Driver.Sample] takes the observations that package record describes. Each run is an ordinary process with a fixed
// count of iterations, in which the collector is on and nothing is trimmed. One after the other, two such runs of the
// same binary differ by 15% on a shared machine. So the two sides run at once on one core, with turns of a fraction of
// a millisecond, and each is charged its own processor time. That leaves about 2% for a short run and 1% for a whole
// one. Every core has a pair of its own. Only what a shared core cannot show is run alone.
//
// The same call traces a benchmark, to tell whether it reaches anything that a change affects.
//
// [Driver.Compare] runs different benchmarks of one binary in the same way, any number at once. A [Heat] does so with
// one benchmark of many binaries.
//
// Two things use the agent's slices in the place of ordinary runs: [Driver.Profile], which must leave out set-up, and
// a [Rotation], which gives many values of a variable their turns in one process.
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
