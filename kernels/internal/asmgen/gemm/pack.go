package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

const maxTerms = 4

// pack emits the routine that writes a block of a sum of matrices into a
// buffer, with a loop for each number of terms.
func (f family) pack() {
	Func("pack"+f.suffix(), "func(src *byte, terms, row, col, rows, cols int, dst *byte, ld, step int)")
	for terms := 1; terms <= maxTerms; terms++ {
		CMPQ(ArgMem("terms"), Int(terms))
		Unless(JNE, func() { f.packTerms(terms) })
	}
	VZEROUPPER()
	RET()
}

func (f family) packTerms(terms int) {
	src, scales := Arg("src"), f.Vectors(terms)
	rows := make([]reg.Register, terms)
	for i := range rows {
		term := At(src, i*termBytes)
		f.broadcast(term.Offset(termScale), scales[i])
		index := Arg("row")
		IMULQ(term.Offset(termStride), index)
		ADDQ(ArgMem("col"), index)
		rows[i] = f.bytesOf(index)
		ADDQ(term.Offset(termData), rows[i])
	}
	step := f.bytesOf(ArgMem("step"))
	Repeat(ArgMem("rows"), 1, func() {
		dst, left, at := Arg("dst"), f.bytesOf(ArgMem("cols")), GP64()
		XORQ(at, at)
		vector := func(offset int, mask Mask) {
			sum := f.Vector()
			for i, row := range rows {
				v := f.Vector()
				mask.Load(Indexed(row, at, 1).Offset(offset), v)
				if i == 0 {
					f.mul(v, scales[i], sum)
				} else {
					f.fma(v, scales[i], sum)
				}
			}
			mask.Store(sum, At(dst, offset))
		}
		Repeat(left, f.vectors*f.Bytes, func() {
			for j := range f.vectors {
				vector(j*f.Bytes, Mask{})
			}
			ADDQ(Int(f.vectors*f.Bytes), at)
			ADDQ(step, dst)
		})
		Repeat(left, f.Bytes, func() {
			vector(0, Mask{})
			ADDQ(Int(f.Bytes), at)
			ADDQ(Int(f.Bytes), dst)
		})
		Unless(JZ, func() { vector(0, f.LeadingBytes(left)) })
		for i, row := range rows {
			ADDQ(f.bytesOf(At(src, i*termBytes+termStride)), row)
		}
		ADDQ(f.bytesOf(ArgMem("ld")), ArgMem("dst"))
	})
}
