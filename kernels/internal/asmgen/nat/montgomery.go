package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// montgomery emits the routine that clears count words of t by adding multiples
// of m. A strip first finds its multipliers, one a row, from the low words of m;
// they then stand in for x over the rest of m. The top of each strip's sum, which
// belongs n words higher, is left in the words that it cleared.
func montgomery() {
	Func("clearLowADX", "func(t *uint, count int, m *uint, n int, inverse uint)")
	t, m, mEnd, tEnd := ArgMem("t"), ArgMem("m"), AllocLocal(8), AllocLocal(8)
	MOVQ(m, yPtr)
	MOVQ(ArgMem("n"), low)
	LEAQ(Indexed(yPtr, low, 8), low)
	MOVQ(low, mEnd)

	strip := func(w []reg.GPPhysical) {
		MOVQ(t, zPtr)
		MOVQ(m, yPtr)
		for i, r := range w {
			MOVQ(At(zPtr, 8*i), r)
		}
		LEAQ(At(zPtr, 8*len(w)), low)
		MOVQ(low, tEnd)
		loop := Here("multiplier")
		MOVQ(ArgMem("inverse"), word)
		IMULQ(w[0], word)
		MOVQ(word, At(zPtr, 0))
		row(w, At(yPtr, 0), false)
		ADDQ(Int(8), zPtr)
		CMPQ(zPtr, tEnd)
		JNE(loop)

		MOVQ(t, xPtr)
		MOVQ(zPtr, t)
		ADDQ(Int(8*len(w)), yPtr)
		CMPQ(yPtr, mEnd)
		Unless(JEQ, func() { rows(w, mEnd, true) })
		MOVQ(xPtr, zPtr)
		storeWindow(w)
		SUBQ(Int(len(w)), ArgMem("count"))
	}
	firstStrip(ArgMem("count"), len(fullStrip), strip)
	Unless(JZ, func() {
		loop := Here("strip")
		strip(fullStrip)
		JNZ(loop)
	})
	RET()
}
