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

// mostRows is the size of the largest network.
const mostRows = 16

// network emits the routine that sorts up to mostRows of keys, with the smallest network that holds them.
func (f family) network() {
	Func("network"+f.suffix(), "func(dst, src *byte, n int)")
	if f.ISA == AVX2 {
		f.kept, f.aside = AllocLocal(f.Bytes), AllocLocal(mostRows*f.Bytes)
	}
	f.eachSize(mostRows, func(f family, count int) {
		if f.ISA == AVX2 && f.bytes == 8 && count > 2 {
			f.sortAsFloats(count)
		}
		f.sortIf(count, nil, func(body func()) { body() })
	})
}

// eachSize emits body for each count of rows, and runs the least that holds the keys.
func (f family) eachSize(most int, body func(f family, count int)) {
	upTo := func(keys, count int) {
		CMPQ(ArgMem("n"), Int(keys))
		Unless(JG, func() {
			body(f, count)
			VZEROUPPER()
			RET()
		})
	}
	if f.ISA == AVX2 {
		upTo(f.lanes()-1, 2)
		f.inSteps = true
	}
	for count := 2; count <= most; count *= 2 {
		upTo(count*f.lanes(), count)
	}
	RET()
}

// sortIf emits a network of so many rows. inspect, unless it is nil, sees all the keys first, and guard may then skip
// the rest.
func (f family) sortIf(count int, inspect func(reg.VecVirtual), guard func(body func())) {
	if f.inSteps {
		if inspect != nil {
			within := f.placesWithin("src", count)
			for i := range count {
				v := f.Vector()
				VMOVUPS(within(i), v)
				inspect(v)
			}
		}
		guard(func() { f.sortInSteps(count) })
		return
	}
	f.isShort = count < mostRows
	rows := f.loadRows(count)
	for i := 0; i < count && inspect != nil; i++ {
		inspect(rows[i].keys)
	}
	guard(func() { f.storeRows(f.inOrder(f.sortWires(rows))) })
}

// sortWires puts the keys of some rows on their wires in order.
func (f family) sortWires(rows []row) []row {
	f.sortColumns(rows)
	for block := 2 * len(rows); block <= len(rows)*f.lanes(); block *= 2 {
		f.mergeBlocks(rows, block)
	}
	return rows
}

// mergeBlocks emits a bitonic merge of the halves of each block of that many wires.
func (f family) mergeBlocks(rows []row, block int) {
	f.compareAll(rows, block-1)
	for span := block / 4; span >= 1; span /= 2 {
		f.compareAll(rows, span)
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
	// If the partners share a row, work on two rows at once. Join them across the
	// highest bit, which is needed again last.
	across := mask
	for bit := len(rows) * f.lanes() / 2; rows[0].spans(across); bit /= 2 {
		across = bit
	}
	eachPair(rows, across, func(a, b row) (row, row) {
		first := slices.Clone(a.wires)
		if across != mask {
			first = f.choose(a, b, mask)
		}
		second, low, high := make([]int, len(first)), make([]int, len(first)), make([]int, len(first))
		for lane, w := range first {
			second[lane], low[lane], high[lane] = w^mask, min(w, w^mask), max(w, w^mask)
		}
		lo, hi := f.minMax(f.gather(first, a, b), f.gather(second, a, b))
		return row{lo, low}, row{hi, high}
	})
}

// chooseNear is choose for partners that share 128 bits, which one cheap shuffle gathers.
func (f family) chooseNear(a, b row, mask int) (wires []int, ok bool) {
	near := 16 / f.bytes
	for at := 0; at < f.lanes(); at += near {
		for _, group := range [][]int{a.wires[at : at+near], b.wires[at : at+near]} {
			for i, w := range group {
				if slices.Index(group, w^mask) > i {
					wires = append(wires, w)
				}
			}
		}
	}
	return wires, len(wires) == f.lanes()
}

// choose returns one wire of each pair in two rows, in an order that moves few lanes.
func (f family) choose(a, b row, mask int) []int {
	if wires, ok := f.chooseNear(a, b, mask); ok {
		return wires
	}
	isLow := func(w int) bool { return w < w^mask }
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
