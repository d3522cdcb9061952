package gate

import (
	"context"
	"fmt"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
)

// A pairing is one version of the base against the working tree's, or against that of a later commit.
type pairing struct {
	*build.Pair
	base, working *version

	isPrepared bool
	tracer     *driver.Tracer // nil if it cannot have one
	maySpare   bool           // its traps are on all that the change affects, and start-up springs none
}

func newPairing(base, working *version) *pairing {
	return &pairing{Pair: build.NewPair(base.variant, working.variant), base: base, working: working}
}

// enter adds a leaf to those to be measured: once, or once for each of several numbers of processors. It also returns
// the keys of those that a rule skips.
func (p *pairing) enter(name string, procs []int, o Options) (entered []*match.Entry, skipped []format.Key) {
	if len(procs) < 2 {
		procs = []int{0}
	}
	top := driver.Top(name)
	for _, n := range procs {
		e := &match.Entry{
			Record: &record.Benchmark{Package: p.working.pkg.ImportPath, Name: name, AloneOnly: !p.HasAgent()},
			Benchmark: &driver.Benchmark{
				Pair:    p.Pair,
				Name:    name,
				Procs:   n,
				Earlier: p.working.tops[:slices.Index(p.working.tops, top)],
				Tracer:  p.tracer,
			},
		}
		e.Record.Prescan = e.Benchmark.Begin([2]driver.Inventory{p.base.found[top], p.working.found[top]}, o.Options)
		if n > 1 { // as go test names it
			e.Record.Name += fmt.Sprint("-", n)
		}
		if key := e.Record.Key(""); o.Skips(key) {
			skipped = append(skipped, key)
		} else {
			entered = append(entered, e)
		}
	}
	return entered, skipped
}

// applyTrace gives an entry what the first look has shown. isOwnTrace says that its traps were this pairing's.
func (p *pairing) applyTrace(e *match.Entry, isOwnTrace bool) {
	top := driver.Top(e.Benchmark.Name)
	if p.tracer == nil {
		return
	}
	usesChange := e.Record.Edited || slices.Contains(p.base.readers, top)
	e.MayBeSpared = p.maySpare && !usesChange
	if !isOwnTrace {
		return
	}
	found := p.working.found[top]
	e.IsRemote = e.MayBeSpared && !found.Trace.ReachesChange()
	if len(found.Leaves) == 1 && len(found.Trace.Functions) > 0 { // no sibling can have sprung the trap
		e.MayBeSpared = false
	}
	// An op may be so slow that its one iteration was a whole run.
	e.Record.IsTraced = e.Record.Prescan != nil && e.Record.Prescan.Whole && !found.Trace.IsInDoubt
	if e.Record.IsTraced && e.IsRemote {
		e.Record.Status = record.Spared
	}
}

// prepare plans a pairing's layouts, sets its traps, and finds whether any of its benchmarks may be spared. It reports
// whether there was time for that.
func (f *finder) prepare(ctx context.Context, p *pairing, limited limiter) (isDone bool) {
	if p.isPrepared {
		return true
	}
	name, doubt := f.suite.latest().ImportPath, p.Doubt
	var trapped [2]*build.Trapped
	for side, v := range p.Variants {
		if doubt == nil && p.HasAgent() {
			trapped[side], doubt = v.Trap(func(function string) bool { return p.Affected[function] })
		}
	}
	if doubt == nil && p.HasAgent() {
		defer trapped[record.Before].Remove()
		var entered [2][]string
		if !limited(ctx, func(ctx context.Context, _ func(string)) { entered, doubt = f.startUp(ctx, trapped) }) {
			trapped[record.After].Remove()
			return false
		}
		if doubt == nil {
			p.tracer = &driver.Tracer{Binary: trapped[record.After], UsesChange: p.base.checkout.UsesChange}
		}
		if all := slices.Concat(entered[:]...); len(all) > 0 {
			doubt = fmt.Errorf("the change affects its start-up, in %s", all[0])
		}
	}
	trapWidely := func(ctx context.Context, _ func(string)) { p.tracer = f.widelyTrapped(ctx, p.working.variant) }
	if p.tracer == nil && !limited(ctx, trapWidely) {
		return false
	}
	p.isPrepared = true
	if !p.HasAgent() {
		return true
	}
	if err := f.clock.build(p.Pad); err != nil {
		f.warn("the two binaries of " + name + " cannot share their addresses, which adds noise: " + err.Error())
	}
	if f.All || f.identical && p.base == f.base {
		return true
	}
	if p.maySpare = doubt == nil; !p.maySpare {
		f.say("all benchmarks of " + name + " are timed in full: " + doubt.Error())
	}
	return true
}

// startUp runs both binaries with no benchmark, and returns the functions with traps that each has entered.
func (f *finder) startUp(ctx context.Context, trapped [2]*build.Trapped) (entered [2][]string, err error) {
	for side, b := range trapped {
		if entered[side], err = f.StartUp(ctx, b); err != nil {
			return [2][]string{}, fmt.Errorf("with traps, its binary %w", err)
		}
	}
	return entered, nil
}

// widelyTrapped returns a tracer that only tells which changed functions run, for a variant whose compiled code could
// not be compared with another's. It is nil if the variant cannot have traps.
func (f *finder) widelyTrapped(ctx context.Context, v *build.Variant) *driver.Tracer {
	if v.Tree.HasAgent() {
		trapped, err := v.Trap(func(function string) bool { return f.ledger.MayHoldChange(v, function) })
		if err == nil {
			if _, err = f.StartUp(ctx, trapped); err == nil {
				return &driver.Tracer{Binary: trapped, UsesChange: f.gate.base.UsesChange}
			}
			trapped.Remove()
		}
	}
	if ctx.Err() == nil {
		f.ledger.GoBlind()
	}
	return nil
}
