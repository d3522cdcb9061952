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
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/testsource"
)

// A packagePair is one package as each side has it, or nil where a side lacks it.
type packagePair [2]*build.Package

// A suite is the benchmarks of one package, as each side has them.
type suite struct {
	packages packagePair
	tests    [2]*testsource.Source // empty where a side lacks the package
	tops     [2][]string           // the top-level benchmarks that are selected
}

// latest returns the package as the working tree has it, or else as the base did.
func (s *suite) latest() *build.Package {
	return cmp.Or(s.packages[record.After], s.packages[record.Before])
}

func (s *suite) key(name string) format.Key {
	return format.Key{Package: s.latest().ImportPath, Name: name, Unit: format.TimeUnit}
}

// allTops returns the top-level benchmarks of the working tree, and then those that it has removed.
func (s *suite) allTops() []string {
	return append(slices.Clone(s.tops[record.After]), without(s.tops[record.Before], s.tops[record.After])...)
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

func among(names, others []string) []string { return without(names, without(names, others)) }

// listSuites returns the suites that have any selected benchmark, by import path. The base must still
// have its own test files.
func (bl *baseline) listSuites(ctx context.Context) ([]*suite, error) {
	listed, err := bl.listPackages(ctx)
	if err != nil {
		return nil, err
	}
	var suites []*suite
	for _, packages := range pairUp(listed[record.Before], listed[record.After]) {
		s := &suite{packages: packages}
		for side, p := range packages {
			if s.tests[side], err = parseTests(bl.base.trees[side], p); err != nil {
				return nil, bl.base.trees[side].BuildError(err)
			}
			isSkipped := func(top string) bool { return bl.SkipsAll(s.latest().ImportPath, top) }
			s.tops[side] = slices.DeleteFunc(driver.Selected(s.tests[side].Benchmarks, bl.Bench), isSkipped)
			bl.passOver(s, without(s.tests[side].Benchmarks, s.tops[side])...)
		}
		if len(s.allTops()) == 0 {
			continue
		}
		// go list leaves out a file that it cannot read, and its benchmarks would pass for removed.
		if p := packages[record.After]; p != nil && p.Error != nil {
			return nil, bl.base.Working.BuildError(errors.New(p.Error.Err))
		}
		suites = append(suites, s)
	}
	slices.SortFunc(suites, func(a, b *suite) int { return cmp.Compare(a.latest().ImportPath, b.latest().ImportPath) })
	return suites, nil
}

func (bl *baseline) passOver(s *suite, names ...string) {
	for _, name := range names {
		bl.passedOver = append(bl.passedOver, format.Key{Package: s.latest().ImportPath, Name: name})
	}
}

// listPackages returns the packages of each side.
func (bl *baseline) listPackages(ctx context.Context) (listed [2][]*build.Package, err error) {
	var missing [2][]error
	for _, side := range []int{record.After, record.Before} {
		if side == record.Before && bl.base.LacksModule() {
			return listed, errors.Join(missing[record.After]...)
		}
		packages, err := bl.base.trees[side].List(ctx, bl.Packages...)
		if err != nil {
			return listed, bl.base.trees[side].BuildError(err)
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
	if len(missing[record.Before]) > 0 {
		err = errors.Join(missing[record.After]...)
	}
	return listed, err
}

// pairUp matches packages by import path, and the rest by folder, as after a new major version.
func pairUp(before, after []*build.Package) []packagePair {
	pairs := make([]packagePair, len(after))
	for i, p := range after {
		pairs[i][record.After] = p
	}
	for _, identity := range []func(*build.Package) string{
		func(p *build.Package) string { return p.ImportPath },
		func(p *build.Package) string { return p.Dir },
	} {
		unpaired := map[string]*packagePair{}
		for i, pair := range pairs {
			if pair[record.Before] == nil {
				unpaired[identity(pair[record.After])] = &pairs[i]
			}
		}
		var left []*build.Package
		for _, p := range before {
			if pair := unpaired[identity(p)]; pair != nil {
				pair[record.Before] = p
			} else {
				left = append(left, p)
			}
		}
		before = left
	}
	for _, p := range before {
		pairs = append(pairs, packagePair{record.Before: p})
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
