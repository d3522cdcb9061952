package param

import (
	"context"
	"fmt"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/testsource"
	"github.com/crossover/crossover/internal/present/table"
)

// A benchmark is a leaf by which the values are judged.
type benchmark struct {
	pkg        int // an index into the tuner's packages
	name       string
	iterations int // in a run, with any value
}

// minRuns is about the fewest runs of a benchmark that finding and confirming a value take.
const minRuns = 300

// currentFault is the error of a benchmark that fails with the current value. That ends the
// run, since there is nothing to compare with.
func currentFault(err error) error { return fmt.Errorf("with the source as it is, %w", err) }

// findBenchmarks builds the source as it is, and sizes a run of each benchmark.
func (t *tuner) findBenchmarks(ctx context.Context) error {
	binaries, err := t.build(ctx, t.decl.value)
	if err != nil {
		return fmt.Errorf("the source as it is %w", err)
	}
	t.binaries[t.decl.value] = binaries
	for pkg, binary := range binaries {
		tests, err := testsource.Parse(t.packages[pkg].Dir, t.packages[pkg].TestFiles())
		if err != nil {
			return err
		}
		for _, top := range driver.Selected(tests.Benchmarks, t.Bench) {
			if err := t.addLeaves(ctx, pkg, binary, top); err != nil {
				return currentFault(err)
			}
		}
	}
	if len(t.benchmarks) == 0 {
		return fmt.Errorf("no benchmark that runs, and is quick enough for the budget, matches %q", t.Bench)
	}
	return nil
}

// addLeaves adds the leaves of a top-level benchmark that are quick enough for the budget.
func (t *tuner) addLeaves(ctx context.Context, pkg int, binary *build.Binary, top string) error {
	found := t.Discover(ctx, binary, top)
	if fault := found.Failure(top); fault != nil {
		if len(found.Leaves) == 0 {
			return fmt.Errorf("%s %w", top, fault)
		}
		warning := fmt.Sprintf("warning: using only the sub-benchmarks that ran, since %s %v", top, fault)
		table.PlainLines(t.log, warning)
	}
	for _, name := range found.Leaves {
		run, err := t.Run(ctx, binary, name, t.Slice.String())
		if err != nil {
			return fmt.Errorf("%s %w", name, err)
		}
		if op := time.Duration(run.Nanoseconds()); op > t.Budget/minRuns {
			ample := 2 * op * minRuns // with room for the builds, and for noise in op
			fmt.Fprintf(t.log, "warning: leaving out %s, which takes %v an op and needs a --budget of %v\n",
				table.Plain(name), op.Round(time.Millisecond), ample.Round(time.Second))
			continue
		}
		t.benchmarks = append(t.benchmarks, benchmark{pkg: pkg, name: name, iterations: run.Iterations})
	}
	return nil
}
