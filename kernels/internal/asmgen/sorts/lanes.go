package main

import (
	"cmp"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// minMax returns the smaller and the larger key of each lane. It may spoil b.
func (f family) minMax(a, b reg.VecVirtual) (lo, hi reg.VecVirtual) {
	minimum, maximum := bySize(f, VPMINSD, VPMINSQ), bySize(f, VPMAXSD, VPMAXSQ)
	if f.floats {
		minimum, maximum = bySize(f, VMINPS, VMINPD), bySize(f, VMAXPS, VMAXPD)
	}
	lo, hi = f.Vector(), f.Vector()
	switch {
	case f.ISA == AVX512 && !f.isShort: // this takes longer, but more ports have it than have the maximum
		minimum(b, a, lo)
		VPTERNLOGD(U8(0x96), a, lo, b) // a ^ lo ^ b
		hi = b
	case f.ISA == AVX512 || f.bytes == 4 || f.floats:
		// Of two equal floats each takes the second, so with the operands swapped both zeros survive.
		minimum(b, a, lo)
		maximum(a, b, hi)
	default:
		swap := f.Vector()
		f.greater(a, b, swap)
		VBLENDVPD(swap, b, a, lo)
		VBLENDVPD(swap, a, b, hi)
	}
	return lo, hi
}

// gather returns a vector of these wires, which lie in a and b.
func (f family) gather(wires []int, a, b row) reg.VecVirtual {
	from, fromB := make([]int, len(wires)), 0
	for lane, w := range wires {
		if from[lane] = slices.Index(slices.Concat(a.wires, b.wires), w); from[lane] >= f.lanes() {
			fromB |= 1 << lane
		}
	}
	switch {
	case fromB == 0:
		return f.permute(a.keys, from, 0)
	case fromB == 1<<f.lanes()-1:
		return f.permute(b.keys, from, 1)
	}
	if v, ok := f.tryCheap(f.patternOf(from), a.keys, b.keys); ok {
		return v
	}
	if f.ISA == AVX512 {
		v := f.constant(from...)
		bySize(f, VPERMI2D, VPERMI2Q)(b.keys, a.keys, v)
		return v
	}
	v := f.Vector()
	bySize(f, VBLENDPS, VBLENDPD)(U8(fromB), f.permute(b.keys, from, 1), f.permute(a.keys, from, 0), v)
	return v
}

// permute returns source number n of gather, with its lanes where from wants them.
func (f family) permute(keys reg.VecVirtual, from []int, n int) reg.VecVirtual {
	order, packed := sequence(f.lanes(), 0, 1), 0
	for lane, i := range from {
		if i/f.lanes() == n {
			order[lane] = i % f.lanes()
		}
		packed |= order[lane] << (2 * lane)
	}
	if slices.Equal(order, sequence(f.lanes(), 0, 1)) {
		return keys
	}
	if v, ok := f.tryCheap(f.patternOf(from).only(n), keys, keys); ok {
		return v
	}
	v := f.Vector()
	if f.lanes() == 4 {
		VPERMQ(U8(packed), keys, v)
	} else {
		bySize(f, VPERMD, VPERMQ)(keys, f.constant(order...), v)
	}
	return v
}

func (f family) largestKey() int { return cmp.Or(f.padding, 1<<(8*f.bytes-1)-1) }
func (f family) largest() Mem    { return Table(f.bytes, f.largestKey()) }

// newMask returns a register for the result of a comparison.
func (f family) newMask() reg.Register {
	if f.ISA == AVX512 {
		return K()
	}
	return f.Vector()
}

// within returns the mask of the lanes of row i that lie within n keys.
func (f family) within(n reg.VecVirtual, i int) reg.Register {
	mask := f.newMask()
	f.greater(n, Table(f.bytes, sequence(f.lanes(), i*f.lanes(), 1)...), mask)
	return mask
}

// loadWithin loads row i of n keys, and pads it with the largest key. A key equal to
// the padding is no different from it, so it cannot be lost.
func (f family) loadWithin(src reg.Register, n reg.VecVirtual, i int, v reg.VecVirtual) {
	from, mask := At(src, i*f.Bytes), f.within(n, i)
	if f.ISA == AVX512 {
		bySize(f, VPBROADCASTD, VPBROADCASTQ)(f.largest(), v)
		bySize(f, VMOVUPS, VMOVUPD)(from, mask, v)
		return
	}
	VMASKMOVPS(from, mask, v)
	VBLENDVPS(mask, v, f.broadcast(f.largest()), v)
}

// storeWithin stores row i of n keys.
func (f family) storeWithin(v reg.VecVirtual, dst reg.Register, n reg.VecVirtual, i int) {
	store := VMASKMOVPS
	if f.ISA == AVX512 {
		store = func(v, mask, to Op) { bySize(f, VMOVUPS, VMOVUPD)(v, mask, to) }
	}
	store(v, f.within(n, i), At(dst, i*f.Bytes))
}
