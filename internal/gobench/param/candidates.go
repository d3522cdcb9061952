package param

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/gotest"
	"github.com/crossover/crossover/internal/present/table"
)

// A tuner is the state of one run.
type tuner struct {
	Options
	workspace  *gotest.Workspace
	log        io.Writer
	start      time.Time
	decl       declaration
	packages   []gotest.Package // that hold the benchmarks
	benchmarks []benchmark
	binaries   map[int][]*gotest.Binary // by value and package; nil for a value that was dropped
	dropped    []Dropped
	buildTime  time.Duration // of the latest value
}

type benchmark struct {
	pkg        int
	name       string
	iterations int
}

// at returns the moment when that share of the budget has passed.
func (t *tuner) at(share float64) time.Time {
	return t.start.Add(time.Duration(share * float64(t.Budget)))
}

func (t *tuner) build(ctx context.Context, value int) (binaries []*gotest.Binary, _ error) {
	fmt.Fprintf(t.log, "building %s = %d\n", t.decl.name, value)
	defer func(start time.Time) { t.buildTime = time.Since(start) }(time.Now())
	tree, err := t.tree(value)
	if err != nil {
		return nil, err
	}
	for _, p := range t.packages {
		b, err := tree.Build(ctx, p, 0)
		if err != nil {
			return nil, fmt.Errorf("does not compile:\n%w", err)
		}
		binaries = append(binaries, b)
	}
	return binaries, nil
}

// admit builds the values that are new, in order: at least the first few, and then more
// until time is up.
func (t *tuner) admit(ctx context.Context, values []int, atLeast int, until time.Time) error {
	for i, value := range values {
		if _, tried := t.binaries[value]; tried {
			continue
		}
		if i >= atLeast && time.Now().Add(t.buildTime).After(until) {
			break
		}
		binaries, err := t.build(ctx, value)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if t.binaries[value] = binaries; err != nil {
			t.drop(value, err)
		}
	}
	return nil
}

func (t *tuner) drop(value int, why error) {
	t.binaries[value] = nil
	t.dropped = append(t.dropped, Dropped{value, why.Error()})
	table.PlainLines(t.log, fmt.Sprintf("warning: dropping %s = %d: %v", t.decl.name, value, why))
}

// alive returns the values that are built and not dropped, in ascending order.
func (t *tuner) alive() (values []int) {
	for value, binaries := range t.binaries {
		if binaries != nil {
			values = append(values, value)
		}
	}
	slices.Sort(values)
	return values
}

// findBenchmarks builds the source as it is, and sizes a run of each benchmark.
func (t *tuner) findBenchmarks(ctx context.Context) (err error) {
	current, err := t.build(ctx, t.decl.value)
	if err != nil {
		return fmt.Errorf("the source as it is %w", err)
	}
	t.binaries[t.decl.value] = current
	for i, b := range current {
		tops, err := t.List(ctx, b, t.Bench)
		if err != nil {
			return err
		}
		for _, top := range tops {
			leaves, faults := t.Discover(ctx, b, top, t.Bench)
			if fault := faults[top]; fault != nil && len(leaves) == 0 && !errors.Is(fault, gotest.ErrSkipped) {
				return fmt.Errorf("with the source as it is, %s %w", top, fault)
			}
			for _, name := range leaves {
				if err := t.size(ctx, b, benchmark{pkg: i, name: name}); err != nil {
					return fmt.Errorf("with the source as it is, %s %w", name, err)
				}
			}
		}
	}
	if len(t.benchmarks) == 0 {
		return fmt.Errorf("no benchmark that runs, and is quick enough for the budget, matches %q", t.Bench)
	}
	return nil
}

func (t *tuner) size(ctx context.Context, binary *gotest.Binary, b benchmark) error {
	r, _, err := t.Run(ctx, binary, b.name, t.Slice.String())
	if err != nil {
		return err
	}
	const fewestRuns = 300 // that finding and confirming a value takes
	if op := time.Duration(r.Values[timeUnit] * 1e9); op > t.Budget/fewestRuns {
		fmt.Fprintf(t.log, "warning: leaving out %s, which takes %v an op and needs a --budget of %v\n",
			table.Plain(b.name), op.Round(time.Millisecond), (2 * op * fewestRuns).Round(time.Second))
		return nil
	}
	b.iterations = r.Iterations
	t.benchmarks = append(t.benchmarks, b)
	return nil
}
