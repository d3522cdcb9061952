// Package driver runs the benchmarks of test binaries. It returns what it observed or an error, and judges nothing.
//
// A leaf is a benchmark or sub-benchmark that reports a result. [Options.DiscoverAll] finds the leaves.
//
// [Driver.Sample] takes the observations that package record describes. Each run is an ordinary process with a fixed
// count of iterations, in which the collector is on and nothing is trimmed. One after the other, two such runs of the
// same binary differ by 15% on a shared machine. So the two sides run at once on one core, with turns of a fraction of
// a millisecond, and each is charged its own processor time. That leaves about 2% for a short run and 1% for a whole
// one. Every core has a pair of its own. Only what a shared core cannot show is run alone.
//
// The same call traces a benchmark, to tell whether it reaches anything that a change affects.
//
// Two things use the agent's slices in the place of ordinary runs: [Driver.Profile], which must leave out set-up, and
// a [Rotation], which gives many values of a variable their turns in one process.
package driver

import (
	"context"
	"fmt"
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

// NewWorkspace checks the pattern of benchmarks, and makes the workspace to build them in.
func (o Options) NewWorkspace(ctx context.Context) (*build.Workspace, error) {
	if _, err := pattern.ParseBench(o.Bench); err != nil {
		return nil, fmt.Errorf("--bench: %w", err)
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
}

// IsAloneOnly reports whether it cannot be measured on a shared core.
func (b *Benchmark) IsAloneOnly() bool { return b.remedy.alone || !b.Pair.HasAgent() }

// A Request asks for one observation, or for a trace.
type Request struct {
	Benchmark *Benchmark
	record.Kind
	Layout int

	// Trace asks for a run of the side after the change under its traps, in the place of an observation.
	Trace bool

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
