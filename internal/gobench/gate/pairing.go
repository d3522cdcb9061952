package gate

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// A pairing is one version of the base against the working tree's, or against that of a later commit.
type pairing struct {
	*build.Pair
	base, working *version
	entries       []*match.Entry
}

func newPairing(base, working *version) *pairing {
	return &pairing{Pair: build.NewPair(base.variant, working.variant), base: base, working: working}
}

// enter adds a leaf to those to be measured: once, or once for each of several numbers of processors. It also returns
// the keys of those that a rule skips.
func (p *pairing) enter(name string, procs []int, rules verdict.Rules) (entered []*match.Entry, skipped []format.Key) {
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
				Took:    max(p.working.found[top].Took[name], p.base.found[top].Took[name]),
			},
		}
		if n > 1 { // as go test names it
			e.Record.Name += fmt.Sprint("-", n)
		}
		if key := e.Record.Key(""); rules.Skips(key) {
			skipped = append(skipped, key)
		} else {
			entered = append(entered, e)
		}
	}
	p.entries = append(p.entries, entered...)
	return entered, skipped
}

// prepare plans a pairing's layouts, and finds those of its benchmarks that may be spared.
func (f *finder) prepare(ctx context.Context, p *pairing) error {
	if len(p.entries) == 0 || !p.HasAgent() {
		return nil
	}
	name := f.suite.latest().ImportPath
	if err := p.Pad(); err != nil {
		f.warn("the two binaries of " + name + " cannot share their addresses, which adds noise: " + err.Error())
	}
	if f.All || f.identical && p.base.checkout == f.base {
		return nil
	}
	doubt := p.Doubt
	if doubt == nil {
		doubt = f.setTraps(ctx, p)
	}
	if doubt != nil && ctx.Err() == nil {
		f.say("all benchmarks of " + name + " are timed in full: " + doubt.Error())
	}
	return ctx.Err()
}

// setTraps gives a tracer to each benchmark of a pairing that may be spared. An error says why none may.
func (f *finder) setTraps(ctx context.Context, p *pairing) error {
	var trapped [2]*build.Trapped
	for side, v := range p.Variants {
		var err error
		if trapped[side], err = v.Trap(p.Affected); err != nil {
			return err
		}
		entered, err := f.StartUp(ctx, trapped[side])
		if side == record.Before || err != nil || len(entered) > 0 {
			trapped[side].Remove()
		}
		if err != nil {
			return fmt.Errorf("with traps, its binary %w", err)
		}
		if len(entered) > 0 {
			return fmt.Errorf("the change affects its start-up, in %s", entered[0])
		}
	}
	var tops []string
	for _, e := range p.entries {
		tops = append(tops, driver.Top(e.Benchmark.Name))
	}
	readers, err := f.readersOfChangedFiles(ctx, p.base, among(p.base.tops, tops))
	if err != nil {
		return err
	}
	tracer := &driver.Tracer{Binary: trapped[record.After], UsesChange: p.base.checkout.UsesChange}
	for _, e := range p.entries {
		if !e.Record.Edited && !slices.Contains(readers, driver.Top(e.Benchmark.Name)) {
			e.Benchmark.Tracer, e.MayBeSpared = tracer, true
		}
	}
	return nil
}

// readersOfChangedFiles returns those of some top-level benchmarks that may use a file which differs. A trace sees only
// what package os opens once the benchmarks have begun. This sees start-up and C code too, but only in the first
// iteration.
func (bl *baseline) readersOfChangedFiles(ctx context.Context, v *version, tops []string) ([]string, error) {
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
	if !watch.Uses(v.variant.Binary, func(b *build.Binary) { failure = bl.RunOnce(ctx, b, tops) }) && failure == nil {
		return nil, nil
	}
	return slices.DeleteFunc(tops, func(top string) bool {
		uses, found := bl.runWatched(ctx, watch, v, top, driver.Iterations(1))
		return !uses && found.Failure(top) == nil
	}), nil
}
