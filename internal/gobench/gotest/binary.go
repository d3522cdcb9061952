package gotest

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/benchdata"
)

// A Binary is a test binary, and the folder that it runs in.
type Binary struct {
	Path, Dir string
}

// Remove deletes the binary.
func (b *Binary) Remove() { os.RemoveAll(filepath.Dir(b.Path)) }

// Same reports whether two binaries have the same bytes.
func (b *Binary) Same(other *Binary) bool {
	mine, err := os.ReadFile(b.Path)
	theirs, otherErr := os.ReadFile(other.Path)
	return err == nil && otherErr == nil && bytes.Equal(mine, theirs)
}

// A Runner runs benchmarks.
type Runner struct {
	Timeout time.Duration // of one process
}

// ErrSkipped is the error of a benchmark that called Skip.
var ErrSkipped = errors.New("skipped")

// failure marks a failed benchmark, which does not always fail its process.
const failure = "--- FAIL: Benchmark"

// noIterations is what package testing may report, and then exit with 0, before a
// panic is printed.
var noIterations = regexp.MustCompile(`(?m)^Benchmark\S*\s+0\s+NaN ns/op`)

// A limitedBuffer keeps the start and the end of what is written to it.
type limitedBuffer struct{ data []byte }

func (b *limitedBuffer) Write(p []byte) (int, error) {
	const half = 8 << 20
	if b.data = append(b.data, p...); len(b.data) > 3*half {
		b.data = append(b.data[:half], b.data[len(b.data)-half:]...)
	}
	return len(p), nil
}

func (r Runner) output(ctx context.Context, b *Binary, args ...string) ([]byte, error) {
	limited, cancel := context.WithTimeout(ctx, r.Timeout)
	defer cancel()
	var out limitedBuffer
	cmd := Command(limited, b.Dir, b.Path, args...)
	cmd.Stdout, cmd.Stderr = &out, &out
	switch err := cmd.Run(); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil && limited.Err() != nil:
		return nil, fmt.Errorf("hangs: it was stopped after %v; see --timeout", r.Timeout)
	case err != nil || bytes.Contains(out.data, []byte(failure)):
		text := regexp.MustCompile(`(?m)^(goos|goarch|pkg|cpu): .*\n`).ReplaceAllString(string(out.data), "")
		return out.data, fmt.Errorf("fails:\n%s", cmp.Or(Tail(text), fmt.Sprint(err)))
	case noIterations.Match(out.data):
		return out.data, errors.New("fails: a panic or a skip ended it before its last iteration")
	}
	return out.data, nil
}

// List returns the top-level benchmarks that a pattern for -test.bench could select.
func (r Runner) List(ctx context.Context, b *Binary, pattern string) ([]string, error) {
	out, err := r.output(ctx, b, "-test.list=^Benchmark")
	if err != nil {
		return nil, fmt.Errorf("the test binary %w", err)
	}
	names := regexp.MustCompile(`(?m)^Benchmark[\pL\pN_]*$`).FindAllString(strings.ReplaceAll(string(out), "\r", ""), -1)
	return slices.DeleteFunc(names, func(name string) bool { return len(narrow(pattern, name)) == 0 }), nil
}

// A Result is one run of a benchmark.
type Result struct {
	Iterations int
	Units      []string
	Values     map[string]float64
}

func benchArgs(pattern, benchtime string, more ...string) []string {
	return append(more,
		"-test.run=^$", "-test.bench="+pattern, "-test.benchtime="+benchtime, "-test.benchmem", "-test.cpu="+strconv.Itoa(runtime.GOMAXPROCS(0)))
}

// readResults returns the results in a binary's output, by name and unit alone.
func readResults(out []byte) (*benchdata.Data, error) {
	data, err := benchdata.Read("its output", bytes.NewReader(out))
	if err != nil {
		return &benchdata.Data{}, fmt.Errorf("fails: %w", err)
	}
	return data.Rename(func(key benchdata.Key) benchdata.Key {
		name := key.Name
		if procs := runtime.GOMAXPROCS(0); procs > 1 {
			name = strings.TrimSuffix(name, "-"+strconv.Itoa(procs))
		}
		data.Iterations[name] = data.Iterations[key.Name]
		return benchdata.Key{Name: name, Unit: key.Unit}
	}), nil
}

// resultOf returns one run of a benchmark, counting from 0.
func resultOf(data *benchdata.Data, name string, run int) Result {
	result := Result{Iterations: data.Iterations[name], Values: map[string]float64{}}
	for _, key := range data.Keys {
		if key.Name == name && run < len(data.Samples[key]) {
			result.Units, result.Values[key.Unit] = append(result.Units, key.Unit), data.Samples[key][run]
		}
	}
	return result
}

// bench runs the benchmarks that match a pattern, and returns their results by name.
func (r Runner) bench(ctx context.Context, b *Binary, pattern, benchtime string, more ...string) (*benchdata.Data, []byte, error) {
	out, runErr := r.output(ctx, b, benchArgs(pattern, benchtime, more...)...)
	data, err := readResults(out)
	return data, out, cmp.Or(err, runErr)
}

// Discover runs a top-level benchmark for one iteration, and returns the names of
// its leaves that match the pattern. faults has those that fail or skip.
func (r Runner) Discover(ctx context.Context, b *Binary, top, pattern string) (leaves []string, faults map[string]error) {
	data, out, err := r.bench(ctx, b, strings.Join(narrow(pattern, top), "|"), "1x", "-test.v")
	for _, key := range data.Keys {
		leaves = append(leaves, key.Name)
	}
	faults = map[string]error{}
	for _, m := range regexp.MustCompile(`--- SKIP: (Benchmark\S*)`).FindAllSubmatch(out, -1) {
		faults[string(m[1])] = ErrSkipped
	}
	if err != nil {
		faults[top] = err
	}
	return slices.Compact(leaves), faults
}

// Run runs one benchmark, for a benchtime such as "100x" or "10ms".
func (r Runner) Run(ctx context.Context, b *Binary, name, benchtime string) (Result, benchfmt.UnitMetadataMap, error) {
	data, _, err := r.bench(ctx, b, Exactly(name), benchtime)
	if err != nil {
		return Result{}, nil, err
	}
	result := resultOf(data, name, 0)
	if len(result.Units) == 0 {
		return Result{}, nil, errors.New("gave no result when it was run alone: it skips, or its name varies")
	}
	return result, data.Units, nil
}
