package gate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/gotest"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/progress"
)

// A Race runs benchmarks from two trees in pairs, over many link layouts.
type Race struct {
	Options
	Trees [2]gotest.Tree // before and after

	log        io.Writer
	baseFolder func(dir string) string // in which the base's benchmarks run, if not their own
	entries    []*entry
	settled    []verdict.Row // without running
	failures   []error
	units      benchfmt.UnitMetadataMap
	pairs      int // in a layout
	layouts    int
	measured   time.Duration
}

// An entry is a package, and its benchmarks in the race.
type entry struct {
	sides      [2]*gotest.Package
	benchmarks []*benchmark
}

// NewRace returns a race with no trees and no benchmarks yet.
func NewRace(o Options, log io.Writer) *Race {
	return &Race{Options: o, log: log, pairs: pairsInLayout, units: benchfmt.UnitMetadataMap{}}
}

// Enter adds benchmarks that both sides of a package have.
func (r *Race) Enter(sides [2]*gotest.Package, names []string) {
	e := &entry{sides: sides}
	for _, name := range names {
		e.benchmarks = append(e.benchmarks, &benchmark{pkg: sides[after].ImportPath, name: name})
	}
	r.entries = append(r.entries, e)
}

func (r *Race) all() (all []*benchmark) {
	for _, e := range r.entries {
		all = append(all, e.benchmarks...)
	}
	return all
}

// build links the sides that exist, both at once. Each gets a layout of its own:
// with the same seed, a change that moves no function would share every accident of
// alignment, and one that moves any would share none.
func (r *Race) build(ctx context.Context, sides [2]*gotest.Package, layout int) (binaries [2]*gotest.Binary, _ error) {
	var errs [2]error
	var both sync.WaitGroup
	for side, p := range sides {
		if p == nil {
			continue
		}
		both.Go(func() {
			if binaries[side], errs[side] = r.Trees[side].Build(ctx, *p, layout*(1+side)); errs[side] != nil {
				errs[side] = fmt.Errorf("%s does not build:\n%w", sideNames[side], errs[side])
				return
			}
			binaries[side].Dir = r.folder(side, *p)
		})
	}
	both.Wait()
	return binaries, cmp.Or(ctx.Err(), errs[after], errs[before])
}

func remove(binaries [2]*gotest.Binary) {
	for _, b := range binaries {
		if b != nil {
			b.Remove()
		}
	}
}

// Measure links new layouts and runs the open benchmarks on them, until none is
// open or the budget ends. Nothing is built while anything is timed.
func (r *Race) Measure(ctx context.Context) error {
	start, display := time.Now(), progress.New(r.log)
	defer display.Close()
	deadline := start.Add(r.Budget)
	isOpen := func(b *benchmark) bool { return !b.closed }
	for slices.ContainsFunc(r.all(), isOpen) && time.Now().Before(deadline) {
		r.layouts++
		for _, e := range r.entries {
			if !slices.ContainsFunc(e.benchmarks, isOpen) || time.Now().After(deadline) {
				continue
			}
			all := r.all()
			display.Show(fmt.Sprint("benchmarks, on layouts up to ", (r.layouts+9)/10*10), len(slices.DeleteFunc(slices.Clone(all), isOpen)), len(all), time.Since(start), r.Budget)
			if err := r.measureLayout(ctx, e, deadline); err != nil {
				return err
			}
		}
		tests := r.tests()
		for _, b := range r.all() {
			b.judge(r.Rules, tests, r.units)
		}
	}
	return nil
}

func (r *Race) measureLayout(ctx context.Context, e *entry, deadline time.Time) error {
	binaries, err := r.build(ctx, e.sides, 1+rand.IntN(1<<28))
	defer remove(binaries)
	if err != nil {
		return err
	}
	defer func(start time.Time) { r.measured += time.Since(start) }(time.Now())
	for _, i := range rand.Perm(len(e.benchmarks)) {
		b := e.benchmarks[i]
		if b.closed || time.Now().After(deadline) {
			continue
		}
		pairs, side, err := r.takePairs(ctx, b, binaries, deadline)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			b.rows, b.closed = []verdict.Row{r.faulty(b.key(timeUnit), side, err, true)}, true
		}
		if len(pairs) > 0 {
			b.layouts = append(b.layouts, pairs)
		}
	}
	return nil
}

// tests returns how many rows could raise a false alarm.
func (r *Race) tests() (n int) {
	for _, b := range r.all() {
		n += b.tests()
	}
	return max(n, 1)
}

// Rows returns what is known so far.
func (r *Race) Rows() []verdict.Row {
	var rows []verdict.Row
	for _, b := range r.all() {
		if b.rows == nil {
			rows = append(rows, verdict.NewRow(b.key(timeUnit), verdict.Undecided, outOfTime))
		}
		rows = append(rows, b.rows...)
	}
	return append(rows, r.settled...)
}

// Failures returns the faults of benchmarks on the second side.
func (r *Race) Failures() error { return errors.Join(r.failures...) }
