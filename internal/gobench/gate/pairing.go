package gate

import (
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/gobench/agent/inside"
	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/impact"
	"github.com/crossover/crossover/internal/gobench/layout"
	"github.com/crossover/crossover/internal/gobench/objfile"
)

// A match is one version of the base against the working tree's, or against that of a later commit.
type match struct {
	driver.Origin
	base, working *version
	placed        [2][]objfile.Placed

	impact impact.Impact
	doubt  error // why the impact is not known

	benchmarks []*benchmark
}

var errNoRecipe = errors.New("its link could not be recorded")

// newMatch compares the compiled code of two versions.
func newMatch(base, working *version) *match {
	m := &match{base: base, working: working, doubt: errNoRecipe}
	m.Trees = &base.checkout.trees
	if working.checkout != nil {
		m.Trees = &driver.Trees{driver.Before: base.checkout.Tree, driver.After: working.checkout.Tree}
	}
	m.Packages = driver.Packages{driver.Before: base.pkg, driver.After: working.pkg}
	if base.recipe == nil || working.recipe == nil {
		return m
	}
	for side, v := range [2]*version{driver.Before: base, driver.After: working} {
		if m.placed[side], m.doubt = objfile.Functions(v.binary.Path); m.doubt != nil {
			return m
		}
	}
	m.impact, m.doubt = impact.Compare(base.recipe, working.recipe)
	return m
}

// isAffected reports whether the working tree's binary is known to have an affected function.
func (m *match) isAffected() bool {
	return slices.ContainsFunc(m.placed[driver.After], func(f objfile.Placed) bool {
		return m.impact.Functions[f.Name]
	})
}

// planLayouts gives the match its plan, if it can have one.
func (m *match) planLayouts() (err error) {
	if m.placed[driver.After] == nil {
		return m.doubt
	}
	varied := m.impact.Functions
	if m.doubt != nil {
		varied = map[string]bool{}
		for _, f := range m.placed[driver.After] {
			varied[f.Name] = true
		}
	}
	recipes := [2]*build.Recipe{driver.Before: m.base.recipe, driver.After: m.working.recipe}
	m.Plan, err = layout.NewPlan(recipes, m.placed, varied)
	return err
}

// prepare plans a match's layouts, and finds those of its benchmarks that need only a screen.
func (f *finder) prepare(ctx context.Context, m *match) error {
	defer func() { m.placed, m.impact = [2][]objfile.Placed{}, impact.Impact{} }() // which are large
	if len(m.benchmarks) == 0 || !m.Trees[driver.Before].HasAgent() {
		return nil
	}
	name := f.suite.latest().ImportPath
	if err := m.planLayouts(); err != nil {
		f.warn("the two binaries of " + name + " cannot share their addresses, which adds noise: " + err.Error())
	}
	if f.All || f.identical && m.base.checkout == f.base {
		return nil
	}
	if m.doubt == nil {
		m.doubt = f.trace(ctx, m)
	}
	if m.doubt != nil && ctx.Err() == nil {
		f.say("all benchmarks of " + name + " are timed in full: " + m.doubt.Error())
	}
	return ctx.Err()
}

// trace sets the exposure of each benchmark of a match.
func (f *finder) trace(ctx context.Context, m *match) error {
	var leaves []string
	for _, b := range m.benchmarks {
		leaves = append(leaves, b.Name)
	}
	leaves = slices.Compact(leaves) // which each number of processors repeats
	traced, err := f.Trace(ctx, m.working.binary, m.placed[driver.After], m.impact.Functions, leaves)
	if err != nil {
		return err
	}
	spared := map[string]bool{}
	for name, when := range traced {
		if when < inside.WhileTimed {
			spared[driver.Top(name)] = true
		}
	}
	readers, err := f.readersOfChangedFiles(ctx, m.base, among(m.base.tops, slices.Collect(maps.Keys(spared))))
	if err != nil {
		return err
	}
	for _, b := range m.benchmarks {
		switch when := traced[b.Name]; {
		case when >= inside.WhileTimed || b.edited || b.Apart || b.Procs > 0 ||
			slices.Contains(readers, driver.Top(b.Name)):
		case when == inside.InSetUp || m.impact.AtStartUp:
			b.screen = afterChangedSetUp
		default:
			b.screen = apartFromChange
		}
		b.Brief = b.screen != ""
	}
	return nil
}

// readersOfChangedFiles returns those of some top-level benchmarks that may use a file which differs.
func (g *gate) readersOfChangedFiles(ctx context.Context, v *version, tops []string) ([]string, error) {
	changed := v.checkout.Changed()
	if len(tops) == 0 || len(changed) == 0 {
		return nil, nil
	}
	watch, err := v.checkout.Watch(changed)
	if err != nil {
		return nil, err
	}
	defer watch.Close()
	if watch.Blind && slices.ContainsFunc(changed, func(path string) bool { return filepath.Ext(path) != ".go" }) {
		return tops, nil
	}
	var failure error
	if !watch.Uses(v.binary, func(b *build.Binary) { failure = g.RunAtLength(ctx, b, tops) }) && failure == nil {
		return nil, nil
	}
	return slices.DeleteFunc(tops, func(top string) bool {
		uses, found := g.runWatched(ctx, watch, v, top)
		return !uses && found.Failure(top) == nil
	}), nil
}
