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

// addShifted emits z = x + y·2^s for a shift from 1 to 63. BMI2's shifts leave
// the flags alone, and LEA joins their halves.
func addShifted() {
	Func("addShiftedADX", "func(z, x, y *uint, n int, s uint) (carry uint)")
	z, x, y, left := Arg("z"), Arg("x"), Arg("y"), Arg("s")
	right, spill, t, v := Copy(left), GP64(), GP64(), GP64()
	NEGQ(right)
	carryLoop(ArgMem("n"), []reg.Register{z, x, y}, func() { XORQ(spill, spill) }, func(at int) {
		MOVQ(At(y, at), v)
		SHLXQ(left, v, t)
		LEAQ(Indexed(t, spill, 1), t)
		SHRXQ(right, v, spill)
		ADCQ(At(x, at), t)
		MOVQ(t, At(z, at))
	})
	ADCQ(Int(0), spill)
	Store(spill, Return("carry"))
	RET()
}

// halve emits z = (x + y)/2 or (x - y)/2, for a result of n+1 words that fits.
func halve(name string, first, withCarry func(src, dst Op)) {
	Func(name, "func(z, x, y *uint, n int)")
	z, x, y := Arg("z"), Arg("x"), Arg("y")
	one, top, spill, t, v := Copy(Int(1)), Copy(Int(63)), GP64(), GP64(), GP64()
	carryLoop(ArgMem("n"), []reg.Register{z, x, y}, func() {
		MOVQ(At(x, 0), v)
		first(At(y, 0), v)
		SHRXQ(one, v, spill)
	}, func(at int) {
		MOVQ(At(x, at+8), v)
		withCarry(At(y, at+8), v)
		SHLXQ(top, v, t)
		LEAQ(Indexed(t, spill, 1), t)
		SHRXQ(one, v, spill)
		MOVQ(t, At(z, at))
	})
	MOVQ(spill, At(z, 0))
	RET()
}

// third emits z = z/3 for a multiple of 3; see nat.thirdGo. Working with the
// complement makes both chains additions.
func third() {
	Func("thirdADX", "func(z *uint, n int)")
	z, high, below, t, q := Arg("z"), GP64(), GP64(), GP64(), GP64()
	MOVQ(U64(0x5555555555555555), reg.RDX)
	MOVQ(Int(-1), q)
	carryLoop(ArgMem("n"), []reg.Register{z}, func() { XORQ(below, below) }, func(at int) {
		MULXQ(At(z, at), t, high)
		ADOXQ(below, t)
		MOVQ(high, below)
		ADCXQ(t, q)
		MOVQ(q, t)
		NOTQ(t)
		MOVQ(t, At(z, at))
	})
	RET()
}
