package main

import (
	"strconv"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// Products are formed in strips: eight words of x times all of y, one row for
// each word of y. The part of the sum that a row touches stays in a window of
// registers, so a row loads and stores one word of z, not eight. Rows of nine
// that add to z are 6% slower a word on Zen 3, so only the first strip may have
// nine, where it would else have one.
var (
	window = []reg.GPPhysical{reg.R8, reg.R9, reg.R10, reg.R11, reg.R12, reg.R13, reg.R14, reg.R15, reg.RBP}

	fullStrip = window[:8]

	low  = reg.RAX // low word of a product
	out  = reg.RBX // the word that leaves the window
	word = reg.RDX // the row's multiplier
	xPtr = reg.RSI
	yPtr = reg.RCX
	zPtr = reg.RDI
)

// row sets (w, out) = w + word·x[:len(w)], plus the word at zPtr if add is
// set. With B = 2^64 and n = len(w), the sum is at most
// (B^n - 1) + (B - 1)(B^n - 1) + (B - 1) = B^(n+1) - 1, so it fits.
//
// Each high word lands in the register whose old value was just used, which
// slides the window without a move. Low words ride the carry flag and the old
// window rides the overflow flag.
func row(w []reg.GPPhysical, x Mem, add bool) {
	XORL(low.As32(), low.As32())
	if add {
		MOVQ(At(zPtr, 0), out)
		ADOXQ(w[0], out)
	} else {
		MOVQ(w[0], out)
	}
	below := out
	for i, r := range w {
		MULXQ(x.Offset(8*i), low, r)
		ADCXQ(low, below)
		if i+1 < len(w) {
			ADOXQ(w[i+1], r)
		}
		below = r
	}
	MOVL(U32(0), low.As32())
	ADOXQ(low, below)
	ADCXQ(low, below)
}

// firstRow is row for a window and a word at zPtr that are both zero.
func firstRow(w []reg.GPPhysical, x Mem) {
	MULXQ(x, out, w[0])
	for i := 1; i < len(w); i++ {
		MULXQ(x.Offset(8*i), low, w[i])
		if i == 1 {
			ADDQ(low, w[0])
		} else {
			ADCQ(low, w[i-1])
		}
	}
	if len(w) > 1 {
		ADCQ(Int(0), w[len(w)-1])
	}
}

// rows emits a row for each word from yPtr up to yEnd, which is at least one.
func rows(w []reg.GPPhysical, yEnd Mem, add bool) {
	loop := Here("row")
	MOVQ(At(yPtr, 0), word)
	row(w, At(xPtr, 0), add)
	endRow(yEnd)
	JNE(loop)
}

// endRow stores the word that left the window, and compares the next word of y with yEnd.
func endRow(yEnd Mem) {
	MOVQ(out, At(zPtr, 0))
	ADDQ(Int(8), yPtr)
	ADDQ(Int(8), zPtr)
	CMPQ(yPtr, yEnd)
}

func clearWindow(w []reg.GPPhysical) {
	for _, r := range w {
		XORL(r.As32(), r.As32())
	}
}

func storeWindow(w []reg.GPPhysical) {
	for i, r := range w {
		MOVQ(r, At(zPtr, 8*i))
	}
}

// firstStrip emits body for each width up to the widest, which is that of a full strip or one more. It runs the widest
// that leaves whole strips of n words.
func firstStrip(n Mem, widest int, body func(w []reg.GPPhysical)) {
	done := NewLabel("started")
	MOVQ(n, low)
	DECQ(low)
	if widest == len(fullStrip) {
		ANDQ(Int(len(fullStrip)-1), low)
	} else {
		LEAQ(At(low, -1), out)
		ANDQ(Int(len(fullStrip)-1), out)
		INCQ(out)
		CMPQ(out, low) // which is less only if n is 1
		CMOVQCS(out, low)
	}
	choose(low, 0, widest-1, func(last int) {
		Comment("Width " + strconv.Itoa(last+1))
		body(window[:last+1])
		JMP(done)
	})
	Place(done)
}
