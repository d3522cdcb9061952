package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"sync"

	"github.com/crossover/crossover/internal/gobench/toolchain"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent"
	"github.com/crossover/crossover/internal/gobench/toolchain/impact"
	"github.com/crossover/crossover/internal/gobench/toolchain/layout"
	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

// A Pair is two variants of one package that are to be compared: the one before a change, and the one after it.
//
// Where a function lies can move its time by 20%, and more runs of the same two binaries only measure that accident
// more exactly. So a pair is linked many times, and each such layout has other accidents.
type Pair struct {
	Variants [2]*Variant

	// Affected has the functions whose compiled code or data differs, by objfile.LinkedName. If that is not known,
	// Doubt says why.
	Affected map[string]bool
	Doubt    error

	// IsChanged says that the binary after the change is known to hold an affected function.
	IsChanged bool

	// CountsProcessors says that code outside the standard library may ask how many it has.
	CountsProcessors bool

	// Support is what can be done with the binaries of both sides.
	Support toolchain.Support

	placed [2][]objfile.Placed // until the layouts are planned
	plan   *layout.Plan        // if it is nil, the linker shuffles each side's functions
	seed   int                 // for that

	// warn is set until a padded layout has been seen to be as it was planned.
	warn func(error)
}

// NewPair compares the compiled code of two variants, whose plain binaries must still be there.
func NewPair(before, after *Variant) *Pair {
	const mostSeed = 1 << 28 // which leaves room in the linker's 32 bits for the number of a layout
	p := &Pair{Variants: [2]*Variant{before, after}, seed: 1 + rand.IntN(mostSeed)}
	p.CountsProcessors = before.countsProcessors() || after.countsProcessors()
	p.Support = before.Tree.support.And(after.Tree.support)
	if p.isOneBinary() {
		p.Doubt = errors.New("only the environment differs")
		return p
	}
	if p.Doubt = p.readBinaries(); p.Doubt != nil {
		return p
	}
	if !p.Support.Sparing {
		p.Doubt = errors.New(p.Support.Reason)
		return p
	}
	if !slices.Equal(before.recipe.settings(), after.recipe.settings()) {
		p.Doubt = errors.New("the toolchain or its settings differ")
		return p
	}
	p.Affected, p.Doubt = impact.Compare(before.recipe.archives, after.recipe.archives)
	p.IsChanged = slices.ContainsFunc(p.placed[1], func(f objfile.Placed) bool { return p.Affected[f.Name] })
	return p
}

// isOneBinary reports whether the sides differ only in how they are run. They then share every accident, and need no
// other layout.
func (p *Pair) isOneBinary() bool { return p.Variants[0].Binary.Path == p.Variants[1].Binary.Path }

// readBinaries finds the functions of both, once it has checked that their archives are read rightly.
func (p *Pair) readBinaries() (err error) {
	if !p.Support.Padding {
		return errors.New(p.Support.Reason)
	}
	var placed [2][]objfile.Placed
	for side, v := range p.Variants {
		if v.recipe == nil {
			return errors.New("its link could not be recorded")
		}
		if err := agent.CheckObjectFormat(v.Tree.Target(), v.recipe.archives); err != nil {
			return fmt.Errorf("the object files of %s are not as expected: %w", v.Tree.GoVersion(), err)
		}
		if placed[side], err = objfile.Functions(v.Binary.Path); err != nil {
			return err
		}
	}
	p.placed = placed
	return nil
}

// Pad makes each layout give the functions that both sides share the same address, so that their accidents cancel.
//
// If that cannot be done, or the first layout shows that it was not, warn is told why. The layouts are then shuffled,
// which is as fair but adds noise.
func (p *Pair) Pad(warn func(error)) {
	name, canShuffle := p.Variants[1].Package.ImportPath, p.Variants[1].Tree.Target().CanShuffle()
	p.warn = func(why error) {
		p.plan = nil
		effect := "which adds noise"
		if !canShuffle {
			effect = "and this linker cannot shuffle them, so a change of up to 20% may be an accident of alignment"
		}
		warn(fmt.Errorf("the two binaries of %s cannot share their addresses, %s: %w", name, effect, why))
	}
	placed, err := p.placed, p.Doubt
	p.placed = [2][]objfile.Placed{}
	if placed[1] != nil {
		varied := p.Affected
		if p.Doubt != nil {
			varied = map[string]bool{}
			for _, f := range placed[1] {
				varied[f.Name] = true
			}
		}
		archives := [2]map[string]string{p.Variants[0].recipe.archives, p.Variants[1].recipe.archives}
		p.plan, err = layout.NewPlan(archives, placed, varied)
	}
	if isExpected := !p.Support.Padding && canShuffle; err != nil && !isExpected {
		p.warn(err)
	}
}

