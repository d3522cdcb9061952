// Package driver runs the benchmarks of test binaries, for the gate and for param.
//
// # Words
//
// A leaf is a benchmark or sub-benchmark that reports a result. A slice is a few iterations of one, timed by the
// agent in its process. The two trees that are compared are the sides. A visit starts a process of each side,
// warms both, and has them run slices in turn on one core. It gives a [Pair]: one result for each side.
//
// # The pipeline
//
// [Options.DiscoverAll] finds the leaves, and [Options.Trace] finds which of them run some functions.
//
// [Layouts] makes the visits. The first to a benchmark finds its pace, and a later one checks whether an op's
// cost depends on N. Code alignment alone can move a benchmark by 10%, and more visits to the same two binaries
// only measure that accident more exactly. So the sides are linked in several layouts, and all the pairs of one
// layout make one observation. A benchmark that the agent cannot time runs apart: as go test would run it, in
// processes that stop each other between runs.
//
// [Layouts.Profile] runs one more time, under the profiler. A [Rotation] is for more than two arms, such as the
// values of a variable.
package driver

import (
	"context"
	"fmt"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/pattern"
)

// DefaultSlice is the unit of all lengths of time in this package. It is that of a run apart: short, so that
// little changes within a pair, but long beside the start of a process.
const DefaultSlice = 4 * time.Millisecond

// Options say which benchmarks to run, and for how long.
type Options struct {
	Runner
	build.Settings
	Packages []string // patterns, as for go list
	Bench    string   // as for go test -bench
	Budget   time.Duration
	Slice    time.Duration // of one run of a benchmark
}

// NewWorkspace checks the pattern of benchmarks, and makes the workspace to build them in.
func (o Options) NewWorkspace(ctx context.Context) (*build.Workspace, error) {
	if _, err := pattern.ParseBench(o.Bench); err != nil {
		return nil, fmt.Errorf("--bench: %w", err)
	}
	return build.NewWorkspace(ctx, o.Settings)
}
