package main

import (
	"math/bits"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// A row is a vector of keys, and the wire of the network that each lane is on.
//
// A comparator needs its two wires in the same lane of two rows. After it, the
// smaller keys are in one row and the larger in another, and the rows are simply
// relabelled. So lanes move only when a comparator needs them to.
type row struct {
	keys  reg.VecVirtual
	wires []int
}

// network emits the routine that sorts up to half of all vector registers' worth
// of keys, with the smallest network that holds them.
func (f family) network() {
	Func("network"+f.suffix(), "func(dst, src *byte, n int)")
	f.eachSize(func(count int) {
		if f.ISA == AVX2 && f.bytes == 8 && count > 2 {
			f.sortAsFloats(count)
		}
		f.storeRows(f.sortRows(f.loadRows(count)))
	})
}

// eachSize emits body for each count of rows, and runs the least that holds the keys.
func (f family) eachSize(body func(count int)) {
	for count := 2; count <= f.Bytes/4; count *= 2 {
		CMPQ(ArgMem("n"), Int(count*f.lanes()))
		Unless(JG, func() {
			body(count)
			VZEROUPPER()
			RET()
		})
	}
	RET()
}

func (f family) sortRows(rows []row) []row {
	f.sortColumns(rows)
	for block := 2 * len(rows); block <= len(rows)*f.lanes(); block *= 2 {
		f.mergeBlocks(rows, block)
	}
	return f.inOrder(rows)
}

// mergeBlocks emits a bitonic merge of the halves of each block of that many wires.
func (f family) mergeBlocks(rows []row, block int) {
	f.compareAll(rows, block-1)
	for span := block / 4; span >= 1; span /= 2 {
		f.compareAll(rows, span)
	}
}

// partial reports whether row i may reach past the keys. A smaller network takes
// what fills only half of this one.
func partial(i, count int) bool { return count == 2 || i >= count/2 }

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

func (f family) storeRows(rows []row) {
	dst, done := Arg("dst"), NewLabel("stored")
	defer Place(done)
	if f.ISA == AVX2 {
		if len(rows) > 2 {
			f.storeOverlapping(rows, dst)
			return
		}
		CMPQ(ArgMem("n"), Int(f.lanes()))
		Unless(JL, func() {
			f.storeOverlapping(rows, dst)
			JMP(done)
		})
	}
	n := f.broadcast(ArgMem("n"))
	for _, r := range rows {
		if i := r.wires[0] / f.lanes(); partial(i, len(rows)) {
			f.storeWithin(r.keys, dst, n, i)
		} else {
			VMOVUPS(r.keys, At(dst, i*f.Bytes))
		}
	}
}

// storeOverlapping stores at least a vector of keys without masks, which take tens of cycles on some processors.
// It goes from the last row down. A row that reaches past the keys is rotated and stored at their end, and the rows
// below then cover what it has spoilt.
func (f family) storeOverlapping(rows []row, dst reg.Register) {
	const parts = 8 // of a vector, as VPERMD moves them
	rows = slices.Clone(rows)
	slices.SortFunc(rows, func(a, b row) int { return b.wires[0] - a.wires[0] })
	last, left := Arg("n"), f.Vector()
	VPBROADCASTD(ArgMem("n"), left)
	if f.bytes == 8 {
		VPADDD(left, left, left)
	}
	SUBQ(Int(f.lanes()), last)
	for _, r := range rows {
		i := r.wires[0] / f.lanes()
		if i == 0 || !partial(i, len(rows)) {
			VMOVUPS(r.keys, At(dst, i*f.Bytes))
			continue
		}
		order, at := f.Vector(), Copy(Int(i*f.lanes()))
		VPMINSD(Table(4, sequence(parts, (i+1)*parts, 0)...), left, order)
		VPADDD(Table(4, sequence(parts, 0, 1)...), order, order)
		VPERMD(r.keys, order, order)
		CMPQ(at, last)
		CMOVQGT(last, at)
		VMOVUPS(order, Indexed(dst, at, uint8(f.bytes)))
	}
}

// sortColumns is Batcher's odd-even mergesort down each lane.
func (f family) sortColumns(rows []row) {
	for run := 1; run < len(rows); run *= 2 {
		for span := run; span >= 1; span /= 2 {
			for i := range len(rows) - span {
				if i >= span%run && (i-span%run)/span%2 == 0 && i/(2*run) == (i+span)/(2*run) {
					rows[i].keys, rows[i+span].keys = f.minMax(rows[i].keys, rows[i+span].keys)
				}
			}
		}
	}
}

// eachPair replaces each row, and the one that has its first wire's partner across
// the bits of mask, with what change returns.
func eachPair(rows []row, mask int, change func(a, b row) (row, row)) {
	done := make([]bool, len(rows))
	for i := range rows {
		if !done[i] {
			j := slices.IndexFunc(rows, func(r row) bool { return slices.Contains(r.wires, rows[i].wires[0]^mask) })
			rows[i], rows[j] = change(rows[i], rows[j])
			done[j] = true
		}
	}
}

func (r row) spans(mask int) bool { return slices.Contains(r.wires, r.wires[0]^mask) }

// compareAll emits the comparators that join each wire w to w^mask.
func (f family) compareAll(rows []row, mask int) {
	isLow := func(w int) bool { return w < w^mask }
	// If the partners share a row, work on two rows at once. Join them across the
	// highest bit, which is needed again last.
	across := mask
	for bit := len(rows) * f.lanes() / 2; rows[0].spans(across); bit /= 2 {
		across = bit
	}
	eachPair(rows, across, func(a, b row) (row, row) {
		first := slices.Clone(a.wires)
		if across != mask {
			first = choose(a, b, mask, isLow)
		}
		second, low, high := make([]int, len(first)), make([]int, len(first)), make([]int, len(first))
		for lane, w := range first {
			second[lane], low[lane], high[lane] = w^mask, min(w, w^mask), max(w, w^mask)
		}
		lo, hi := f.minMax(f.gather(first, a, b), f.gather(second, a, b))
		return row{lo, low}, row{hi, high}
	})
}

// choose returns the low wires of two rows, in an order that moves few lanes.
func choose(a, b row, mask int, isLow func(int) bool) []int {
	wires := slices.Clone(a.wires)
	left := slices.DeleteFunc(slices.Clone(b.wires), func(w int) bool { return !isLow(w) })
	for lane, w := range wires {
		if !isLow(w) {
			i := max(slices.Index(left, b.wires[lane]^mask), slices.Index(left, b.wires[lane]), 0)
			wires[lane] = left[i]
			left = slices.Delete(left, i, i+1)
		}
	}
	return wires
}

// inOrder regroups the rows until each holds consecutive wires in order. Each
// round trades a high bit of the wires in a row for a low one.
func (f family) inOrder(rows []row) []row {
	for {
		spread := 0
		for _, w := range rows[0].wires {
			spread |= w ^ rows[0].wires[0]
		}
		if spread < f.lanes() {
			return rows
		}
		high, low := 1<<(bits.Len(uint(spread))-1), 1
		for rows[0].spans(low) {
			low *= 2
		}
		eachPair(rows, low, func(a, b row) (row, row) {
			all := slices.Concat(a.wires, b.wires)
			slices.SortFunc(all, func(v, w int) int { return (v&high-w&high)<<16 + v - w })
			first, second := all[:f.lanes()], all[f.lanes():]
			return row{f.gather(first, a, b), first}, row{f.gather(second, a, b), second}
		})
	}
}
