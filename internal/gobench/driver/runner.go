package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"golang.org/x/perf/benchfmt"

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

var (
	errHangs    = errors.New("hangs")
	errNoResult = errors.New("gave no result when it was run again: it skips, or its name varies")

	// Package testing may report no iterations, and exit with 0, before a panic is printed.
	errCutShort = errors.New("fails: a panic or a skip ended it before its last iteration")
)

// Iterations returns the benchtime of a run of n iterations.
func Iterations(n int) string { return strconv.Itoa(n) + "x" }

// Run runs one benchmark alone, for a benchtime such as "100x" or "10ms".
func (r Runner) Run(ctx context.Context, b *build.Binary, name, benchtime string) (format.Result, error) {
	result, _, err := r.runWith(ctx, b, name, "", benchtime)
	return result, err
}

// runWith is Run, but among all that the pattern of a company selects, if there is one. It also returns
// what the output declares of its units.
func (r Runner) runWith(
	ctx context.Context, b *build.Binary, name, company, benchtime string,
) (format.Result, benchfmt.UnitMetadataMap, error) {
	running, args := name, benchArgs(exactly(name), benchtime)
	if company != "" {
		running, args = "", append(benchArgs(company, benchtime), framedFlag)
	}
	output, err := r.execute(ctx, b, running, args...)
	results := output.results[name]
	switch {
	case err != nil && (company == "" || len(results) == 0): // another's failure is reported as its own
		return format.Result{}, nil, err
	case len(results) == 0:
		return format.Result{}, nil, errNoResult
	}
	result := results[len(results)-1]
	if result.Iterations == 0 {
		return format.Result{}, nil, errCutShort
	}
	return result, output.declared, nil
}

func benchArgs(pattern, benchtime string) []string {
	return []string{"-test.run=^$", "-test.bench=" + pattern, "-test.benchtime=" + benchtime, "-test.benchmem"}
}

// execute runs a binary to its end, and returns what it printed, even if it fails. running is as
// for a transcript.
func (r Runner) execute(ctx context.Context, b *build.Binary, running string, args ...string) (*transcript, error) {
	for {
		output, stops := newTranscript(running), child.Stops()
		err := r.executeOnce(ctx, b, output, args)
		if child.Stops() == stops {
			return output, err
		}
	}
}

func (r Runner) executeOnce(ctx context.Context, b *build.Binary, output *transcript, args []string) error {
	limited, renew, cancel := child.WithTimeout(ctx, r.Timeout)
	defer cancel()
	output.progress = renew
	cmd := b.Command(limited, args...)
	cmd.Stdout, cmd.Stderr = output, output
	err := cmd.Run()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil && limited.Err() != nil:
		return fmt.Errorf("%w: it was stopped after %v; see --timeout", errHangs, r.Timeout)
	case err != nil || len(output.failed) > 0: // a failed benchmark does not always fail its process
		return fmt.Errorf("fails:\n%s", cmp.Or(b.WithUsersPaths(output.excerpt()), fmt.Sprint(err)))
	}
	return nil
}
