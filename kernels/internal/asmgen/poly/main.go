// Command poly writes the base cases of package poly.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

//go:generate go run . -out ../../poly/schoolbook_amd64.s

func main() {
	ConstraintExpr("!purego")
	schoolbook()
	sumTiles(AVX2)
	sumTiles(AVX512)
	reduceFields()
	orShifted()
	lanesAbove()
	toBits()
	fromBits()
	addCarryless()
	Generate()
}

// schoolbook emits poly.schoolbookGo for sums of three words. The terms of a
// coefficient run up a from aFirst, and down b from bFirst.
func schoolbook() {
	Func("schoolbookBMI2", "func(z, a *uint64, na int, b *uint64, nb int, divisor, shift, reciprocal uint64)")
	aEnd, bLast := AllocLocal(8), AllocLocal(8)
	aFirst, bFirst, t := Arg("a"), Arg("b"), GP64()
	LEAQ(Indexed(aFirst, Arg("na"), 8), t)
	MOVQ(t, aEnd)
	LEAQ(Indexed(bFirst, Arg("nb"), 8).Offset(-8), t)
	MOVQ(t, bLast)
	z, aStop := Arg("z"), Copy(aFirst)

	loop := Here("coefficient")
	CMPQ(aStop, aEnd)
	Unless(JEQ, func() { ADDQ(Int(8), aStop) })
	top, hi, lo := dot(Copy(aFirst), aStop, Copy(bFirst))
	MOVQ(reduce(top, hi, lo), At(z, 0))
	ADDQ(Int(8), z)
	CMPQ(bFirst, bLast)
	Unless(JEQ, func() {
		ADDQ(Int(8), bFirst)
		JMP(loop)
	})
	ADDQ(Int(8), aFirst)
	CMPQ(aFirst, aEnd)
	JNE(loop)
	RET()
}

// dot sums at least one product, two in each turn.
func dot(a, stop, b reg.Register) (top, hi, lo reg.Register) {
	top, hi, lo = GP64(), GP64(), GP64()
	term := func(i int) {
		h, l := GP64(), GP64()
		MOVQ(At(a, 8*i), reg.RDX)
		MULXQ(At(b, -8*(i+2)), l, h)
		ADDQ(l, lo)
		ADCQ(h, hi)
		ADCQ(Int(0), top)
	}
	XORQ(top, top)
	MOVQ(At(a, 0), reg.RDX)
	MULXQ(At(b, 0), lo, hi)
	// From here a runs two words ahead of the last term.
	done := NewLabel("summed")
	ADDQ(Int(16), a)
	CMPQ(a, stop)
	JHI(done)
	Unless(JEQ, func() {
		loop := Here("terms")
		term(-1)
		term(0)
		ADDQ(Int(16), a)
		SUBQ(Int(16), b)
		CMPQ(a, stop)
		JCS(loop)
		JHI(done)
	})
	term(-1)
	Place(done)
	return top, hi, lo
}

// reduce is modular.Modulus.Reduce, twice if the sum needs it. Shifted like the
// divisor, the sum still fits in three words, and the top one is below it.
func reduce(top, hi, lo reg.Register) reg.Register {
	divisor := Arg("divisor")
	MOVQ(ArgMem("shift"), reg.RCX)
	SHLQ(reg.CL, hi, top)
	SHLQ(reg.CL, lo, hi)
	SHLQ(reg.CL, lo)
	last := NewLabel("last")
	TESTQ(top, top)
	Unless(JNZ, func() {
		CMPQ(hi, divisor)
		JCS(last)
	})
	Remainder(top, hi, divisor)
	Place(last)
	Remainder(hi, lo, divisor)
	SHRXQ(reg.RCX, lo, lo)
	return lo
}
