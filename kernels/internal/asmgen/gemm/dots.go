package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// dots emits the routine that sets out[i] to row i of A times a column, which is
// contiguous and has room for a whole last vector.
func (f family) dots() {
	Func("dots"+f.suffix(), "func(out *byte, rows, depth int, a *byte, lda int, column *byte)")
	out, rows, a, lda, column := Arg("out"), Arg("rows"), Arg("a"), f.bytesOf(ArgMem("lda")), Arg("column")
	whole := f.bytesOf(ArgMem("depth"))
	rest := Copy(whole)
	ANDQ(Int(-f.Bytes), whole)
	SUBQ(whole, rest)
	mask, last := f.LeadingBytes(rest), f.Vector()
	mask.Load(Indexed(column, whole, 1), last)

	// Each row is summed in the same order, however many go at once.
	for _, height := range []int{4, 1} {
		Repeat(rows, height, func() {
			sums, from, at := f.Vectors(height), make([]reg.Register, height), GP64()
			for i, sum := range sums {
				from[i] = Copy(a)
				ADDQ(lda, a)
				mask.Load(Indexed(from[i], whole, 1), sum)
				f.mul(last, sum, sum)
			}
			XORQ(at, at)
			TESTQ(whole, whole)
			Unless(JZ, func() {
				Until(at, whole, func() {
					v := f.Vector()
					VMOVUPS(Indexed(column, at, 1), v)
					for i, sum := range sums {
						f.fma(Indexed(from[i], at, 1), v, sum)
					}
					ADDQ(Int(f.Bytes), at)
				})
			})
			for _, sum := range sums {
				f.storeTotal(sum, At(out, 0))
				ADDQ(Int(f.bytes), out)
			}
		})
	}
	VZEROUPPER()
	RET()
}

// storeTotal stores the sum of the lanes of an AVX-512 vector, which it spoils.
func (f family) storeTotal(v reg.VecVirtual, to Mem) {
	upper := f.Vector()
	for bytes := f.Bytes / 2; bytes >= f.bytes; bytes /= 2 {
		VALIGND(U8(bytes/4), v, v, upper)
		f.add(upper, v, v)
	}
	if f.bytes == 8 {
		VMOVSD(v.AsX(), to)
	} else {
		VMOVSS(v.AsX(), to)
	}
}
