// Package driver runs the benchmarks of test binaries, for the gate and for param.
//
// A [Runner] works with one binary: it discovers the leaves of the top-level benchmarks,
// which are the sub-benchmarks that report a result, and runs one leaf. It can also
// let two binaries alternate on a leaf. A run of each, back to back, is a [Pair].
//
// [Layouts] builds on that to compare two trees, called the sides, and is a source of rounds
// for package race. Code alignment alone can move a benchmark by 10%, and more pairs from
// the same two binaries only measure that accident more exactly. So each pass links both
// sides anew with their functions shuffled, and all the pairs of that layout make one round.
package driver

import (
	"context"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
)

// DefaultSlice is short, so that little changes within a pair, but long beside the
// start of a process.
const DefaultSlice = 4 * time.Millisecond

// Options say which benchmarks to run, and for how long.
type Options struct {
	Runner
	Packages []string // patterns, as for go list
	Bench    string   // as for go test -bench
	Tags     string
	Budget   time.Duration
	Slice    time.Duration // of one run of a benchmark
}

// NewWorkspace checks the pattern of benchmarks, and makes the workspace to build them in.
func (o Options) NewWorkspace(ctx context.Context) (*build.Workspace, error) {
	if err := checkPattern(o.Bench); err != nil {
		return nil, err
	}
	return build.NewWorkspace(ctx, o.Tags)
}
