package gate

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"sync"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
)

// A version is one test binary of a suite: the working tree's, the base's own, or that of the base's
// code with the working tree's tests.
type version struct {
	checkout *checkout // nil for the working tree's
	pkg      *build.Package
	binary   *build.Binary // nil if there is none
	recipe   *build.Recipe // nil without the agent
	tops     []string      // the selected benchmarks that it has
	found    map[string]driver.Inventory
}

// discover runs those of some top-level benchmarks that the version has, to find their leaves.
func (g *gate) discover(ctx context.Context, v *version, tops []string) {
	v.found = g.DiscoverAll(ctx, v.binary, v.tops, among(v.tops, tops))
}

// link builds the version's binary, if it has any benchmark.
func (v *version) link(ctx context.Context, tree build.Tree) (err error) {
	if len(v.tops) == 0 {
		return nil
	}
	if v.binary, v.recipe, err = tree.LinkWithRecipe(ctx, *v.pkg); err != nil {
		return cmp.Or(ctx.Err(), tree.BuildError(err))
	}
	return nil
}

// baseVersion returns g.base's version of a suite, not yet linked.
func (g *gate) baseVersion(s *suite) *version {
	v := &version{checkout: g.base, pkg: s.packages[driver.Before], tops: s.tops[driver.Before]}
	if working := s.packages[driver.After]; g.sharesTests() {
		v.pkg = cmp.Or(v.pkg, working)
		v.tops = s.tops[driver.After]
		if working != nil && v.pkg.Dir != working.Dir { // its test files have gone with it
			v.tops = nil
		}
	}
	return v
}

// linkSides builds the working tree's version of a suite, and that of g.base.
func (g *gate) linkSides(ctx context.Context, s *suite) (working, base *version, err error) {
	working = &version{pkg: s.packages[driver.After], tops: s.tops[driver.After]}
	base = g.baseVersion(s)
	var baseErr error
	var both sync.WaitGroup
	both.Go(func() { baseErr = base.link(ctx, g.base.Tree) })
	err = working.link(ctx, g.base.Working)
	both.Wait()
	if err == nil && baseErr != nil && g.sharesTests() {
		baseErr = g.linkWhatBuilds(ctx, s, base)
	}
	return working, base, cmp.Or(err, baseErr)
}

// linkWhatBuilds builds the base's code with as much of the working tree's tests as it can take. A
// new test of a new function often shares a file with benchmarks that could run.
func (g *gate) linkWhatBuilds(ctx context.Context, s *suite, v *version) error {
	tests := s.tests[driver.After]
	for len(v.tops) > 0 {
		complaints, err := g.base.Complaints(ctx, *v.pkg)
		if err != nil {
			return err
		}
		if complaints == "" {
			return v.link(ctx, g.base.Tree)
		}
		if !tests.Blank(complaints) {
			v.tops = nil
			return nil
		}
		for name, text := range tests.Texts() {
			if err := g.base.Write(filepath.Join(v.pkg.Dir, name), text); err != nil {
				return err
			}
		}
		isBroken := func(top string) bool { return !tests.Whole(top, s.tests[driver.Before]) }
		v.tops = slices.DeleteFunc(slices.Clone(v.tops), isBroken)
	}
	return nil
}

// linkOwn builds the base's own version of a suite, if it has any of these benchmarks.
func (g *gate) linkOwn(ctx context.Context, s *suite, tops []string) (*version, error) {
	if len(among(s.tops[driver.Before], tops)) == 0 {
		return &version{}, nil
	}
	if g.ownBase == nil {
		var err error
		if g.ownBase, err = g.newCheckout(ctx); err != nil {
			return &version{}, err
		}
	}
	v := &version{checkout: g.ownBase, pkg: s.packages[driver.Before], tops: s.tops[driver.Before]}
	if err := v.link(ctx, g.ownBase.Tree); err != nil {
		return &version{}, err
	}
	return v, nil
}
