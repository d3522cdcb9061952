package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/build"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// partial reports whether row i of a network's total may reach past the keys. A smaller network takes
// what fills only half of this one.
func partial(i, total int) bool { return total == 2 || i >= total/2 }

// loadRows loads count rows of a network's total, from the first.
func (f family) loadRows(first, count, total int) []row {
	rows, src, n := make([]row, count), Arg("src"), f.broadcast(ArgMem("n"))
	for i := range rows {
		rows[i] = row{f.Vector(), sequence(f.lanes(), i, count)}
		if partial(first+i, total) {
			f.loadWithin(src, n, first+i, rows[i].keys)
		} else {
			VMOVUPS(At(src, (first+i)*f.Bytes), rows[i].keys)
		}
	}
	f.flipAll(rows)
	return rows
}

func (f family) flipAll(rows []row) {
	for i := 0; i < len(rows) && f.flip != nil; i++ {
		VPXOR(f.flip, rows[i].keys, rows[i].keys)
	}
}

// storeRows is the inverse of loadRows, for rows that are in order.
func (f family) storeRows(rows []row, first, total int) {
	f.flipAll(rows)
	switch {
	case total > 2:
		f.storeOverlapping(rows, first, total)
	default:
		done := NewLabel("stored")
		CMPQ(ArgMem("n"), Int(f.lanes()))
		Unless(JL, func() {
			f.storeOverlapping(rows, first, total)
			JMP(done)
		})
		f.storeMasked(rows, total)
		Place(done)
	}
}

func (f family) storeMasked(rows []row, total int) {
	dst, n := Arg("dst"), f.broadcast(ArgMem("n"))
	for _, r := range rows {
		if i := r.wires[0] / f.lanes(); partial(i, total) {
			f.storeWithin(r.keys, dst, n, i)
		} else {
			VMOVUPS(r.keys, At(dst, i*f.Bytes))
		}
	}
}

// storeOverlapping stores at least a vector of keys without masks. Those take tens of cycles on some processors,
// and a load of the next keys must wait for a store that covers them, even if its mask does not.
// It goes from the last row down. A row that reaches past the keys is rotated and stored at their end, and the rows
// below then cover what it has spoilt.
func (f family) storeOverlapping(rows []row, first, total int) {
	parts := f.Bytes / 4 // of a vector, as VPERMD moves them
	rows = slices.Clone(rows)
	slices.SortFunc(rows, func(a, b row) int { return b.wires[0] - a.wires[0] })
	dst, last, length := Arg("dst"), Arg("n"), f.Vector()
	VPBROADCASTD(ArgMem("n"), length)
	if f.bytes == 8 {
		VPADDD(length, length, length)
	}
	SUBQ(Int(f.lanes()), last)
	for _, r := range rows {
		i := first + r.wires[0]/f.lanes()
		if i == 0 || !partial(i, total) {
			VMOVUPS(r.keys, At(dst, i*f.Bytes))
			continue
		}
		order, at := f.Vector(), Copy(Int(i*f.lanes()))
		VPMINSD(Table(4, sequence(parts, (i+1)*parts, 0)...), length, order)
		VPADDD(Table(4, sequence(parts, 0, 1)...), order, order)
		VPERMD(r.keys, order, order)
		CMPQ(at, last)
		CMOVQGT(last, at)
		VMOVUPS(order, Indexed(dst, at, uint8(f.bytes)))
	}
}
