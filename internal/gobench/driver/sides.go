package driver

import (
	"cmp"
	"context"
	"sync"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/measure/race"
)

// The two sides, as indexes and as the arms of a race.
const (
	Before = race.Incumbent
	After  = race.Challenger
)

// Trees is the source of each side.
type Trees [2]build.Tree

// Packages is one package as each side has it, or nil where a side lacks it.
type Packages [2]*build.Package

// Binaries is the test binary of each side, or nil where a side has none.
type Binaries [2]*build.Binary

// A Pair is a run of each side, back to back.
type Pair [2]format.Result

// Link builds the sides that have the package, both at once. Unless the layout is
// build.PlainLayout, each gets a seed of its own: with the same seed, a change that moves no
// function would share every accident of alignment, and one that moves any would share none.
func (t Trees) Link(ctx context.Context, packages Packages, layout int) (Binaries, error) {
	var binaries Binaries
	var errs [2]error
	var both sync.WaitGroup
	for side, p := range packages {
		if p == nil {
			continue
		}
		both.Go(func() {
			binaries[side], errs[side] = t[side].Link(ctx, *p, layout*(1+side))
			if errs[side] != nil {
				errs[side] = t[side].BuildError(errs[side])
			}
		})
	}
	both.Wait()
	if err := cmp.Or(ctx.Err(), errs[After], errs[Before]); err != nil {
		binaries.Remove()
		return Binaries{}, err
	}
	return binaries, nil
}

// Remove deletes the binaries.
func (b Binaries) Remove() {
	for _, binary := range b {
		binary.Remove()
	}
}
