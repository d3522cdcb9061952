package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// square emits z = x². Each strip is multiplied by the words below it and then by
// itself above the diagonal, which gives every x[i]·x[j] with i < j once. A last
// pass doubles that and adds the squares.
func square() {
	Func("squareADX", "func(z, x *uint, n int)")
	strip, left, below := AllocLocal(8), AllocLocal(8), AllocLocal(8)
	MOVQ(ArgMem("x"), xPtr)
	MOVQ(ArgMem("z"), zPtr)
	MOVQ(zPtr, strip)
	MOVQ(ArgMem("n"), low)
	MOVQ(low, left)

	triangle := func(w []reg.GPPhysical) {
		for r := range w {
			MOVQ(w[r], At(zPtr, 16*r))
			if r+1 == len(w) {
				MOVQ(Int(0), At(zPtr, 16*r+8))
				break
			}
			MOVQ(At(xPtr, 8*r), word)
			row(w[r+1:], At(xPtr, 8*r+8), false)
			MOVQ(out, At(zPtr, 16*r+8))
		}
		ADDQ(Int(8*len(w)), xPtr)
		ADDQ(Int(8*len(w)), strip)
		SUBQ(Int(len(w)), left)
	}
	firstStrip(left, func(w []reg.GPPhysical) {
		clearWindow(w)
		triangle(w)
	})
	Unless(JZ, func() {
		loop := Here("strip")
		MOVQ(ArgMem("x"), yPtr)
		MOVQ(xPtr, below)
		MOVQ(strip, zPtr)
		clearWindow(window)
		rows(window, below, true)
		triangle(window)
		JNZ(loop)
	})

	z, x, high, t := Arg("z"), Arg("x"), GP64(), GP64()
	carryLoop(ArgMem("n"), []reg.Register{x, z, z}, func() { XORQ(t, t) }, func(at int) {
		MOVQ(At(x, at), word)
		MULXQ(word, low, high)
		for i, half := range []reg.Register{low, high} {
			MOVQ(At(z, 2*at+8*i), t)
			ADCXQ(t, t)
			ADOXQ(half, t)
			MOVQ(t, At(z, 2*at+8*i))
		}
	})
	RET()
}
