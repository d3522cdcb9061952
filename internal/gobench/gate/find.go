package gate

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/benchdata"
	"github.com/crossover/crossover/internal/gobench/gotest"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// find builds both sides of each package that has benchmarks, and enters those in
// the race.
func (r *Race) find(ctx context.Context) error {
	sides := map[string]*[2]*gotest.Package{}
	var missing [2][]error
	for side, tree := range r.Trees {
		packages, err := tree.List(ctx, r.Packages...)
		if err != nil {
			return fmt.Errorf("%s does not build:\n%w", sideNames[side], err)
		}
		for _, p := range packages {
			switch {
			case p.Error != nil && len(p.GoFiles)+len(p.TestGoFiles)+len(p.XTestGoFiles) == 0:
				missing[side] = append(missing[side], errors.New(p.Error.Err))
			case p.Error != nil && sides[p.ImportPath] != nil:
				// go list leaves out a file that it cannot read, and its benchmarks would pass for removed.
				return fmt.Errorf("%s does not build:\n%s", sideNames[side], p.Error.Err)
			case r.hasBenchmarks(side, p):
				if sides[p.ImportPath] == nil {
					sides[p.ImportPath] = new([2]*gotest.Package)
				}
				sides[p.ImportPath][side] = &p
			}
		}
	}
	// A package that only one side has was added or removed. One that neither has is a mistake.
	if len(missing[before]) > 0 && len(missing[after]) > 0 {
		return errors.Join(missing[after]...)
	}
	for _, path := range slices.Sorted(maps.Keys(sides)) {
		fmt.Fprintln(r.log, "building", table.Plain(path))
		if err := r.findIn(ctx, path, *sides[path]); err != nil {
			return err
		}
	}
	return nil
}

func (r *Race) folder(side int, p gotest.Package) string {
	if side == before && r.baseFolder != nil {
		return r.baseFolder(p.Dir)
	}
	return p.Dir
}

// hasBenchmarks spares building the many packages that have only tests.
func (r *Race) hasBenchmarks(side int, p gotest.Package) bool {
	return slices.ContainsFunc(slices.Concat(p.TestGoFiles, p.XTestGoFiles), func(name string) bool {
		text, err := os.ReadFile(filepath.Join(r.folder(side, p), name))
		return err != nil || bytes.Contains(text, []byte("Benchmark"))
	})
}

func (r *Race) findIn(ctx context.Context, path string, sides [2]*gotest.Package) error {
	binaries, err := r.build(ctx, sides, 0)
	defer remove(binaries)
	if err != nil {
		return err
	}
	identical := binaries[before] != nil && binaries[after] != nil && binaries[before].Same(binaries[after])
	var found [2]inventory
	for side, b := range binaries {
		if b == nil {
			continue
		}
		if found[side], err = r.inventory(ctx, b, identical); err != nil {
			return fmt.Errorf("%s of %s: %w", path, sideNames[side], err)
		}
	}
	var shared []string
	for _, name := range union(found) {
		key := benchdata.Key{Package: path, Name: name, Unit: timeUnit}
		faults := [2]error{found[before].faultOf(name), found[after].faultOf(name)}
		inBase, inWork := slices.Contains(found[before].leaves, name), slices.Contains(found[after].leaves, name)
		switch {
		case identical:
			row := verdict.NewRow(key, verdict.Unchanged, "identical binaries")
			row.Ratio, row.Low, row.High = 1, 1, 1
			r.settled = append(r.settled, row)
		case inBase && inWork:
			shared = append(shared, name)
		case errors.Is(faults[before], gotest.ErrSkipped) && errors.Is(faults[after], gotest.ErrSkipped):
			fmt.Fprintf(r.log, "warning: %s skips on both sides\n", table.Plain(path+"."+name))
		case faults[after] != nil:
			r.settled = append(r.settled, r.faulty(key, after, faults[after], found[after].faults[name] != nil))
		case faults[before] != nil:
			r.settled = append(r.settled, r.faulty(key, before, faults[before], found[before].faults[name] != nil))
		case inWork:
			r.settled = append(r.settled, verdict.NewRow(key, verdict.Added, ""))
		default:
			r.settled = append(r.settled, verdict.NewRow(key, verdict.Removed, ""))
		}
	}
	r.Enter(sides, shared)
	return nil
}

// An inventory is the benchmarks of one binary.
type inventory struct {
	leaves []string
	faults map[string]error
}

// inventory runs each benchmark once to find its leaves, or lists only the top level.
func (r *Race) inventory(ctx context.Context, b *gotest.Binary, topLevel bool) (inventory, error) {
	tops, err := r.List(ctx, b, r.Bench)
	if topLevel || err != nil {
		return inventory{leaves: tops}, err
	}
	found := inventory{faults: map[string]error{}}
	for _, top := range tops {
		leaves, faults := r.Discover(ctx, b, top, r.Bench)
		found.leaves = append(found.leaves, leaves...)
		maps.Copy(found.faults, faults)
	}
	return found, ctx.Err()
}

// faultOf returns why a benchmark did not run: its own fault, or one above it.
func (v inventory) faultOf(name string) error {
	for !slices.Contains(v.leaves, name) {
		end := strings.LastIndex(name, "/")
		if v.faults[name] != nil || end < 0 {
			return v.faults[name]
		}
		name = name[:end]
	}
	return nil
}

func union(found [2]inventory) (names []string) {
	seen := map[string]bool{}
	for _, v := range slices.Backward(found[:]) {
		for _, name := range slices.Concat(v.leaves, slices.Sorted(maps.Keys(v.faults))) {
			if !seen[name] {
				names, seen[name] = append(names, name), true
			}
		}
	}
	return names
}

// faulty returns the row of a benchmark that one side cannot run. If the fault is its
// own, it is reported: a failure in the working tree as an error, and anything else
// as a warning, so that the change which mends a benchmark can pass.
func (r *Race) faulty(key benchdata.Key, side int, fault error, own bool) verdict.Row {
	err := &Fault{side, fmt.Errorf("%s.%s %w", key.Package, key.Name, fault)}
	switch {
	case !own:
	case side == after && !errors.Is(fault, gotest.ErrSkipped):
		r.failures = append(r.failures, err)
	default:
		table.PlainLines(r.log, "warning: "+err.Error())
	}
	what, _, _ := strings.Cut(fault.Error(), ":")
	return verdict.NewRow(key, verdict.Undecided, what+" in "+sideNames[side])
}

// A Fault is a benchmark's failure on one side.
type Fault struct {
	side int
	Err  error
}

func (f *Fault) Error() string { return fmt.Sprintf("in %s, %v", sideNames[f.side], f.Err) }
func (f *Fault) Unwrap() error { return f.Err }
