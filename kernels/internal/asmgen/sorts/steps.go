package main

import (
	"cmp"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

// AVX2 has no shuffle of any lanes from two vectors, and a network of its largest size has as many rows as there are
// registers. So its networks are laid out for the shuffles that it has, as a list of steps on two rows each.
//
// Row i starts with the wires i, i + count, i + 2·count and so on. Most comparators then join the same lane of two
// rows, and only the first few of each merge move lanes.

// A step changes two rows.
type step struct {
	i, j   int
	change func(a, b row) (row, row)
}

// stepsFor returns the network of so many rows.
func (f family) stepsFor(count int) (steps []step) {
	compare := func(i, j int) { steps = append(steps, step{i, j, f.compareRows}) }
	sortRange(0, count, compare)
	for block := 2 * count; block <= count*f.lanes(); block *= 2 {
		for i := range count / 2 {
			steps = append(steps, step{i, count - 1 - i, func(a, b row) (row, row) {
				return f.mergeLanes(a, b, block, count)
			}})
		}
		halveRange(0, count, compare)
	}
	// Each round of a transposition brings a bit of the row's number into the lanes, from the highest down.
	for bit := min(count, f.lanes()) / 2; bit >= 1; bit /= 2 {
		for i := range count {
			if i&bit == 0 {
				steps = append(steps, step{i, i + bit, func(a, b row) (row, row) {
					return f.transpose(a, b, bit, count)
				}})
			}
		}
	}
	return steps
}

// sortRange is Batcher's odd-even mergesort of n rows. It goes depth first, so that few rows are in use at a time.
func sortRange(first, n int, compare func(i, j int)) {
	if n == 1 {
		return
	}
	sortRange(first, n/2, compare)
	sortRange(first+n/2, n/2, compare)
	var merge func(from, apart int)
	merge = func(from, apart int) {
		if 2*apart == n {
			compare(from, from+apart)
			return
		}
		merge(from, 2*apart)
		merge(from+apart, 2*apart)
		for i := from + apart; i+apart < first+n; i += 2 * apart {
			compare(i, i+apart)
		}
	}
	merge(first, 1)
}

// halveRange sorts n rows whose columns are bitonic.
func halveRange(first, n int, compare func(i, j int)) {
	if n == 1 {
		return
	}
	for i := first; i < first+n/2; i++ {
		compare(i, i+n/2)
	}
	halveRange(first+n/2, n/2, compare)
	halveRange(first, n/2, compare)
}

// compareRows compares each lane of a with that of b.
func (f family) compareRows(a, b row) (low, high row) {
	low, high = row{wires: slices.Clone(a.wires)}, row{wires: slices.Clone(b.wires)}
	for lane, w := range a.wires {
		low.wires[lane], high.wires[lane] = min(w, b.wires[lane]), max(w, b.wires[lane])
	}
	low.keys, high.keys = f.minMax(a.keys, b.keys)
	return low, high
}

// mergeLanes makes those layers of a bitonic merge that join different lanes, for a row and its mirror image.
func (f family) mergeLanes(a, b row, block, count int) (row, row) {
	mirror := slices.Clone(a.wires)
	for lane := range mirror {
		mirror[lane] ^= block - 1
	}
	a, b = f.compareRows(a, row{f.gather(mirror, b, b), mirror})
	// The upper half of a block is now bitonic, read either way. Backwards, it lies as the lower half does.
	for lane, w := range a.wires {
		b.wires[lane] = w + block/2
	}
	for span := block / 4; span >= count; span /= 2 {
		a, b = f.compareRows(f.separate(a, b, span))
	}
	return f.separate(a, b, count-1)
}

// separate regroups two rows, in each of which every wire w has its partner w^mask, so that the partners share a lane.
func (f family) separate(a, b row, mask int) (row, row) {
	apart := slices.Index(a.wires, a.wires[0]^mask) // in lanes
	group := max(f.lanes()/2, 2*apart)              // 128 bits, if the partners share them
	var first, second []int
	for at := 0; at < f.lanes(); at += group {
		for _, r := range []row{a, b} {
			for lane := at; lane < at+group; lane++ {
				if lane&apart == 0 {
					first, second = append(first, r.wires[lane]), append(second, r.wires[lane+apart])
				}
			}
		}
	}
	return f.regroup(a, b, first, second)
}

func (f family) regroup(a, b row, first, second []int) (row, row) {
	return row{f.gather(first, a, b), first}, row{f.gather(second, a, b), second}
}

// transpose is one round for two rows whose wires differ in a bit.
func (f family) transpose(a, b row, bit, count int) (row, row) {
	half := f.lanes() / 2
	switch {
	case count == 2:
		all := slices.Sorted(slices.Values(slices.Concat(a.wires, b.wires)))
		return f.regroup(a, b, all[:f.lanes()], all[f.lanes():])
	case bit == half:
		return f.separate(a, b, a.wires[0]^a.wires[half])
	}
	var woven [2][]int
	for lane := range f.lanes() {
		part := lane % half / (half / 2)
		woven[part] = append(woven[part], a.wires[lane], b.wires[lane])
	}
	return f.regroup(a, b, woven[0], woven[1])
}

// A shelf keeps some rows in registers, and the rest on the stack or still in the input.
type shelf struct {
	family
	rows    []row // whose keys are nil unless they are in a register
	isAside []bool
	load    func(i int) reg.VecVirtual
}

// mostHeld rows leave registers for the work of a step.
const mostHeld = 12

// run emits the steps. To make room it puts aside the row that is needed last.
func (s *shelf) run(steps []step) {
	for at, next := range steps {
		for _, i := range []int{next.i, next.j} {
			if s.rows[i].keys == nil {
				s.makeRoom(steps[at:])
				s.take(i)
			}
		}
		s.rows[next.i], s.rows[next.j] = next.change(s.rows[next.i], s.rows[next.j])
	}
}

func (s *shelf) makeRoom(steps []step) {
	var held []int
	for i, r := range s.rows {
		if r.keys != nil {
			held = append(held, i)
		}
	}
	if len(held) < mostHeld {
		return
	}
	wait := func(i int) uint { // which is greatest for a row that no step needs
		return uint(slices.IndexFunc(steps, func(t step) bool { return t.i == i || t.j == i }))
	}
	last := slices.MaxFunc(held, func(i, j int) int { return cmp.Compare(wait(i), wait(j)) })
	VMOVUPS(s.rows[last].keys, s.aside.Offset(last*s.Bytes))
	s.rows[last].keys, s.isAside[last] = nil, true
}

// take returns a row, in a register.
func (s *shelf) take(i int) row {
	switch {
	case s.rows[i].keys != nil:
	case s.isAside[i]:
		s.rows[i].keys = s.Vector()
		VMOVUPS(s.aside.Offset(i*s.Bytes), s.rows[i].keys)
	default:
		s.rows[i].keys = s.load(i)
	}
	return s.rows[i]
}

// sortInSteps emits a network of AVX2.
func (f family) sortInSteps(count int) {
	s := shelf{family: f, rows: make([]row, count), isAside: make([]bool, count), load: f.overlappingLoader(count)}
	for i := range s.rows {
		s.rows[i].wires = sequence(f.lanes(), i, count)
	}
	s.run(f.stepsFor(count))
	f.storeOverlapping(count, func(place int) reg.VecVirtual {
		wires := sequence(f.lanes(), place*f.lanes(), 1)
		return s.take(slices.IndexFunc(s.rows, func(r row) bool { return slices.Equal(r.wires, wires) })).keys
	})
}
