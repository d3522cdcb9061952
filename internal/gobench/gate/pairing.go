package gate

import (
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
			Record: &record.Benchmark{Package: p.working.pkg.ImportPath, Name: name},
			Benchmark: &driver.Benchmark{
				Pair:    p.Pair,
				Name:    name,
				Procs:   n,
				Earlier: p.working.tops[:slices.Index(p.working.tops, top)],
				Tracer:  p.tracer,
			},
		}
		e.Record.AloneOnly = e.Benchmark.IsAloneOnly()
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
