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

// burst returns how many vectors are read from one row before the next: as many as there are registers for. Memory
// delivers adjacent lines faster.
func (f family) burst() int {
	if f.ISA == AVX512 {
		return 8
	}
	return 4
}

// alongRows emits body for the vectors of n elements, a burst at a time and then singly. Each has a mask, of which
// only the very last may leave anything out.
func (f family) alongRows(pointers []reg.Register, body func([]Mask)) {
	left := f.bytesOf(ArgMem("n"))
	for _, vectors := range []int{f.burst(), 1} {
		Repeat(left, vectors*f.Bytes, func() {
			body(make([]Mask, vectors))
			for _, p := range pointers {
				ADDQ(Int(vectors*f.Bytes), p)
			}
		})
	}
	Unless(JZ, func() { body([]Mask{f.LeadingBytes(left)}) })
}

func (f family) loadAll(from Mem, masks []Mask) []reg.VecVirtual {
	all := f.Vectors(len(masks))
	for j, v := range all {
		masks[j].Load(from.Offset(j*f.Bytes), v)
	}
	return all
}

// addRows emits y += Σ x[i]·(row i of a), in the order of the rows.
func (f family) addRows(count int) {
	Func(fmt.Sprint("addRows", count, f.suffix()), "func(y, x, a *byte, lda, n int)")
	y, x, factors := Arg("y"), Arg("x"), f.Vectors(count)
	for i, v := range factors {
		f.broadcast(At(x, i*f.bytes), v)
	}
	rows, pointers := f.rowsOf(count)
	f.alongRows(append(pointers, y), func(masks []Mask) {
		sums := f.loadAll(At(y, 0), masks)
		for i, row := range rows {
			for j, mask := range masks {
				v := f.Vector()
				mask.Load(row.Offset(j*f.Bytes), v)
				f.fma(v, factors[i], sums[j])
			}
		}
		for j, sum := range sums {
			masks[j].Store(sum, At(y, j*f.Bytes))
		}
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
	f.alongRows(append(pointers, x), func(masks []Mask) {
		factors := f.loadAll(At(x, 0), masks)
		for i, row := range rows {
			for j, mask := range masks {
				v := f.Vector()
				mask.Load(row.Offset(j*f.Bytes), v)
				f.fma(v, factors[j], sums[i])
			}
		}
	})

	for i := 0; i < len(sums) && f.ISA == AVX512; i++ {
		half := YMM()
		VEXTRACTF64X4(U8(1), sums[i], half)
		f.add(sums[i].AsY(), half, half)
		sums[i] = half
	}

	// Adding neighbors leaves the sums of half a vector's worth of rows in each half of one.
	addNeighbors, perHalf := VHADDPD, AVX2.Bytes/2/f.bytes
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
		VMOVUPS(high, At(y, i*AVX2.Bytes/2))
	}
	VZEROUPPER()
	RET()
}
