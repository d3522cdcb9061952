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

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// find builds both sides of each package that has benchmarks, and gives each of those a
// place in the race, or a row.
func (g *gate) find(ctx context.Context) error {
	byPath, err := g.listPackages(ctx)
	if err != nil {
		return err
	}
	for _, path := range slices.Sorted(maps.Keys(byPath)) {
		fmt.Fprintln(g.log, "building", table.Plain(path))
		if err := g.findIn(ctx, path, byPath[path]); err != nil {
			return err
		}
	}
	return nil
}

// listPackages returns the packages that may have benchmarks, by import path.
func (g *gate) listPackages(ctx context.Context) (map[string]driver.Packages, error) {
	byPath := map[string]driver.Packages{}
	var missing [2][]error
	for side, tree := range g.trees {
		packages, err := tree.List(ctx, g.Packages...)
		if err != nil {
			return nil, tree.BuildError(err)
		}
		for _, p := range packages {
			sides, inBase := byPath[p.ImportPath]
			hasFiles := len(p.GoFiles)+len(p.TestFiles()) > 0
			switch {
			case p.Error != nil && !hasFiles:
				missing[side] = append(missing[side], errors.New(p.Error.Err))
			case p.Error != nil && inBase:
				// go list leaves out a file that it cannot read, and its benchmarks would
				// pass for removed.
				return nil, tree.BuildError(errors.New(p.Error.Err))
			case mayHaveBenchmarks(tree, p):
				sides[side] = &p
				byPath[p.ImportPath] = sides
			}
		}
	}
	// A package that only one side has was added or removed. One that neither has is a mistake.
	if len(missing[driver.Before]) > 0 && len(missing[driver.After]) > 0 {
		return nil, errors.Join(missing[driver.After]...)
	}
	return byPath, nil
}

// mayHaveBenchmarks spares building the many packages that have only tests.
func mayHaveBenchmarks(tree build.Tree, p build.Package) bool {
	return slices.ContainsFunc(p.TestFiles(), func(name string) bool {
		text, err := os.ReadFile(filepath.Join(tree.Folder(p), name))
		return err != nil || bytes.Contains(text, []byte("Benchmark"))
	})
}

// findIn finds the benchmarks of one package.
func (g *gate) findIn(ctx context.Context, path string, packages driver.Packages) error {
	binaries, err := g.trees.Link(ctx, packages, build.PlainLayout)
	if err != nil {
		return err
	}
	defer binaries.Remove()
	identical := binaries.Identical()

	var found [2]inventory
	for side, binary := range binaries {
		if binary == nil {
			continue
		}
		found[side], err = g.takeInventory(ctx, binary, identical)
		if err != nil {
			return fmt.Errorf("%s of %s: %w", path, g.trees[side].Name, err)
		}
	}
	for _, name := range allNames(found[driver.After], found[driver.Before]) {
		key := format.Key{Package: path, Name: name, Unit: format.TimeUnit}
		switch {
		case identical:
			row := verdict.NewRow(key, verdict.Unchanged, "identical binaries")
			row.Ratio, row.Low, row.High = 1, 1, 1
			g.untimed = append(g.untimed, row)
		case found[driver.Before].ran(name) && found[driver.After].ran(name):
			shared := driver.Benchmark{Packages: packages, Name: name}
			g.benchmarks = append(g.benchmarks, &benchmark{Benchmark: shared})
		default:
			g.explainUnshared(key, found)
		}
	}
	return nil
}

// explainUnshared gives a row, or a warning, to a benchmark that did not run on both sides.
func (g *gate) explainUnshared(key format.Key, found [2]inventory) {
	skips := func(side int) bool { return errors.Is(found[side].faultOf(key.Name), driver.ErrSkipped) }
	if skips(driver.Before) && skips(driver.After) {
		fmt.Fprintf(g.log, "warning: %s skips on both sides\n", table.Plain(key.Package+"."+key.Name))
		return
	}
	for _, side := range []int{driver.After, driver.Before} {
		fault := driver.Fault{Side: side, Err: found[side].faultOf(key.Name)}
		if fault.Err == nil {
			continue
		}
		if found[side].faults[key.Name] != nil { // a parent's fault is reported with the parent
			g.report(key, fault)
		}
		g.untimed = append(g.untimed, g.faultRow(key, fault))
		return
	}
	change := verdict.Removed
	if found[driver.After].ran(key.Name) {
		change = verdict.Added
	}
	g.untimed = append(g.untimed, verdict.NewRow(key, change, ""))
}
