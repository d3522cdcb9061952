package build

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"sync"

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

	placed [2][]objfile.Placed // until the layouts are planned
	plan   *layout.Plan        // if it is nil, the linker shuffles each side's functions
	seed   int                 // for that
}

// NewPair compares the compiled code of two variants, whose plain binaries must still be there.
func NewPair(before, after *Variant) *Pair {
	const mostSeed = 1 << 28 // which leaves room in the linker's 32 bits for the number of a layout
	p := &Pair{Variants: [2]*Variant{before, after}, seed: 1 + rand.IntN(mostSeed)}
	p.CountsProcessors = before.countsProcessors() || after.countsProcessors()
	if before.recipe == nil || after.recipe == nil {
		p.Doubt = errors.New("its link could not be recorded")
		return p
	}
	for side, v := range p.Variants {
		if p.placed[side], p.Doubt = objfile.Functions(v.Binary.Path); p.Doubt != nil {
			return p
		}
	}
	if !slices.Equal(before.recipe.settings(), after.recipe.settings()) {
		p.Doubt = errors.New("the toolchain or its settings differ")
		return p
	}
	p.Affected, p.Doubt = impact.Compare(before.recipe.archives, after.recipe.archives)
	p.IsChanged = slices.ContainsFunc(p.placed[1], func(f objfile.Placed) bool { return p.Affected[f.Name] })
	return p
}

// HasAgent reports whether both binaries have it.
func (p *Pair) HasAgent() bool { return p.Variants[0].Tree.hasAgent && p.Variants[1].Tree.hasAgent }

// Pad makes each layout give the functions that both sides share the same address, so that their accidents cancel. An
// error says why that cannot be done. The layouts are then shuffled, which is as fair but adds noise.
func (p *Pair) Pad() (err error) {
	placed := p.placed
	p.placed = [2][]objfile.Placed{}
	if placed[1] == nil {
		return p.Doubt
	}
	varied := p.Affected
	if p.Doubt != nil {
		varied = map[string]bool{}
		for _, f := range placed[1] {
			varied[f.Name] = true
		}
	}
	archives := [2]map[string]string{p.Variants[0].recipe.archives, p.Variants[1].recipe.archives}
	p.plan, err = layout.NewPlan(archives, placed, varied)
	return err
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
func (p *Pair) IsLinked(layout int) bool { return p.find(layout) >= 0 }

// Link returns the binaries of a layout, and links both at once if need be. The same number gives the same layout. They
// stay until the next call of [Workspace.RemoveLayouts].
func (p *Pair) Link(ctx context.Context, layout int) ([2]*Binary, error) {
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
	if err := cmp.Or(ctx.Err(), errs[1], errs[0]); err != nil {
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
