package driver

import (
	"context"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/layout"
)

// An Origin is what the two binaries of some benchmarks are built from. All of those share its layouts.
type Origin struct {
	Trees    *Trees
	Packages Packages
	Plan     *layout.Plan // if it is nil, the linker shuffles each side's functions

	LinkTime time.Duration // of the last layout

	seeds []int // for the linker, of each layout so far
}

// maxSeed keeps the seed of either side within the linker's 32 bits.
const maxSeed = 1 << 28

// mostLinkedBytes limits the binaries that are kept on disk. One that is removed can be linked again.
const mostLinkedBytes = 1 << 30

// A link is the binaries of one layout.
type link struct {
	origin   *Origin
	layout   int
	binaries Binaries
	bytes    int64
}

func (o *Origin) link(ctx context.Context, index int) (link, error) {
	l := link{origin: o, layout: index}
	var err error
	start := time.Now()
	if o.Plan != nil {
		l.binaries, err = o.Plan.Link(ctx, index)
	} else {
		for len(o.seeds) <= index {
			o.seeds = append(o.seeds, 1+rand.IntN(maxSeed))
		}
		l.binaries, err = o.Trees.Link(ctx, o.Packages, o.seeds[index])
	}
	if err != nil {
		return link{}, err
	}
	o.LinkTime = time.Since(start)
	for _, b := range l.binaries {
		if info, err := os.Stat(b.Path); err == nil {
			l.bytes += info.Size()
		}
	}
	return l, nil
}

func (l *Layouts) findLink(o *Origin, index int) int {
	return slices.IndexFunc(l.links, func(k link) bool { return k.origin == o && k.layout == index })
}

// IsLinked reports whether the binaries of a layout are at hand.
func (l *Layouts) IsLinked(o *Origin, index int) bool { return l.findLink(o, index) >= 0 }

// binariesOf returns those of a layout, as a benchmark is to run them.
func (l *Layouts) binariesOf(ctx context.Context, b *Benchmark, index int) (Binaries, error) {
	binaries, err := l.binaries(ctx, b.Origin, index)
	for side := 0; side < len(binaries) && err == nil && b.Procs > 0; side++ {
		binaries[side] = binaries[side].With()
		binaries[side].Procs = b.Procs
	}
	return binaries, err
}

// binaries returns those of a layout, and links them if need be.
func (l *Layouts) binaries(ctx context.Context, o *Origin, index int) (Binaries, error) {
	if i := l.findLink(o, index); i >= 0 {
		used := l.links[i]
		l.links = append(slices.Delete(l.links, i, i+1), used)
		return used.binaries, nil
	}
	l.closeSession()
	made, err := o.link(ctx, index)
	if err != nil {
		return Binaries{}, err
	}
	l.Count++
	kept := made.bytes
	for i, k := range slices.Backward(l.links) {
		if kept += k.bytes; kept > mostLinkedBytes {
			k.binaries.Remove()
			l.links = slices.Delete(l.links, i, i+1)
		}
	}
	l.links = append(l.links, made)
	return made.binaries, nil
}
