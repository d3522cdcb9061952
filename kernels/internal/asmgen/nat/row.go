package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// subMul emits z = z - x·y, as the complement of (the complement of z) + x·y. Both chains are then additions.
func subMul() {
	Func("subMulADX", "func(z, x *uint, n int, y uint) (borrow uint)")
	z, x, below, high, t, old := Arg("z"), Arg("x"), GP64(), GP64(), GP64(), GP64()
	MOVQ(ArgMem("y"), reg.RDX)
	carryLoop(ArgMem("n"), bothFlags, []reg.Register{z, x}, func() { XORQ(below, below) }, func(at int) {
		MULXQ(At(x, at), t, high)
		MOVQ(At(z, at), old)
		NOTQ(old)
		ADCXQ(below, t)
		ADOXQ(old, t)
		NOTQ(t)
		MOVQ(t, At(z, at))
		MOVQ(high, below)
	})
	MOVQ(Int(0), t)
	ADCXQ(t, below)
	ADOXQ(t, below)
	Store(below, Return("borrow"))
	RET()
}

// mulAddWord emits z = x·y + carry. It reads each word of x before it writes the same word of z.
func mulAddWord() {
	Func("mulAddWordADX", "func(z, x *uint, n int, y, carry uint) (top uint)")
	z, x, below, high, t := Arg("z"), Arg("x"), Arg("carry"), GP64(), GP64()
	MOVQ(ArgMem("y"), reg.RDX)
	carryLoop(ArgMem("n"), carryFlag, []reg.Register{z, x}, CLC, func(at int) {
		MULXQ(At(x, at), t, high)
		ADCQ(below, t)
		MOVQ(t, At(z, at))
		MOVQ(high, below)
	})
	ADCQ(Int(0), below)
	Store(below, Return("top"))
	RET()
}
