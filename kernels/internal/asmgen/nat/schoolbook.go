package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// schoolbook emits the whole base case. The first strip takes the odd words of
// x and writes z; each later strip is full and adds to z.
func schoolbook() {
	Func("schoolbookADX", "func(z, x *uint, nx int, y *uint, ny int)")
	z, nx, y := ArgMem("z"), ArgMem("nx"), ArgMem("y")
	yEnd := AllocLocal(8)
	MOVQ(ArgMem("x"), xPtr)
	MOVQ(y, yPtr)
	MOVQ(ArgMem("ny"), low)
	LEAQ(Indexed(yPtr, low, 8), low)
	MOVQ(low, yEnd)

	finish := func(w []reg.GPPhysical) {
		storeWindow(w)
		ADDQ(Int(8*len(w)), xPtr)
		ADDQ(Int(8*len(w)), z)
		SUBQ(Int(len(w)), nx)
	}
	firstStrip(nx, len(window), func(w []reg.GPPhysical) {
		MOVQ(z, zPtr)
		MOVQ(At(yPtr, 0), word)
		firstRow(w, At(xPtr, 0))
		endRow(yEnd)
		Unless(JEQ, func() { rows(w, yEnd, false) })
		finish(w)
	})
	Unless(JZ, func() {
		loop := Here("strip")
		MOVQ(y, yPtr)
		MOVQ(z, zPtr)
		clearWindow(fullStrip)
		rows(fullStrip, yEnd, true)
		finish(fullStrip)
		JNZ(loop)
	})
	RET()
}
