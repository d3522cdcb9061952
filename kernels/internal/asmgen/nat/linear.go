package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// carryLoop emits step for each of n words, with the word's offset from the
// pointers. Nothing between two steps touches the flags, which start sets.
func carryLoop(n Op, pointers []reg.Register, start func(), step func(offset int)) {
	const unroll = 4
	blocks := Copy(n)
	MOVQ(blocks, reg.RCX)
	ANDQ(Int(unroll-1), reg.RCX)
	SHRQ(U8(2), blocks)
	start()
	loop := func(words int) {
		// JCXZQ reaches only 127 bytes, so it sits beside its target.
		test, done := NewLabel("test"), NewLabel("done")
		JMP(test)
		top := Here("loop")
		for i := range words {
			step(8 * i)
		}
		for _, p := range pointers {
			LEAQ(At(p, 8*words), p)
		}
		LEAQ(At(reg.RCX, -1), reg.RCX)
		Place(test)
		JumpIfZeroCX(done)
		JMP(top)
		Place(done)
	}
	loop(1)
	MOVQ(blocks, reg.RCX)
	loop(unroll)
}

// twoOperands emits z = x + y or z = x - y.
func twoOperands(name string, withCarry func(src, dst Op)) {
	Func(name, "func(z, x, y *uint, n int) (carry int)")
	z, x, y := Arg("z"), Arg("x"), Arg("y")
	carry, t := GP64(), GP64()
	carryLoop(ArgMem("n"), []reg.Register{z, x, y}, func() { XORQ(carry, carry) }, func(at int) {
		MOVQ(At(x, at), t)
		withCarry(At(y, at), t)
		MOVQ(t, At(z, at))
	})
	ADCQ(carry, carry)
	Store(carry, Return("carry"))
	RET()
}

// threeOperands emits z = w + x + y or z = w + x - y, on two carry chains. It
// subtracts by adding the complement and 1, and taking 1 from the carry.
func threeOperands(name string, subtract bool) {
	Func(name, "func(z, w, x, y *uint, n int) (carry int)")
	z, w, x, y := Arg("z"), Arg("w"), Arg("x"), Arg("y")
	zero, t := GP64(), GP64()
	carryLoop(ArgMem("n"), []reg.Register{z, w, x, y}, func() {
		XORQ(zero, zero)
		if subtract {
			STC()
		}
	}, func(at int) {
		MOVQ(At(y, at), t)
		if subtract {
			NOTQ(t)
		}
		ADCXQ(At(x, at), t)
		ADOXQ(At(w, at), t)
		MOVQ(t, At(z, at))
	})
	carry := Copy(zero)
	ADCXQ(zero, carry)
	ADOXQ(zero, carry)
	if subtract {
		DECQ(carry)
	}
	Store(carry, Return("carry"))
	RET()
}
