package gate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/record"
)

// errOutOfTime says that a chore's limit has ended the setting of traps, which can be tried again.
var errOutOfTime = errors.New("out of time")

// prepare plans a pairing's layouts, sets its traps, and finds whether any of its benchmarks may be spared. It reports
// whether there was time for that.
func (f *finder) prepare(ctx context.Context, p *pairing, limited limiter) (isDone bool) {
	if p.isPrepared {
		return true
	}
	doubt := p.Doubt
	if doubt == nil && (p.Support.Traps || !f.All) { // in the source they take a build of each side
		if doubt = f.trapAffected(ctx, p, limited); errors.Is(doubt, errOutOfTime) {
			return false
		}
	}
	if p.tracer == nil {
		if p.tracer, isDone = f.trapChanged(ctx, p.working.variant, limited); !isDone {
			return false
		}
	}
	p.isPrepared = true
	_ = f.clock.build(func() error {
		p.Pad(func(why error) { f.warn(why.Error()) })
		return nil
	})
	if f.All || f.identical && p.base == f.base || !p.Support.Sparing { // of which the user knows
		return true
	}
	if p.maySpare = doubt == nil; !p.maySpare {
		f.say("all benchmarks of " + f.suite.latest().ImportPath + " are timed in full: " + doubt.Error())
	}
	return true
}

// trapAffected gives a pairing a tracer with traps on all that the change affects. An error says why none of its
// benchmarks may be spared, though it may have got the tracer.
func (f *finder) trapAffected(ctx context.Context, p *pairing, limited limiter) error {
	wanted := wantedTraps{
		inBinary: func(function string) bool { return p.Affected[function] },
		inSource: append(slices.Sorted(maps.Keys(p.Affected)), build.StartsProcess),
	}
	var trapped [2]*build.Trapped
	var doubts []error
	for side, v := range p.Variants {
		var entered []string
		var err error
		if trapped[side], entered, err = f.trap(ctx, v, wanted, limited); err != nil || trapped[side] == nil {
			return cmp.Or(err, errors.New("none of its functions can have a trap"))
		}
		if side == record.Before { // which is needed only for its start-up
			trapped[side].Remove()
		}
		if len(entered) > 0 {
			doubts = append(doubts, fmt.Errorf("the change affects its start-up, in %s", entered[0]))
		}
		if untrapped := trapped[side].Untrapped; len(untrapped) > 0 {
			doubts = append(doubts, fmt.Errorf("the change affects %s, which can have no trap here", untrapped[0]))
		}
	}
	p.tracer = &driver.Tracer{Binary: trapped[record.After], UsesChange: p.base.checkout.UsesChange}
	return cmp.Or(doubts...)
}

// trapChanged returns a tracer that only tells which changed functions run, for a variant whose compiled code could not
// be compared with another's. It is nil if the variant needs none or can have none.
func (f *finder) trapChanged(ctx context.Context, v *build.Variant, limited limiter) (_ *driver.Tracer, isDone bool) {
	wanted := wantedTraps{inBinary: func(function string) bool { return f.ledger.MayHoldChange(v, function) }}
	trapped, _, err := f.trap(ctx, v, wanted, limited)
	switch {
	case errors.Is(err, errOutOfTime):
		return nil, false
	case err != nil:
		f.ledger.GoBlind()
	case trapped != nil:
		return &driver.Tracer{Binary: trapped, UsesChange: f.gate.base.UsesChange}, true
	}
	return nil, true
}

// wantedTraps names the functions for each kind of trap.
type wantedTraps struct {
	inBinary func(function string) bool
	inSource []string // or nil for those whose source has changed
}

// trap returns a variant's binary with traps that have been seen to work, and the functions that its start-up enters.
// It sets them in the binary if it can, and else in the source. The binary is nil if that has none of the functions.
func (f *finder) trap(
	ctx context.Context, v *build.Variant, wanted wantedTraps, limited limiter,
) (trapped *build.Trapped, entered []string, err error) {
	startUp := func() {
		if !limited(ctx, func(ctx context.Context, _ func(string)) { entered, err = f.StartUp(ctx, trapped) }) {
			err = errOutOfTime
		}
		if err != nil {
			trapped.Remove()
		}
	}
	var inBinary error
	if v.Tree.Support().Traps {
		if trapped, err = v.Trap(wanted.inBinary); err == nil {
			startUp()
		}
		if inBinary = err; err == nil || errors.Is(err, errOutOfTime) {
			return trapped, entered, err
		}
	}
	err = f.clock.build(func() error {
		changed, err := f.ledger.NamesIn(ctx, v)
		if err == nil && wanted.inSource == nil {
			wanted.inSource = changed
		}
		if err == nil {
			trapped, err = v.TrapSource(ctx, wanted.inSource)
		}
		return err
	})
	if ctx.Err() != nil {
		return nil, nil, errOutOfTime
	}
	if err == nil && trapped != nil {
		startUp()
	}
	if err == nil && inBinary != nil {
		f.warn(fmt.Sprintf("the traps for %s in %s took another build, since they do not work in its binary: %v",
			v.Package.ImportPath, v.Tree.Name, inBinary))
	}
	return trapped, entered, err
}
