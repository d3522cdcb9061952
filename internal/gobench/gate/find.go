package gate

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/present/table"
)

// find builds both sides of each package that has benchmarks, and gives each of those an
// entry for the match, or a status.
func (g *gate) find(ctx context.Context) error {
	suites, err := g.listSuites(ctx)
	if err != nil {
		return err
	}
	if err := g.shareTests(ctx); err != nil {
		return err
	}
	for _, s := range suites {
		fmt.Fprintln(g.log, "building", table.Plain(s.latest().ImportPath))
		f := &finder{gate: g, suite: s, shared: &version{}, own: &version{}}
		if err := f.find(ctx); err != nil {
			return err
		}
	}
	return nil
}

// A finder finds the benchmarks of one suite.
type finder struct {
	*gate
	suite *suite

	working     *version
	shared, own *version // of the base; either may have nothing
	identical   bool     // the binaries of working and of g.base
	onOwn       []string // the top-level benchmarks for which own is the base's last word
	edited      map[string]bool
	pairings    []*pairing
}

func (f *finder) find(ctx context.Context) error {
	working, base, err := f.linkSides(ctx, f.suite)
	defer working.variant.Remove()
	defer base.variant.Remove()
	defer func() { f.own.variant.Remove() }()
	if err == nil && f.sharesTests() && base.variant == nil { // if the base is broken, say so before any run
		f.own, err = f.linkOwn(ctx, f.suite, f.suite.allTops())
	}
	if err != nil {
		return err
	}
	f.working = working
	tops, err := f.withoutUnchanged(ctx, base)
	if err != nil {
		return err
	}
	f.discover(ctx, working, tops)
	f.discover(ctx, base, tops)
	if f.sharesTests() {
		f.shared = base
		err = f.fallBack(ctx, tops)
	} else {
		f.own, f.onOwn = base, tops
	}
	if err != nil {
		return err
	}
	if f.edited, err = f.editedIn(ctx, f.suite, f.own); err != nil {
		return err
	}
	for _, top := range tops {
		f.place(top)
	}
	for _, p := range f.pairings {
		if err := f.prepare(ctx, p); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// pairingWith returns that of a version of the base, which it makes when it is first needed.
func (f *finder) pairingWith(base *version) *pairing {
	for _, p := range f.pairings {
		if p.base == base {
			return p
		}
	}
	p := newPairing(base, f.working)
	f.pairings = append(f.pairings, p)
	return p
}

// withoutUnchanged returns the top-level benchmarks that need a closer look.
func (f *finder) withoutUnchanged(ctx context.Context, base *version) (tops []string, err error) {
	tops = f.suite.allTops()
	if f.All || base.variant == nil || !slices.Equal(base.tops, f.working.tops) || f.pairingWith(base).IsChanged {
		return tops, nil
	}
	if f.identical, err = f.base.Identical(ctx, *f.working.pkg, base.binary()); err != nil || !f.identical {
		return tops, err
	}
	unchanged, err := f.setAsideUnchanged(ctx, f.suite, f.working, base)
	return without(tops, unchanged), err
}

// fallBack discovers the base's own version of each benchmark that the shared one may not cover: it did
// not build or run there, or it was edited or removed, and so may have lost some leaves.
func (f *finder) fallBack(ctx context.Context, tops []string) error {
	for _, top := range tops {
		missed := without(f.working.found[top].Leaves, f.shared.found[top].Leaves)
		if len(missed) > 0 || !slices.Contains(f.shared.tops, top) || f.isEdited(f.suite, top) {
			f.onOwn = append(f.onOwn, top)
		}
	}
	var err error
	if f.own.variant == nil {
		f.own, err = f.linkOwn(ctx, f.suite, f.onOwn)
	}
	if err == nil || ctx.Err() != nil {
		f.discover(ctx, f.own, f.onOwn)
		return err
	}
	// Its code builds, so it is its tests that the change mends.
	f.warn("with its own tests, " + err.Error())
	for _, top := range without(f.suite.tops[record.Before], f.suite.tops[record.After]) {
		f.unmeasured = append(f.unmeasured, unmeasured(f.suite.key(top), record.Removed, ""))
	}
	return nil
}

// place gives each leaf of a top-level benchmark an entry, or a status, or a warning.
func (f *finder) place(top string) {
	var found [2]driver.Inventory
	found[record.After] = f.working.found[top]
	found[record.Before] = f.shared.found[top]
	if slices.Contains(f.onOwn, top) {
		found[record.Before] = f.own.found[top]
	}
	for _, name := range found[record.After].Repeated {
		f.warn(f.suite.latest().ImportPath + "." + name + " gives several results under one name; only the last counts")
	}
	f.passOver(f.suite, found[record.After].Omitted...)
	if !f.base.HasAgent() { // without which no one tells what is omitted
		f.passOver(f.suite, top)
	}
	isSkipped := func(name string) bool { return f.Skips(format.Key{Package: f.suite.latest().ImportPath, Name: name}) }
	note := f.sharingNote(f.suite, top)
	for _, name := range allNames(found[record.After], found[record.Before]) {
		switch ran := found[record.After].Ran(name); {
		case ran && f.shared.found[top].Ran(name):
			f.enterAgainst(f.shared, name, note, false)
		case ran && f.own.found[top].Ran(name):
			f.enterAgainst(f.own, name, "", f.edited[top])
		case isSkipped(name) && found[record.After].Failure(name) == nil:
			f.passOver(f.suite, name)
		default:
			f.explainUnshared(f.suite.key(name), found, note != "")
		}
	}
}

// allNames returns each name in the inventories once, in their order.
func allNames(inventories ...driver.Inventory) []string {
	var names []string
	seen := map[string]bool{}
	for _, v := range inventories {
		for _, name := range slices.Concat(v.Leaves, slices.Sorted(maps.Keys(v.Faults))) {
			if !seen[name] {
				seen[name] = true
				names = append(names, name)
			}
		}
	}
	return names
}

// enterAgainst adds a leaf to those to be measured, against one version of the base.
func (f *finder) enterAgainst(base *version, name, note string, edited bool) {
	entered, skipped := f.pairingWith(base).enter(name, f.workspace.Procs(), f.Rules)
	for _, e := range entered {
		if f.identical && base.checkout == f.base {
			e.Record.AddNote("the binaries are identical, but files that it may use are not")
		}
		e.Record.AddNote(note)
		e.Record.Edited = edited
	}
	f.entries, f.passedOver = append(f.entries, entered...), append(f.passedOver, skipped...)
}

// explainUnshared gives a status, or a warning, to a benchmark that did not run on both sides. shared
// says that the base was given the working tree's version of it.
func (f *finder) explainUnshared(key format.Key, found [2]driver.Inventory, shared bool) {
	skips := func(side int) bool { return errors.Is(found[side].FaultOf(key.Name), driver.ErrSkipped) }
	if skips(record.Before) && skips(record.After) {
		f.warn("on both sides, " + driver.Fault{Err: found[record.After].FaultOf(key.Name)}.Named(key).Error())
		f.skipped = append(f.skipped, unmeasured(key, record.Unusable, "skipped on both sides"))
		return
	}
	for _, side := range []int{record.After, record.Before} {
		fault := driver.Fault{Side: side, Err: found[side].FaultOf(key.Name)}
		if fault.Err == nil {
			continue
		}
		if found[side].Faults[key.Name] != nil { // a parent's fault is reported with the parent
			f.report(key, fault)
		}
		f.unmeasured = append(f.unmeasured, unmeasured(key, record.Unusable, match.FaultNote(fault)))
		return
	}
	b := unmeasured(key, record.Removed, "")
	if found[record.After].Ran(key.Name) {
		b.Status = record.Added
		if shared {
			b.Note = noteAdded
		}
	}
	f.unmeasured = append(f.unmeasured, b)
}
