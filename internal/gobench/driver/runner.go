package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/format"
)

// A Runner runs benchmarks. Its errors read on from a benchmark's name: "fails: …".
type Runner struct {
	Timeout time.Duration // of one run of one benchmark
}

// ErrSkipped is the error of a benchmark that called Skip, or that TestMain did not run.
var ErrSkipped = errors.New("skipped")

// ErrHangs is the error of a benchmark that was stopped at its timeout.
var ErrHangs = errors.New("hangs")

var (
	errNoResult = errors.New("gave no result when it was run again: it skips, or its name varies")

	// Package testing may report no iterations, and exit with 0, before a panic is printed.
	errCutShort = errors.New("fails: a panic or a skip ended it before its last iteration")
)

// Iterations returns the benchtime of a run of n iterations.
func Iterations(n int) string { return strconv.Itoa(n) + "x" }

// Run runs one benchmark alone, for a benchtime such as "100x" or "10ms".
func (r Runner) Run(ctx context.Context, b *build.Binary, name, benchtime string) (format.Result, error) {
	result, _, err := r.runJob(ctx, b, job{name: name, benchtime: benchtime})
	return result, err
}

// Listen is Run for the sake of what the benchmark prints.
func (r Runner) Listen(ctx context.Context, b *build.Binary, name, benchtime string, prints Listener) error {
	_, _, err := r.runJob(ctx, b, job{name: name, benchtime: benchtime, prints: prints})
	return err
}

// Start runs a binary with no benchmark, to see whether it can run at all.
func (r Runner) Start(ctx context.Context, b *build.Binary) error {
	_, err := r.execute(ctx, b, job{benchtime: Iterations(1)}, "^$")
	return err
}

// A job says what a process runs.
type job struct {
	name      string // of the benchmark whose result is wanted, or "" for all
	company   string // the pattern of those that it runs among, if any
	benchtime string
	env       []string
	starts    func(name string) // as in a Visit
	prints    Listener
}

// runJob returns the result of a job's benchmark, and all the output.
func (r Runner) runJob(ctx context.Context, b *build.Binary, j job) (format.Result, *transcript, error) {
	output, err := r.execute(ctx, b, j, cmp.Or(j.company, exactly(j.name)))
	results := output.results[j.name]
	switch {
	case err != nil && (j.company == "" || len(results) == 0): // another's failure is reported as its own
		return format.Result{}, nil, err
	case len(results) == 0:
		return format.Result{}, nil, errNoResult
	}
	result := results[len(results)-1]
	if result.Iterations == 0 {
		return format.Result{}, nil, errCutShort
	}
	return result, output, nil
}

func benchArgs(pattern, benchtime string) []string {
	return []string{"-test.run=^$", "-test.bench=" + pattern, "-test.benchtime=" + benchtime, "-test.benchmem"}
}

// execute runs the benchmarks that match a pattern, and returns what the binary printed, even if it fails.
func (r Runner) execute(ctx context.Context, b *build.Binary, j job, pattern string) (*transcript, error) {
	running, args := j.name, benchArgs(pattern, j.benchtime)
	if j.name == "" || j.company != "" {
		running, args = "", append(args, framedFlag)
	}
	for {
		output, stops := newTranscript(running), child.Stops()
		err := r.executeOnce(ctx, b, j, output, args)
		if child.Stops() == stops {
			return output, err
		}
	}
}

func (r Runner) executeOnce(ctx context.Context, b *build.Binary, j job, output *transcript, args []string) error {
	limited, renew, cancel := child.WithTimeout(ctx, r.Timeout)
	defer cancel()
	output.progress = func(name string) {
		if renew(); j.starts != nil {
			j.starts(name)
		}
	}
	output.prints = j.prints
	cmd := b.Command(limited, args...)
	cmd.Stdout, cmd.Stderr = output, output
	cmd.Env = append(cmd.Env, j.env...)
	start := time.Now()
	err := cmd.Run()
	output.total, output.peakMemory = time.Since(start), cmd.PeakMemory()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil && limited.Err() != nil:
		return fmt.Errorf("%w: it was stopped after %v; see --timeout", ErrHangs, r.Timeout)
	case err != nil || len(output.failed) > 0: // a failed benchmark does not always fail its process
		return fmt.Errorf("fails:\n%s", cmp.Or(b.WithUsersPaths(output.excerpt()), fmt.Sprint(err)))
	}
	return nil
}