// checkPadding returns why the first layout that is linked is not as it was planned, or nil.
func (p *Pair) checkPadding(l *linked) (err error) {
	var placed [2][]objfile.Placed
	for side, b := range l.binaries {
		if placed[side], err = objfile.Functions(b.Path); err != nil {
			return err
		}
	}
	return p.plan.Check(l.layout, placed)
}

// A linked is the binaries of one layout.
type linked struct {
	pair     *Pair
	layout   int
	binaries [2]*Binary
}

func (p *Pair) workspace() *Workspace { return p.Variants[0].Tree.workspace }

func (p *Pair) find(layout int) int {
	return slices.IndexFunc(p.workspace().layouts, func(l *linked) bool { return l.pair == p && l.layout == layout })
}

// IsLinked reports whether the binaries of a layout are at hand.
func (p *Pair) IsLinked(layout int) bool { return p.isOneBinary() || p.find(layout) >= 0 }

// Link returns the binaries of a layout, and links both at once if need be. The same number gives the same layout. They
// stay until the next call of [Workspace.RemoveLayouts].
func (p *Pair) Link(ctx context.Context, layout int) ([2]*Binary, error) {
	if p.isOneBinary() {
		return [2]*Binary{p.Variants[0].Binary, p.Variants[1].Binary}, nil
	}
	w := p.workspace()
	if i := p.find(layout); i >= 0 {
		used := w.layouts[i]
		w.layouts = append(slices.Delete(w.layouts, i, i+1), used)
		return used.binaries, nil
	}
	made := &linked{pair: p, layout: layout}
	var errs [2]error
	var both sync.WaitGroup
	for side := range p.Variants {
		both.Go(func() { made.binaries[side], errs[side] = p.linkSide(ctx, side, layout) })
	}
	both.Wait()
	err := cmp.Or(ctx.Err(), errs[1], errs[0])
	if p.plan != nil && p.warn != nil && ctx.Err() == nil {
		if err == nil {
			err = p.checkPadding(made)
		}
		if err != nil {
			made.remove()
			p.warn(err)
			return p.Link(ctx, layout)
		}
		p.warn = nil
	}
	if err != nil {
		made.remove()
		return [2]*Binary{}, err
	}
	w.layouts = append(w.layouts, made)
	return made.binaries, nil
}

func (p *Pair) linkSide(ctx context.Context, side, layout int) (*Binary, error) {
	v := p.Variants[side]
	if p.plan != nil {
		padded, err := p.plan.Archives(side, layout)
		if err != nil {
			return nil, err
		}
		return v.recipe.link(ctx, padded)
	}
	// Each side gets a seed of its own. With the same seed, a change that moves no function would share every accident
	// of alignment, and one that moves any would share none.
	b, err := v.Tree.Link(ctx, v.Package, p.seed+2*layout+side)
	if err != nil {
		return nil, v.Tree.BuildError(err)
	}
	return b, nil
}

func (l *linked) remove() {
	for _, b := range l.binaries {
		b.Remove()
	}
}

// RemoveLayouts deletes the layouts that were used longest ago, until the rest take no more than so many bytes.
func (w *Workspace) RemoveLayouts(keep int64) {
	for i, l := range slices.Backward(w.layouts) {
		for _, b := range l.binaries {
			if info, err := os.Stat(b.Path); err == nil {
				keep -= info.Size()
			}
		}
		if keep < 0 {
			l.remove()
			w.layouts = slices.Delete(w.layouts, i, i+1)
		}
	}
}
