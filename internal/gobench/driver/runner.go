package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
)

// A Runner runs benchmarks. Its errors read on from a benchmark's name: "fails: …".
type Runner struct {
	Timeout time.Duration // of one process
}

// ErrSkipped is the error of a benchmark that called Skip.
var ErrSkipped = errors.New("skipped")

// Iterations returns the benchtime of a run of n iterations.
func Iterations(n int) string { return strconv.Itoa(n) + "x" }

// List returns the top-level benchmarks that a pattern for -test.bench could select.
func (r Runner) List(ctx context.Context, b *build.Binary, pattern string) ([]string, error) {
	out, err := r.execute(ctx, b, "-test.list=^Benchmark")
	if err != nil {
		return nil, fmt.Errorf("the test binary %w", err)
	}
	var names []string
	for _, name := range listedName.FindAllString(strings.ReplaceAll(string(out), "\r", ""), -1) {
		if len(narrow(pattern, name)) > 0 {
			names = append(names, name)
		}
	}
	return names, nil
}

// Discover runs a top-level benchmark for one iteration, and returns the names of
// its leaves that match the pattern. faults has those that fail or skip.
func (r Runner) Discover(
	ctx context.Context, b *build.Binary, top, pattern string,
) (leaves []string, faults map[string]error) {
	args := benchArgs(strings.Join(narrow(pattern, top), "|"), Iterations(1))
	out, runErr := r.execute(ctx, b, append(args, "-test.v")...)
	data, readErr := readResults(out)
	for _, key := range data.Keys {
		leaves = append(leaves, key.Name)
	}
	faults = map[string]error{}
	for _, m := range skippedName.FindAllSubmatch(out, -1) {
		faults[string(m[1])] = ErrSkipped
	}
	if err := cmp.Or(readErr, runErr); err != nil {
		faults[top] = err
	}
	return slices.Compact(leaves), faults
}

var errNoResult = errors.New("gave no result when it was run alone: it skips, or its name varies")

// Run runs one benchmark, for a benchtime such as "100x" or "10ms". It also returns what the
// output declares of its units.
func (r Runner) Run(
	ctx context.Context, b *build.Binary, name, benchtime string,
) (format.Result, benchfmt.UnitMetadataMap, error) {
	out, runErr := r.execute(ctx, b, benchArgs(exactly(name), benchtime)...)
	data, readErr := readResults(out)
	if err := cmp.Or(readErr, runErr); err != nil {
		return format.Result{}, nil, err
	}
	result := resultOf(data, name, 0)
	if len(result.Units) == 0 {
		return format.Result{}, nil, errNoResult
	}
	return result, data.Units, nil
}

func benchArgs(pattern, benchtime string) []string {
	return []string{
		"-test.run=^$",
		"-test.bench=" + pattern,
		"-test.benchtime=" + benchtime,
		"-test.benchmem",
		"-test.cpu=" + strconv.Itoa(runtime.GOMAXPROCS(0)),
	}
}

// execute runs a binary to its end, and returns what it printed, even if it fails.
func (r Runner) execute(ctx context.Context, b *build.Binary, args ...string) ([]byte, error) {
	limited, cancel := context.WithTimeout(ctx, r.Timeout)
	defer cancel()
	var out limitedBuffer
	cmd := build.Command(limited, b.Dir, b.Path, args...)
	cmd.Stdout, cmd.Stderr = &out, &out
	err := cmd.Run()
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil && limited.Err() != nil:
		return nil, fmt.Errorf("hangs: it was stopped after %v; see --timeout", r.Timeout)
	case err != nil || reportsFailure(out.data):
		text := headerLine.ReplaceAllString(string(out.data), "")
		return out.data, fmt.Errorf("fails:\n%s", cmp.Or(build.Tail(text), fmt.Sprint(err)))
	case noIterations.Match(out.data):
		return out.data, errors.New("fails: a panic or a skip ended it before its last iteration")
	}
	return out.data, nil
}
