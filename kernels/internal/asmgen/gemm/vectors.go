package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// streams is gemm.streams: the rows of a matrix that are read side by side.
const streams = 8

// rowsOf returns the addresses of so many rows of the argument a, and the pointers to advance along them.
func (f family) rowsOf(count int) (rows []Mem, pointers []reg.Register) {
	t := tile{family: f, height: count, lda: f.bytesOf(ArgMem("lda"))}
	pointers = t.rowsOfA()
	for i := range count {
		rows = append(rows, t.rowOfA(pointers, i, 0))
	}
	return rows, pointers
}

// alongRows emits body for each vector of n elements, of which the last may be masked.
func (f family) alongRows(pointers []reg.Register, body func(Mask)) {
	left := f.bytesOf(ArgMem("n"))
	Repeat(left, f.Bytes, func() {
		body(Mask{})
		for _, p := range pointers {
			ADDQ(Int(f.Bytes), p)
		}
	})
	Unless(JZ, func() { body(f.LeadingBytes(left)) })
}

// addRows emits y += Σ x[i]·(row i of a), in the order of the rows.
func (f family) addRows(count int) {
	Func(fmt.Sprint("addRows", count, f.suffix()), "func(y, x, a *byte, lda, n int)")
	y, x, factors := Arg("y"), Arg("x"), f.Vectors(count)
	for i, v := range factors {
		f.broadcast(At(x, i*f.bytes), v)
	}
	rows, pointers := f.rowsOf(count)
	f.alongRows(append(pointers, y), func(mask Mask) {
		sum := f.Vector()
		mask.Load(At(y, 0), sum)
		for i, row := range rows {
			v := f.Vector()
			mask.Load(row, v)
			f.fma(v, factors[i], sum)
		}
		mask.Store(sum, At(y, 0))
	})
	VZEROUPPER()
	RET()
}

// rowDots emits y[i] = (row i of a)·x, for each of the streams.
func (f family) rowDots() {
	Func("rowDots"+f.suffix(), "func(y, x, a *byte, lda, n int)")
	x, sums := Arg("x"), f.Vectors(streams)
	for _, v := range sums {
		Zero(v)
	}
	rows, pointers := f.rowsOf(streams)
	f.alongRows(append(pointers, x), func(mask Mask) {
		factor := f.Vector()
		mask.Load(At(x, 0), factor)
		for i, row := range rows {
			v := f.Vector()
			mask.Load(row, v)
			f.fma(v, factor, sums[i])
		}
	})

	// Adding neighbors leaves the sums of half a vector's worth of rows in each half of one.
	addNeighbors, perHalf := VHADDPD, f.Bytes/2/f.bytes
	if f.bytes == 4 {
		addNeighbors = VHADDPS
	}
	for len(sums) > streams/perHalf {
		for i := range len(sums) / 2 {
			addNeighbors(sums[2*i+1], sums[2*i], sums[2*i])
			sums[i] = sums[2*i]
		}
		sums = sums[:len(sums)/2]
	}
	y := Arg("y")
	for i, v := range sums {
		high := XMM()
		VEXTRACTF128(U8(1), v, high)
		f.add(v.AsX(), high, high)
		VMOVUPS(high, At(y, i*f.Bytes/2))
	}
	VZEROUPPER()
	RET()
}
