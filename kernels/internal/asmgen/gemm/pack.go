package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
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
	step := ArgMem("step")
	MOVQ(f.bytesOf(step), step)
	Repeat(ArgMem("rows"), 1, func() {
		dst, left, at := Arg("dst"), f.bytesOf(ArgMem("cols")), GP64()
		XORQ(at, at)
		// Rows of a block are too short for the hardware to fetch ahead.
		ahead := make([]reg.Register, terms)
		for i, row := range rows {
			ahead[i] = f.bytesOf(At(Arg("src"), i*termBytes+termStride))
			LEAQ(Indexed(row, ahead[i], 2), ahead[i])
		}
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
				for _, row := range ahead {
					if j*f.Bytes%cacheLine == 0 {
						PREFETCHT1(Indexed(row, at, 1).Offset(j * f.Bytes))
					}
				}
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
			ADDQ(f.bytesOf(At(Arg("src"), i*termBytes+termStride)), row)
		}
		ADDQ(f.bytesOf(ArgMem("ld")), ArgMem("dst"))
	})
}

// magnitudes emits the routine that adds the magnitudes of n elements, a multiple
// of two vectors, to columns. It leaves a vector of their sums in totals, and one
// of their maxima after it.
func (f family) magnitudes() {
	Func("magnitudes"+f.suffix(), "func(row, columns *byte, n int, totals *byte)")
	row, columns, abs := Arg("row"), Arg("columns"), f.Vector()
	VPCMPEQD(abs, abs, abs)
	if f.bytes == 8 {
		VPSRLQ(U8(1), abs, abs)
	} else {
		VPSRLD(U8(1), abs, abs)
	}
	sums, maxima := f.Vectors(2), f.Vectors(2)
	for i := range 2 {
		Zero(sums[i])
		Zero(maxima[i])
	}
	Repeat(f.bytesOf(ArgMem("n")), 2*f.Bytes, func() {
		PREFETCHT1(At(row, 4096))
		for i := range 2 {
			v := f.Vector()
			VANDPS(At(row, i*f.Bytes), abs, v)
			f.add(v, sums[i], sums[i])
			f.max(v, maxima[i], maxima[i])
			f.add(At(columns, i*f.Bytes), v, v)
			VMOVUPS(v, At(columns, i*f.Bytes))
		}
		ADDQ(Int(2*f.Bytes), row)
		ADDQ(Int(2*f.Bytes), columns)
	})
	totals := Arg("totals")
	f.add(sums[1], sums[0], sums[0])
	f.max(maxima[1], maxima[0], maxima[0])
	VMOVUPS(sums[0], At(totals, 0))
	VMOVUPS(maxima[0], At(totals, f.Bytes))
	VZEROUPPER()
	RET()
}
