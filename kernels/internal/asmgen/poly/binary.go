package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// toBits emits the routine that makes n bytes of the lowest bits of eight times as many words.
func toBits() {
	Func("toBitsAVX2", "func(z, a *uint64, n int)")
	z, a := Arg("z"), Arg("a")
	Repeat(Arg("n"), 1, func() {
		halves := []reg.GPVirtual{GP32(), GP32()}
		for i, half := range halves {
			v := YMM()
			VMOVUPS(At(a, i*AVX2.Bytes), v)
			VPSLLQ(U8(63), v, v)
			VMOVMSKPD(v, half)
		}
		SHLL(U8(lanes), halves[1])
		ORL(halves[1], halves[0])
		MOVB(halves[0].As8(), At(z, 0))
		ADDQ(Int(2*AVX2.Bytes), a)
		INCQ(z)
	})
	VZEROUPPER()
	RET()
}

// fromBits emits the inverse of toBits.
func fromBits() {
	Func("fromBitsAVX2", "func(z, a *uint64, n int)")
	z, a, one := Arg("z"), Arg("a"), broadcast(Table(8, 1))
	Repeat(Arg("n"), 1, func() {
		bits := YMM()
		VPBROADCASTB(At(a, 0), bits)
		for i, shifts := range []Mem{Table(8, 0, 1, 2, 3), Table(8, 4, 5, 6, 7)} {
			v := YMM()
			VPSRLVQ(shifts, bits, v)
			VPAND(one, v, v)
			VMOVUPS(v, At(z, i*AVX2.Bytes))
		}
		ADDQ(Int(2*AVX2.Bytes), z)
		INCQ(a)
	})
	VZEROUPPER()
	RET()
}

// addCarryless emits z += a·b for polynomials of n and of m words, modulo 2. Each word of b makes a row, in which the
// top half of a product waits for the next.
func addCarryless() {
	Func("addCarrylessAVX2", "func(z, a *uint64, n int, b *uint64, m int)")
	row, b := Arg("z"), Arg("b")
	Repeat(Arg("m"), 1, func() {
		z, a, left, factor, carry := Copy(row), Arg("a"), Arg("n"), XMM(), XMM()
		VMOVQ(At(b, 0), factor)
		Zero(carry)
		Repeat(left, 2, func() {
			first, second := XMM(), XMM()
			VMOVUPS(At(a, 0), second)
			VPCLMULQDQ(U8(0x00), factor, second, first)
			VPCLMULQDQ(U8(0x01), factor, second, second)
			VPXOR(At(z, 0), first, first)
			VPALIGNR(U8(8), carry, second, carry) // the last top half, and this bottom one
			VPXOR(carry, first, first)
			VMOVUPS(first, At(z, 0))
			VMOVAPS(second, carry)
			ADDQ(Int(16), a)
			ADDQ(Int(16), z)
		})
		VPSRLDQ(U8(8), carry, carry)
		TESTQ(left, left)
		Unless(JNZ, func() { // it has no odd word
			top := GP64()
			VMOVQ(carry, top)
			XORQ(top, At(z, 0))
		})
		TESTQ(left, left)
		Unless(JZ, func() {
			last := XMM()
			VMOVQ(At(a, 0), last)
			VPCLMULQDQ(U8(0x00), factor, last, last)
			VPXOR(carry, last, last)
			VPXOR(At(z, 0), last, last)
			VMOVUPS(last, At(z, 0))
		})
		ADDQ(Int(8), row)
		ADDQ(Int(8), b)
	})
	RET()
}
