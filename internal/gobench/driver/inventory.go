package driver

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
)

// An Inventory is what one top-level benchmark turned out to hold.
type Inventory struct {
	Leaves   []string
	Repeated []string         // the leaves that gave more than one result
	Omitted  []string         // the sub-benchmarks that a pattern leaves out, as far as is known
	Faults   map[string]error // of those that fail or skip, at any level

	Took map[string]time.Duration // by each leaf, with its set-up
}

var errSilent = fmt.Errorf("%w: it gave no result, as when TestMain ends early or hides the output", ErrSkipped)

// Discover runs each selected leaf of a top-level benchmark for one iteration. A loop of b.Loop that
// is quick never ends so soon under go test, so one that fails gets more.
func (o Options) Discover(ctx context.Context, b *build.Binary, top string) Inventory {
	found := o.DiscoverFor(ctx, b, top, Iterations(1))
	if failure := found.Failure(top); failure != nil && !errors.Is(failure, errHangs) {
		if again := o.DiscoverFor(ctx, b, top, o.Slice.String()); again.Failure(top) == nil {
			return again
		}
	}
	return found
}

// DiscoverAll is Discover for several, which get one process for as long as all goes well. Those that
// fail alone get another try, as for Rediscover.
func (o Options) DiscoverAll(ctx context.Context, b *build.Binary, all, tops []string) map[string]Inventory {
	found := map[string]Inventory{}
	if len(tops) > 1 {
		output, err := o.runAll(ctx, b, Iterations(1), tops...)
		for _, top := range tops {
			v := inventoryOf(output, top)
			wasLast := err != nil && Top(output.running) == top
			if wasLast && errors.Is(err, errHangs) { // which is too dear to see again
				v.Faults[top] = err
				found[top] = v
			} else if !wasLast && !output.failed[top] && len(v.Leaves) > 0 && len(v.Faults) == 0 {
				found[top] = v
			}
		}
	}
	for _, top := range tops {
		if _, ok := found[top]; !ok {
			found[top] = o.Discover(ctx, b, top)
		}
	}
	o.Rediscover(ctx, b, all, found)
	return found
}

// RunOnce runs some top-level benchmarks in one process, with one iteration for each leaf.
func (o Options) RunOnce(ctx context.Context, b *build.Binary, tops []string) error {
	_, err := o.runAll(ctx, b, Iterations(1), tops...)
	return err
}

// DiscoverFor is Discover with a benchtime such as "100x" or "10ms" for each leaf, and no second try.
func (o Options) DiscoverFor(ctx context.Context, b *build.Binary, top, benchtime string) Inventory {
	output, err := o.runAll(ctx, b, benchtime, top)
	found := inventoryOf(output, top)
	switch {
	case err != nil:
		found.Faults[top] = err
	case len(found.Leaves)+len(found.Faults)+len(found.Omitted) > 0:
	case output.running == "" || selectsWhole(o.Bench, top): // else the pattern may well match no leaf
		found.Faults[top] = errSilent
	}
	return found
}

func (o Options) runAll(ctx context.Context, b *build.Binary, benchtime string, tops ...string) (*transcript, error) {
	return o.execute(ctx, b, job{benchtime: benchtime}, within(o.Bench, tops...))
}

func inventoryOf(output *transcript, top string) Inventory {
	found := Inventory{Faults: map[string]error{}, Took: output.took}
	for _, name := range output.names {
		if Top(name) == top {
			found.Leaves = append(found.Leaves, name)
		}
		if Top(name) == top && len(output.results[name]) > 1 {
			found.Repeated = append(found.Repeated, name)
		}
	}
	for _, name := range output.omitted {
		if Top(name) == top {
			found.Omitted = append(found.Omitted, name)
		}
	}
	for _, name := range output.skipped {
		if Top(name) == top {
			found.Faults[name] = ErrSkipped
		}
	}
	return found
}

// Rediscover gives those that failed or skipped alone another try, in one process with the ones
// before them, as go test runs them. It mends what was found, which is by top-level benchmark.
func (o Options) Rediscover(ctx context.Context, b *build.Binary, tops []string, found map[string]Inventory) {
	last := len(tops) - 1
	for last > 0 && len(found[tops[last]].Faults) == 0 {
		last--
	}
	if last <= 0 {
		return
	}
	output, err := o.runAll(ctx, b, Iterations(1), tops[:last+1]...)
	for _, top := range tops[1 : last+1] {
		again := inventoryOf(output, top)
		mayHaveCrashed := err != nil && Top(output.running) == top
		if len(again.Leaves) > len(found[top].Leaves) && len(found[top].Faults) > 0 &&
			!output.failed[top] && !mayHaveCrashed {
			found[top] = again
		}
	}
}

// Failure returns why the top-level benchmark failed or hung, if it did.
func (v Inventory) Failure(top string) error {
	if errors.Is(v.Faults[top], ErrSkipped) {
		return nil
	}
	return v.Faults[top]
}

// Ran reports whether a leaf gave a result.
func (v Inventory) Ran(name string) bool { return slices.Contains(v.Leaves, name) }

// FaultOf returns why a benchmark did not run: its own fault, or one above it.
func (v Inventory) FaultOf(name string) error {
	for !v.Ran(name) {
		end := strings.LastIndex(name, "/")
		if v.Faults[name] != nil || end < 0 {
			return v.Faults[name]
		}
		name = name[:end]
	}
	return nil
}
