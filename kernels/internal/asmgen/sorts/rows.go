package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// partial reports whether row i of a network's total may reach past the keys. A smaller network takes
// what fills only half of this one.
func partial(i, total int) bool { return total == 2 || i >= total/2 }

// loadRows loads the rows of a network, with masks.
func (f family) loadRows(count int) []row {
	rows, src, n := make([]row, count), Arg("src"), f.broadcast(ArgMem("n"))
	for i := range rows {
		rows[i] = row{f.Vector(), sequence(f.lanes(), i, count)}
		if partial(i, count) {
			f.loadWithin(src, n, i, rows[i].keys)
		} else {
			VMOVUPS(At(src, i*f.Bytes), rows[i].keys)
		}
	}
	return rows
}

// overlappingLoader returns a function that loads a row of a network's total, from at least a vector of keys. A load
// with a mask of AVX2 takes ten cycles on some processors. So a row that reaches past the keys is loaded from their
// end, and the lanes that the row before has are padded.
func (f family) overlappingLoader(total int) func(i int) reg.VecVirtual {
	most := mostFloatRows * f.lanes()
	table := Table(f.bytes, slices.Concat(sequence(most, -1, 0), sequence(most, 0, 0))...)
	within, masks := f.placesWithin("src", total), GP64()
	LEAQ(table, masks)
	LEAQ(Indexed(masks, Arg("n"), uint8(f.bytes)), masks)
	return func(i int) reg.VecVirtual {
		v := f.Vector()
		if VMOVUPS(within(i), v); f.flip != nil {
			VPXOR(f.flip, v, v)
		}
		if i > 0 && partial(i, total) {
			mask := f.Vector()
			VMOVUPS(At(masks, (most-(i+1)*f.lanes())*f.bytes), mask)
			VBLENDVPS(mask, Table(f.bytes, sequence(f.lanes(), f.largestKey(), 0)...), v, v)
		}
		return v
	}
}

// placesWithin returns a function that gives the address of a row in the named argument, or of the last vector of the
// keys if the row reaches past them.
func (f family) placesWithin(keys string, total int) func(i int) Mem {
	start, last := Arg(keys), Arg("n")
	SUBQ(Int(f.lanes()), last)
	return func(i int) Mem {
		if i == 0 || !partial(i, total) {
			return At(start, i*f.Bytes)
		}
		at := Copy(Int(i * f.lanes()))
		CMPQ(at, last)
		CMOVQGT(last, at)
		return Indexed(start, at, uint8(f.bytes))
	}
}

// storeRows is the inverse of loadRows, for rows that are in order.
func (f family) storeRows(rows []row) {
	at := func(i int) reg.VecVirtual {
		return rows[slices.IndexFunc(rows, func(r row) bool { return r.wires[0] == i*f.lanes() })].keys
	}
	if len(rows) > 2 {
		f.storeOverlapping(len(rows), at)
		return
	}
	done := NewLabel("stored")
	if f.ISA == AVX512 { // which has no other network for more than a vector of keys
		CMPQ(ArgMem("n"), Int(f.lanes()))
		Unless(JL, func() {
			f.storeOverlapping(len(rows), at)
			JMP(done)
		})
	}
	f.storeWithin(at(0), Arg("dst"), f.broadcast(ArgMem("n")), 0)
	Place(done)
}

// storeOverlapping stores at least a vector of keys without masks. Those take tens of cycles on some processors,
// and a load of the next keys must wait for a store that covers them, even if its mask does not.
// It goes from the last row down. A row that reaches past the keys is rotated and stored at their end, and the rows
// below then cover what it has spoilt.
func (f family) storeOverlapping(total int, row func(i int) reg.VecVirtual) {
	parts := f.Bytes / 4 // of a vector, as VPERMD moves them
	within, length := f.placesWithin("dst", total), f.Vector()
	VPBROADCASTD(ArgMem("n"), length)
	if f.bytes == 8 {
		VPADDD(length, length, length)
	}
	for i := total - 1; i >= 0; i-- {
		keys := row(i)
		if f.flip != nil {
			VPXOR(f.flip, keys, keys)
		}
		if i > 0 && partial(i, total) {
			order := f.Vector()
			VPMINSD(Table(4, sequence(parts, (i+1)*parts, 0)...), length, order)
			VPADDD(Table(4, sequence(parts, 0, 1)...), order, order)
			VPERMD(keys, order, order)
			keys = order
		}
		VMOVUPS(keys, within(i))
	}
}
