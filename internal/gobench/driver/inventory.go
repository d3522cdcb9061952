package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
)

// An Inventory is what one top-level benchmark turned out to hold.
type Inventory struct {
	Leaves   []string
	Repeated []string         // the leaves that gave more than one result
	Omitted  []string         // the sub-benchmarks that a pattern leaves out, as far as is known
	Faults   map[string]error // of those that fail or skip, at any level
	Crashed  string           // the sub-benchmark in which the process failed, if any

	// Of the whole process.
	Total    time.Duration
	Declared benchfmt.UnitMetadataMap
	Trace    Trace // if it had traps

	first map[string]run // of each leaf, whose time is what it would take in a process of its own
}

var errSilent = fmt.Errorf("%w: it gave no result, as when TestMain ends early or hides the output", ErrSkipped)

// meterAll has the meter read every benchmark of a process, and tell of those that a pattern leaves out.
var meterAll = meterEnv(inside.Setting{Core: inside.AnyCore})

// A Visit says what else to learn from the process that finds the leaves of a benchmark.
type Visit struct {
	Benchtime string            // of each leaf; one iteration if it is ""
	Tracer    *Tracer           // whose binary is the one to run, if there is one
	Starts    func(name string) // if it is set, is called when a benchmark starts
	Prints    Listener          // may be nil
}

// Discover runs each selected leaf of a top-level benchmark for one iteration, in one process.
//
// A loop of b.Loop that is quick never ends so soon under go test. So one that fails each time gets more iterations.
func (o Options) Discover(ctx context.Context, b *build.Binary, top string, v Visit) Inventory {
	found := o.discoverOnce(ctx, b, top, v)
	if failure := found.Failure(top); failure == nil || errors.Is(failure, ErrHangs) || v.Benchtime != "" {
		return found
	}

	// On a busy machine, one wait for a core can outlast a single slice.
	const slicesOfRetry = 16
	longer := v
	longer.Benchtime = (slicesOfRetry * o.Slice).String()
	again := o.discoverOnce(ctx, b, top, longer)
	if again.Failure(top) == nil && o.discoverOnce(ctx, b, top, v).Failure(top) != nil {
		return again
	}
	// Traps in the source keep a function from being inlined, which a benchmark may check by its allocations.
	if v.Tracer != nil && v.Tracer.Binary.InSource {
		plain := o.Discover(ctx, b, top, Visit{Starts: v.Starts})
		if plain.Failure(top) == nil && o.discoverOnce(ctx, b, top, v).Failure(top) != nil {
			plain.Trace = found.Trace
			return plain.inDoubt()
		}
	}
	return found
}

// DiscoverAll is Discover for several, which get one process for as long as all goes well. Those that
// fail alone get another try, as for Rediscover.
func (o Options) DiscoverAll(ctx context.Context, b *build.Binary, all, tops []string) map[string]Inventory {
	found := map[string]Inventory{}
	if len(tops) > 1 {
		output, err := o.runAll(ctx, b, tops...)
		for _, top := range tops {
			v := inventoryOf(output, top)
			wasLast := err != nil && Top(output.running) == top
			if wasLast && errors.Is(err, ErrHangs) { // which is too dear to see again
				v.Faults[top] = err
				found[top] = v
			} else if !wasLast && !output.failed[top] && len(v.Leaves) > 0 && len(v.Faults) == 0 {
				found[top] = v
			}
		}
	}
	for _, top := range tops {
		if _, ok := found[top]; !ok {
			found[top] = o.Discover(ctx, b, top, Visit{})
		}
	}
	o.Rediscover(ctx, b, all, found)
	return found
}

func (o Options) discoverOnce(ctx context.Context, b *build.Binary, top string, v Visit) Inventory {
	j := job{benchtime: cmp.Or(v.Benchtime, Iterations(1)), env: meterAll, starts: v.Starts, prints: v.Prints}
	var output *transcript
	var err error
	var trace Trace
	if v.Tracer == nil {
		output, err = o.execute(ctx, b, j, within(o.Bench, top))
	} else {
		trace = v.Tracer.trace(func(trapped *build.Binary) {
			output, err = o.execute(ctx, trapped, j, within(o.Bench, top))
		})
	}
	if output == nil { // the log of the traps could not be made
		return o.discoverOnce(ctx, b, top, Visit{Benchtime: v.Benchtime, Starts: v.Starts}).inDoubt()
	}
	found := inventoryOf(output, top)
	found.Trace = trace
	for _, r := range found.first {
		found.Trace.IsInDoubt = found.Trace.IsInDoubt || r.hasChildren
	}
	switch {
	case err != nil:
		found.Faults[top] = err
		if strings.Contains(output.running, "/") && !found.Ran(output.running) {
			found.Crashed = output.running
		}
	case len(found.Leaves)+len(found.Faults)+len(found.Omitted) > 0:
	case output.running == "" || selectsWhole(o.Bench, top): // else the pattern may well match no leaf
		found.Faults[top] = errSilent
	}
	return found
}

func (v Inventory) inDoubt() Inventory {
	v.Trace.IsInDoubt = true
	return v
}

func (o Options) runAll(ctx context.Context, b *build.Binary, tops ...string) (*transcript, error) {
	return o.execute(ctx, b, job{benchtime: Iterations(1), env: meterAll}, within(o.Bench, tops...))
}

func inventoryOf(output *transcript, top string) Inventory {
	found := Inventory{Faults: map[string]error{}, first: map[string]run{}}
	found.Total, found.Declared = output.total, output.declared
	shared := output.total // start-up, and the set-up of those that have others below them
	for _, took := range output.took {
		shared -= took
	}
	for _, name := range output.names {
		if Top(name) == top {
			found.Leaves = append(found.Leaves, name)
			results := output.results[name]
			r := runOf(results[len(results)-1], 0)
			r.took = output.took[name] + max(shared, 0)
			found.first[name] = r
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
	output, err := o.runAll(ctx, b, tops[:last+1]...)
	for _, top := range tops[1 : last+1] {
		again := inventoryOf(output, top)
		mayHaveCrashed := err != nil && Top(output.running) == top
		if len(again.Leaves) > len(found[top].Leaves) && len(found[top].Faults) > 0 &&
			!output.failed[top] && !mayHaveCrashed {
			found[top] = again.inDoubt()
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

// Took returns about how long a process takes for one iteration of a leaf, with all its set-up.
func (v Inventory) Took(name string) time.Duration { return v.first[name].took }

// First returns what the one iteration of a leaf measured.
func (v Inventory) First(name string) format.Result { return v.first[name].Result }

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
