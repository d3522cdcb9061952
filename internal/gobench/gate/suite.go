package gate

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/testsource"
)

// A suite is the benchmarks of one package, as each side has them.
type suite struct {
	packages driver.Packages
	tests    [2]*testsource.Source // empty where a side lacks the package
	tops     [2][]string           // the top-level benchmarks that are selected
}

// latest returns the package as the working tree has it, or else as the base did.
func (s *suite) latest() *build.Package {
	return cmp.Or(s.packages[driver.After], s.packages[driver.Before])
}

func (s *suite) key(name string) format.Key {
	return format.Key{Package: s.latest().ImportPath, Name: name, Unit: format.TimeUnit}
}

// allTops returns the top-level benchmarks of the working tree, and then those that it has removed.
func (s *suite) allTops() []string {
	return append(slices.Clone(s.tops[driver.After]), without(s.tops[driver.Before], s.tops[driver.After])...)
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

func among(names, others []string) []string { return without(names, without(names, others)) }

// listSuites returns the suites that have any selected benchmark, by import path. The base must still
// have its own test files.
func (g *gate) listSuites(ctx context.Context) ([]*suite, error) {
	listed, err := g.listPackages(ctx)
	if err != nil {
		return nil, err
	}
	var suites []*suite
	for _, packages := range pairUp(listed[driver.Before], listed[driver.After]) {
		s := &suite{packages: packages}
		for side, p := range packages {
			if s.tests[side], err = parseTests(g.base.trees[side], p); err != nil {
				return nil, g.base.trees[side].BuildError(err)
			}
			s.tops[side] = slices.DeleteFunc(driver.Selected(s.tests[side].Benchmarks, g.Bench), func(top string) bool {
				return g.SkipsAll(s.latest().ImportPath, top)
			})
			g.passOver(s, without(s.tests[side].Benchmarks, s.tops[side])...)
		}
		if len(s.allTops()) == 0 {
			continue
		}
		// go list leaves out a file that it cannot read, and its benchmarks would pass for removed.
		if p := packages[driver.After]; p != nil && p.Error != nil {
			return nil, g.base.Working.BuildError(errors.New(p.Error.Err))
		}
		suites = append(suites, s)
	}
	slices.SortFunc(suites, func(a, b *suite) int { return cmp.Compare(a.latest().ImportPath, b.latest().ImportPath) })
	return suites, nil
}

func (g *gate) passOver(s *suite, names ...string) {
	for _, name := range names {
		g.passedOver = append(g.passedOver, format.Key{Package: s.latest().ImportPath, Name: name})
	}
}

// listPackages returns the packages of each side.
func (g *gate) listPackages(ctx context.Context) (listed [2][]*build.Package, err error) {
	var missing [2][]error
	for _, side := range []int{driver.After, driver.Before} {
		if side == driver.Before && g.base.LacksModule() {
			return listed, errors.Join(missing[driver.After]...)
		}
		packages, err := g.base.trees[side].List(ctx, g.Packages...)
		if err != nil {
			return listed, g.base.trees[side].BuildError(err)
		}
		for _, p := range packages {
			if p.Error != nil && len(p.GoFiles)+len(p.CgoFiles)+len(p.TestFiles()) == 0 {
				missing[side] = append(missing[side], errors.New(p.Error.Err))
			} else {
				listed[side] = append(listed[side], &p)
			}
		}
	}
	// A package that only one side has was added or removed. One that neither has is a mistake.
	if len(missing[driver.Before]) > 0 {
		err = errors.Join(missing[driver.After]...)
	}
	return listed, err
}

// pairUp matches packages by import path, and the rest by folder, as after a new major version.
func pairUp(before, after []*build.Package) []driver.Packages {
	pairs := make([]driver.Packages, len(after))
	for i, p := range after {
		pairs[i][driver.After] = p
	}
	for _, identity := range []func(*build.Package) string{
		func(p *build.Package) string { return p.ImportPath },
		func(p *build.Package) string { return p.Dir },
	} {
		unpaired := map[string]*driver.Packages{}
		for i, pair := range pairs {
			if pair[driver.Before] == nil {
				unpaired[identity(pair[driver.After])] = &pairs[i]
			}
		}
		var left []*build.Package
		for _, p := range before {
			if pair := unpaired[identity(p)]; pair != nil {
				pair[driver.Before] = p
			} else {
				left = append(left, p)
			}
		}
		before = left
	}
	for _, p := range before {
		pairs = append(pairs, driver.Packages{driver.Before: p})
	}
	return pairs
}

// parseTests spares parsing the many packages that have only tests.
func parseTests(tree build.Tree, p *build.Package) (*testsource.Source, error) {
	mayHaveBenchmarks := func(name string) bool {
		text, err := os.ReadFile(filepath.Join(tree.Folder(*p), name))
		return err != nil || bytes.Contains(text, []byte("Benchmark"))
	}
	if p == nil || !slices.ContainsFunc(p.TestFiles(), mayHaveBenchmarks) {
		return &testsource.Source{}, nil
	}
	return testsource.Parse(tree.Folder(*p), p.TestFiles())
}
