package gate

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"sync"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/record"
)

// A version is one test binary of a suite: the working tree's, the base's own, or that of the base's
// code with the working tree's tests.
type version struct {
	checkout *checkout // nil for the working tree's
	pkg      *build.Package
	variant  *build.Variant // nil if it has no binary
	tops     []string       // the selected benchmarks that it has
	found    map[string]driver.Inventory
	readers  []string // the top-level benchmarks that may use a file which differs
}

func (v *version) keep(top string, found driver.Inventory) {
	if v.found == nil {
		v.found = map[string]driver.Inventory{}
	}
	v.found[top] = found
}

// binary returns nil if it has none.
func (v *version) binary() *build.Binary {
	if v.variant == nil {
		return nil
	}
	return v.variant.Binary
}

// discover runs those of some top-level benchmarks that the version has, to find their leaves.
func (bl *baseline) discover(ctx context.Context, v *version, tops []string) {
	v.found = bl.DiscoverAll(ctx, v.binary(), v.tops, among(v.tops, tops))
}

// link builds the version's binary, if it has any benchmark.
func (v *version) link(ctx context.Context, tree build.Tree) (err error) {
	if len(v.tops) == 0 {
		return nil
	}
	if v.variant, err = tree.Build(ctx, *v.pkg); err != nil {
		return cmp.Or(ctx.Err(), tree.BuildError(err))
	}
	return nil
}

// baseVersion returns bl.base's version of a suite, not yet linked.
func (bl *baseline) baseVersion(s *suite) *version {
	v := &version{checkout: bl.base, pkg: s.packages[record.Before], tops: s.tops[record.Before]}
	if working := s.packages[record.After]; bl.sharesTests() {
		v.pkg = cmp.Or(v.pkg, working)
		v.tops = s.tops[record.After]
		if working != nil && v.pkg.Dir != working.Dir { // its test files have gone with it
			v.tops = nil
		}
	}
	return v
}

// linkSides builds the working tree's version of a suite, and that of bl.base.
func (bl *baseline) linkSides(ctx context.Context, s *suite) (working, base *version, err error) {
	working = &version{pkg: s.packages[record.After], tops: s.tops[record.After]}
	base = bl.baseVersion(s)
	var baseErr error
	var both sync.WaitGroup
	both.Go(func() { baseErr = base.link(ctx, bl.base.Tree) })
	err = working.link(ctx, bl.base.Working)
	both.Wait()
	if err == nil && baseErr != nil && bl.sharesTests() {
		baseErr = bl.linkWhatBuilds(ctx, s, base)
	}
	return working, base, cmp.Or(err, baseErr)
}

// linkWhatBuilds builds the base's code with as much of the working tree's tests as it can take. A
// new test of a new function often shares a file with benchmarks that could run.
func (bl *baseline) linkWhatBuilds(ctx context.Context, s *suite, v *version) error {
	tests := s.tests[record.After]
	for len(v.tops) > 0 {
		complaints, err := bl.base.Complaints(ctx, *v.pkg)
		if err != nil {
			return err
		}
		if complaints == "" {
			return v.link(ctx, bl.base.Tree)
		}
		if !tests.Blank(complaints) {
			v.tops = nil
			return nil
		}
		for name, text := range tests.Texts() {
			if err := bl.base.Write(filepath.Join(v.pkg.Dir, name), text); err != nil {
				return err
			}
		}
		isBroken := func(top string) bool { return !tests.Whole(top, s.tests[record.Before]) }
		v.tops = slices.DeleteFunc(slices.Clone(v.tops), isBroken)
	}
	return nil
}

// linkOwn builds the base's own version of a suite, if it has any of these benchmarks.
func (bl *baseline) linkOwn(ctx context.Context, s *suite, tops []string) (*version, error) {
	if len(among(s.tops[record.Before], tops)) == 0 {
		return &version{}, nil
	}
	if bl.ownBase == nil {
		var err error
		if bl.ownBase, err = bl.newCheckout(ctx); err != nil {
			return &version{}, err
		}
	}
	v := &version{checkout: bl.ownBase, pkg: s.packages[record.Before], tops: s.tops[record.Before]}
	if err := v.link(ctx, bl.ownBase.Tree); err != nil {
		return &version{}, err
	}
	return v, nil
}
