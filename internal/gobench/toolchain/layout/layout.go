// Package layout links two versions of a test binary so that what they share has the same addresses.
//
// Where a function lies can move its time by 20%, through the caches and the branch predictor. An edit
// moves all that the linker puts after it, so two plain builds differ by much that is not the edit's doing.
// Shuffling both turns that bias into noise, but it takes hundreds of links to average so much away.
//
// A [Plan] pads whichever side is behind, so that each function that both have starts at the same address
// in both. Their accidents then cancel. Those of the changed functions cannot, so each layout has other
// random gaps before and after these:
//
//	before:  │ a │ gap │ f  ···│ gap │ b │·····│ c │
//	after:   │ a │ gap │ f′    │ gap │ b │ new │ c │
//
// The largest accident is whether a function starts in the first or in the second half of a cache line. So that
// is not left to chance: even layouts have one half, and odd layouts the other.
package layout

import (
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"sync"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

// A Plan makes the layouts of one package's two binaries.
type Plan struct {
	sides   [2]*side
	quantum uint64 // of which every function's address is a multiple
	stops   []stop
	joints  int // about how many of them get a gap
	seed    uint64
	ends    [2]uint64 // the address of each side's last function, without padding
}

// A stop is a function that both sides have, and at which they are to be level.
type stop struct {
	index    [2]int
	isVaried bool // it gets a gap even if they are
}

// NewPlan takes each side's archives, as files by import path, and the functions of its plain binary. changed has
// those whose place is to vary, by objfile.LinkedName.
func NewPlan(archives [2]map[string]string, functions [2][]objfile.Placed, changed map[string]bool) (*Plan, error) {
	p := &Plan{seed: rand.Uint64()}
	var errs [2]error
	var both sync.WaitGroup
	for i := range p.sides {
		both.Go(func() { p.sides[i], errs[i] = newSide(archives[i], functions[i]) })
	}
	both.Wait()
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	var addresses uint64
	for i := range p.sides[0].sizes {
		addresses |= functions[0][i].Address
	}
	if addresses == 0 {
		return nil, errors.New("no function of the binary is in its archives")
	}
	p.quantum = 1 << bits.TrailingZeros64(addresses)
	p.ends = endsOf(functions)
	p.findStops(changed)
	return p, nil
}

// findStops has a gap on both sides of each changed function.
func (p *Plan) findStops(changed map[string]bool) {
	functions := [2][]objfile.Placed{p.sides[0].functions, p.sides[1].functions}
	var last [2]int
	for _, next := range shared(functions) {
		isVaried := changed[functions[0][last[0]].Name] || changed[functions[0][next[0]].Name]
		distance := func(i int) uint64 { return functions[i][next[i]].Address - functions[i][last[i]].Address }
		if isVaried || distance(0) != distance(1) {
			p.joints++
		}
		p.stops, last = append(p.stops, stop{next, isVaried}), next
	}
}

const halfLine = 32

// padding returns what each side adds to its functions in a layout, by their index.
func (p *Plan) padding(layout int) [2]map[int]uint64 {
	// A gap may reach across a first-level cache, unless there are so many that the code would spread out.
	const widest, allGaps, fewestChoices = 1 << 15, 1 << 19, 4
	choices := max(min(widest, allGaps/uint64(p.joints+1))/p.quantum, fewestChoices)
	random := rand.New(rand.NewPCG(p.seed, uint64(layout)))
	padding := [2]map[int]uint64{{}, {}}
	var cursors [2]cursor
	for i, s := range p.sides {
		cursors[i] = cursor{side: s, address: s.functions[0].Address}
	}
	for _, s := range p.stops {
		var growable [2]int
		align := p.quantum
		for i := range cursors {
			cursors[i].advance(s.index[i], p.quantum)
			growable[i], align = p.sides[i].lastGrowable(s.index[i]), max(align, p.sides[i].aligns[s.index[i]])
		}
		first, second := cursors[0].address, cursors[1].address
		// Code in C cannot be padded, so the sides come level at the first stop after it.
		if first == second && !s.isVaried || min(growable[0], growable[1]) < 0 || (first|second)%p.quantum != 0 {
			continue
		}
		target := max(first, second) + p.quantum*random.Uint64N(choices)
		if moved := target - p.sides[0].functions[s.index[0]].Address; moved/halfLine%2 != uint64(layout%2) {
			target += max(halfLine, p.quantum)
		}
		target = roundUp(target, align)
		for i := range cursors {
			padding[i][growable[i]] += target - cursors[i].address
			cursors[i].address = target
		}
	}
	return padding
}

// Archives returns the new bytes of those of a side's archives that a layout pads, by their files. The same number
// gives the same layout.
func (p *Plan) Archives(side, layout int) (map[string][]byte, error) {
	return p.sides[side].padded(p.padding(layout)[side])
}

func endsOf(functions [2][]objfile.Placed) [2]uint64 {
	return [2]uint64{functions[0][len(functions[0])-1].Address, functions[1][len(functions[1])-1].Address}
}

// Check returns an error unless the linked binaries of a layout have its gaps, and share their addresses. A linker may
// ignore the sizes that were edited, or order the functions in its own way. A few may always differ, such as those in
// C.
func (p *Plan) Check(layout int, linked [2][]objfile.Placed) error {
	const most = 0.9
	for side, padding := range p.padding(layout) {
		var planned uint64
		for _, bytes := range padding {
			planned += bytes
		}
		if grown := float64(endsOf(linked)[side]) - float64(p.ends[side]); grown < most*float64(planned) {
			return fmt.Errorf("the linker added %.0f of %d bytes of padding", grown, planned)
		}
	}
	pairs, level := shared(linked), 0
	for _, pair := range pairs {
		if linked[0][pair[0]].Address == linked[1][pair[1]].Address {
			level++
		}
	}
	if float64(level) < most*float64(len(pairs)) {
		return fmt.Errorf("only %d of %d functions got the same address", level, len(pairs))
	}
	return nil
}
