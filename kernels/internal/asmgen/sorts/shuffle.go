package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// A shuffle that stays within each 128 bits of a vector takes a cycle or two, and one that can move anything
// takes up to eight. So the cheap ones are tried first.

// A pattern has, for each 32-bit part of a vector, the part that goes there. Those of the second source are
// numbered after those of the first.
type pattern []int

const anyPart = -1

// patternOf turns the lanes of gather into parts.
func (f family) patternOf(from []int) pattern {
	p := make(pattern, f.Bytes/4)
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
	part func(imm, i int) (source, part int)
}

func twoBits(imm, field int) int { return imm >> (2 * field) & 3 }

// cheapShuffles serve either width. With AVX-512, one instruction does any other.
var cheapShuffles = []shuffle{
	{
		func(imm Op, a, _, v reg.VecVirtual) { VPSHUFD(imm, a, v) },
		func(imm, i int) (int, int) { return 0, i&^3 + twoBits(imm, i%4) },
	},
	{
		func(imm Op, a, b, v reg.VecVirtual) { VSHUFPS(imm, b, a, v) },
		func(imm, i int) (int, int) { return i / 2 % 2, i&^3 + twoBits(imm, i%4) },
	},
	{
		func(_ Op, a, b, v reg.VecVirtual) { VUNPCKLPS(b, a, v) },
		func(_, i int) (int, int) { return i % 2, i&^3 + i%4/2 },
	},
	{
		func(_ Op, a, b, v reg.VecVirtual) { VUNPCKHPS(b, a, v) },
		func(_, i int) (int, int) { return i % 2, i&^3 + i%4/2 + 2 },
	},
}

var shufflesOfAVX2 = []shuffle{
	{
		func(imm Op, a, b, v reg.VecVirtual) { VBLENDPS(imm, b, a, v) },
		func(imm, i int) (int, int) { return imm >> i & 1, i },
	},
	{
		func(_ Op, a, b, v reg.VecVirtual) { VINSERTF128(U8(1), b.AsX(), a, v) },
		func(_, i int) (int, int) { return i / 4, i % 4 },
	},
	{
		func(imm Op, a, b, v reg.VecVirtual) { VPERM2F128(imm.(U8)&0x33, b, a, v) },
		func(imm, i int) (int, int) { return twoBits(imm, i/4*2) / 2, twoBits(imm, i/4*2)%2*4 + i%4 },
	},
}

// tryCheap emits a pattern as one cheap instruction, if there is one.
func (f family) tryCheap(p pattern, a, b reg.VecVirtual) (result reg.VecVirtual, ok bool) {
	shuffles := cheapShuffles
	if f.ISA == AVX2 {
		shuffles = slices.Concat(shufflesOfAVX2, shuffles)
	}
	for _, s := range shuffles {
		for swap, sources := range [][2]reg.VecVirtual{{a, b}, {b, a}} {
			for imm := range 256 {
				made := make(pattern, len(p))
				for i := range made {
					source, part := s.part(imm, i)
					made[i] = (source^swap)*len(p) + part
				}
				if slices.EqualFunc(p, made, func(want, got int) bool { return want == got || want == anyPart }) {
					result = f.Vector()
					s.emit(U8(imm), sources[0], sources[1], result)
					return result, true
				}
			}
		}
	}
	return nil, false
}
