package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// With AVX2, a shuffle that stays within the halves of a vector takes one cycle, and one that can move anything
// takes up to eight. So the cheap ones are tried first.

// A pattern has, for each of the eight 32-bit parts of a vector, the part that goes there: from 0 for the first
// source, and from 8 for the second.
type pattern [8]int

const anyPart = -1

// patternOf turns the lanes of gather into parts.
func (f family) patternOf(from []int) (p pattern) {
	each := len(p) / f.lanes()
	for i := range p {
		p[i] = from[i/each]*each + i%each
	}
	return p
}

// only returns what p takes from one source, as if that were the first.
func (p pattern) only(source int) pattern {
	for i, part := range p {
		p[i] = anyPart
		if part/len(p) == source {
			p[i] = part % len(p)
		}
	}
	return p
}

// A shuffle is an instruction, and what it does under each immediate.
type shuffle struct {
	emit func(imm Op, a, b, result reg.VecVirtual)
	part func(imm, i int) int
}

func twoBits(imm, field int) int { return imm >> (2 * field) & 3 }

var cheapShuffles = []shuffle{
	{
		func(imm Op, a, _, v reg.VecVirtual) { VPSHUFD(imm, a, v) },
		func(imm, i int) int { return i&4 + twoBits(imm, i%4) },
	},
	{
		func(imm Op, a, b, v reg.VecVirtual) { VBLENDPS(imm, b, a, v) },
		func(imm, i int) int { return i + 8*(imm>>i&1) },
	},
	{
		func(imm Op, a, b, v reg.VecVirtual) { VSHUFPS(imm, b, a, v) },
		func(imm, i int) int { return i&4 + twoBits(imm, i%4) + 4*(i&2) },
	},
	{
		func(imm Op, a, b, v reg.VecVirtual) { VPERM2F128(imm.(U8)&0x33, b, a, v) },
		func(imm, i int) int { return 4*twoBits(imm, i/4*2) + i%4 },
	},
}

// tryCheap emits a pattern as one cheap instruction, if there is one.
func (f family) tryCheap(p pattern, a, b reg.VecVirtual) (result reg.VecVirtual, ok bool) {
	for _, s := range cheapShuffles {
		for swap, sources := range [][2]reg.VecVirtual{{a, b}, {b, a}} {
			for imm := range 256 {
				var made pattern
				for i := range made {
					made[i] = s.part(imm, i) ^ 8*swap
				}
				if slices.EqualFunc(p[:], made[:], func(want, got int) bool { return want == got || want == anyPart }) {
					result = f.Vector()
					s.emit(U8(imm), sources[0], sources[1], result)
					return result, true
				}
			}
		}
	}
	return nil, false
}
