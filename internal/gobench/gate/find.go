package gate

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
)

// A finder finds the benchmarks of one suite, and gives each an entry for the match, or a status.
type finder struct {
	*gate
	suite *suite

	working     *version
	base        *version // that of gate.base, which is one of the next two
	shared, own *version // with the working tree's tests and with its own; either may have nothing
	identical   bool     // the binaries of working and of base
	pairings    []*pairing

	lonely          *driver.Tracer // of working, if base has no binary
	isLonelyTrapped bool

	// Top-level benchmarks.
	pending []string // those that have no entry or status yet
	faulty  []string // those of them that have failed or skipped alone, and wait to run with the others
	onOwn   []string // those for which own is the base's last word
	edited  map[string]bool
}

func newFinder(g *gate, s *suite) *finder {
	return &finder{
		gate: g, suite: s, shared: &version{}, own: &version{}, pending: s.allTops(), edited: map[string]bool{},
	}
}

// distance says how likely the suite is to run changed code: 0 if its own package is edited, 1 if its binary differs
// otherwise, and 2 if not even that.
func (f *finder) distance() int {
	switch {
	case f.identical:
		return 2
	case slices.ContainsFunc(f.ledger.Packages, func(p build.Package) bool { return p.Dir == f.suite.latest().Dir }):
		return 0
	}
	return 1
}

// build links both sides, and compares their code.
func (f *finder) build(ctx context.Context) (err error) {
	if f.working, f.base, err = f.linkSides(ctx, f.suite); err != nil {
		return err
	}
	if f.sharesTests() {
		f.shared = f.base
	} else {
		f.own = f.base
	}
	if f.sharesTests() && f.base.variant == nil { // if the base is broken, say so before any run
		if f.own, err = f.linkOwn(ctx, f.suite, f.pending); err != nil {
			return err
		}
	}
	if f.base.variant == nil || f.working.variant == nil {
		return nil
	}
	if p := f.pairingWith(f.base); !f.All && slices.Equal(f.base.tops, f.working.tops) && !p.IsChanged {
		f.identical, err = f.gate.base.Identical(ctx, *f.working.pkg, f.base.binary())
	}
	return err
}

// do does a chore, and reports whether it ended in time. One that has not can be done again.
func (f *finder) do(ctx context.Context, c chore, limited limiter) (isDone bool, err error) {
	if isDone = c.isSeen; !isDone {
		isDone, err = f.look(ctx, c.top, limited)
	}
	if isDone && err == nil && slices.Contains(f.pending, c.top) && !slices.Contains(f.faulty, c.top) {
		isDone, err = f.settle(ctx, c.top, limited)
	}
	if len(f.pending) == 0 { // their layouts can still be linked
		for _, v := range []*version{f.working, f.shared, f.own} {
			v.variant.Remove()
		}
	}
	return isDone, cmp.Or(ctx.Err(), err)
}

// settle gives the leaves of a top-level benchmark their entries, once both sides have run it.
func (f *finder) settle(ctx context.Context, top string, limited limiter) (isDone bool, err error) {
	if f.sharesTests() && f.needsOwn(top) {
		if isDone, err = f.fallBack(ctx, top, limited); !isDone || err != nil {
			return false, err
		}
	}
	if !f.sharesTests() || f.needsOwn(top) {
		f.onOwn = append(f.onOwn, top)
		isDone = limited(ctx, func(ctx context.Context, _ func(string)) { f.edited[top], err = f.isEditedIn(ctx, top) })
		if !isDone || err != nil {
			return false, err
		}
	}
	f.place(top)
	f.pending = without(f.pending, []string{top})
	return true, nil
}

// pairingWith returns that of a version of the base, which it makes when it is first needed.
func (f *finder) pairingWith(base *version) *pairing {
	for _, p := range f.pairings {
		if p.base == base {
			return p
		}
	}
	p := newPairing(base, f.working)
	f.ledger.Dismiss(p.Pair)
	f.pairings = append(f.pairings, p)
	return p
}

// needsOwn reports whether the shared version of a top-level benchmark may not cover the base's own: it did not build
// or run there, or it was edited or removed, and so may have lost some leaves.
func (f *finder) needsOwn(top string) bool {
	missed := without(f.working.found[top].Leaves, f.shared.found[top].Leaves)
	return len(missed) > 0 || !slices.Contains(f.shared.tops, top) || f.isEdited(f.suite, top)
}

// fallBack runs the base's own version of a top-level benchmark.
func (f *finder) fallBack(ctx context.Context, top string, limited limiter) (isDone bool, err error) {
	if !slices.Contains(f.suite.tops[record.Before], top) {
		return true, nil
	}
	if f.own.checkout == nil {
		err = f.clock.build(func() (err error) {
			f.own, err = f.linkOwn(ctx, f.suite, []string{top})
			return err
		})
	}
	if err != nil && ctx.Err() == nil { // its code builds, so it is its tests that the change mends
		f.warn("with its own tests, " + err.Error())
		f.own.checkout = f.ownBase
	}
	if f.own.variant == nil {
		if !slices.Contains(f.suite.tops[record.After], top) && ctx.Err() == nil {
			f.unmeasured = append(f.unmeasured, unmeasured(f.suite.key(top), record.Removed, ""))
		}
		return true, ctx.Err()
	}
	if f.working.variant != nil && !f.prepare(ctx, f.pairingWith(f.own), limited) {
		return false, nil
	}
	return limited(ctx, func(ctx context.Context, starts func(string)) {
		if err = f.lookAtBase(ctx, f.own, top, starts); err == nil && len(f.own.found[top].Faults) > 0 {
			f.Rediscover(ctx, f.own.binary(), f.own.tops[:slices.Index(f.own.tops, top)+1], f.own.found)
		}
	}), err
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
	if !f.gate.base.Working.Support().Meter { // without which no one tells what is omitted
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
	p := f.pairingWith(base)
	entered, skipped := p.enter(name, f.workspace.Procs(), f.Options)
	entered = f.ownAmong(entered, name, f.working.found[driver.Top(name)].Leaves)
	for _, e := range entered {
		if f.identical && base == f.base {
			e.Record.AddNote(noteIdentical)
		}
		e.Record.AddNote(note)
		e.Record.Edited = edited
		p.applyTrace(e, base == f.base)
		f.recall(e)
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
		b := unmeasured(key, record.Unusable, match.FaultNote(fault))
		if found[side].Faults[key.Name] != nil { // a parent's fault is reported with the parent
			f.report(b, fault)
		}
		f.unmeasured = append(f.unmeasured, b)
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
