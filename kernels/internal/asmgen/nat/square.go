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
	firstStrip(left, len(window), func(w []reg.GPPhysical) {
		CMPQ(left, Int(len(w)))
		Unless(JNE, func() {
			squareOfOneStrip(w)
			RET()
		})
		clearWindow(w)
		triangle(w)
	})
	loop := Here("strip")
	MOVQ(ArgMem("x"), yPtr)
	MOVQ(xPtr, below)
	MOVQ(strip, zPtr)
	clearWindow(fullStrip)
	rows(fullStrip, below, true)
	triangle(fullStrip)
	JNZ(loop)

	z, x, high, t := Arg("z"), Arg("x"), GP64(), GP64()
	carryLoop(ArgMem("n"), bothFlags, []reg.Register{x, z, z}, func() { XORQ(t, t) }, func(at int) {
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

// squareOfOneStrip is square without loops. The top word of the doubled sum is only its carry.
func squareOfOneStrip(w []reg.GPPhysical) {
	n := len(w)
	for r := range n - 1 {
		MOVQ(At(xPtr, 8*r), word)
		if r == 0 {
			firstRow(w[1:], At(xPtr, 8))
		} else {
			row(w[r+1:], At(xPtr, 8*r+8), false)
		}
		MOVQ(out, At(zPtr, 16*r+8))
	}
	// Word 2r of the sum is now in w[r], and the odd words are in z.
	zero, high := w[0], yPtr
	XORL(zero.As32(), zero.As32())
	for r := range n {
		MOVQ(At(xPtr, 8*r), word)
		MULXQ(word, low, high)
		if r > 0 {
			ADCXQ(w[r], w[r])
			ADOXQ(w[r], low)
		}
		MOVQ(low, At(zPtr, 16*r))
		odd := zero
		if r+1 < n {
			odd = out
			MOVQ(At(zPtr, 16*r+8), odd)
		}
		ADCXQ(odd, odd)
		ADOXQ(odd, high)
		MOVQ(high, At(zPtr, 16*r+8))
	}
}
