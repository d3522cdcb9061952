package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// AVX2 has no minimum of 64-bit integers, but it has one of floats. Of two equal floats that takes the second, so with
// the operands swapped for the maximum, both zeros survive.

// floatNetwork emits network for floats. If there is a NaN it does nothing, and says so.
func (f family) floatNetwork() {
	Func("floatNetwork"+f.suffix(), "func(dst, src *byte, n int) (sorted bool)")
	f.floats = true
	f.padding = bySize(f, int(math.Float32bits(float32(math.Inf(1)))), int(math.Float64bits(math.Inf(1))))
	f.aside = AllocLocal(mostRows / 2 * f.Bytes)
	MOVB(U8(0), result())
	f.eachSize(func(count int) {
		const unordered = 3
		nans := f.Vector()
		Zero(nans)
		f.sortIf(count, func(keys reg.VecVirtual) {
			v := f.Vector()
			bySize(f, VCMPPS, VCMPPD)(U8(unordered), keys, keys, v)
			VORPS(v, nans, nans)
		}, func(body func()) {
			VPTEST(nans, nans)
			Unless(JNZ, func() {
				MOVB(U8(1), result())
				body()
			})
		})
	})
}

func result() Mem {
	slot, err := Return("sorted").Resolve()
	if err != nil {
		panic(err)
	}
	return slot.Addr
}

// sortAsFloats emits the network for 64-bit keys that all have the same two top bits, as those of nearly every part of
// a quicksort do. Without those bits they are positive floats, in the same order. Any other keys go on to what follows.
func (f family) sortAsFloats(count int) {
	const topBits = -1 << 62
	f.floats = true
	mask, top, strays := Table(f.bytes, sequence(f.lanes(), topBits, 0)...), f.broadcast(At(Arg("src"), 0)), f.Vector()
	f.flip, f.paddingIn = f.kept, f.kept.Offset(f.Bytes)
	VPAND(mask, top, top)
	VMOVUPS(top, f.flip)
	VPOR(Table(f.bytes, sequence(f.lanes(), ^topBits, 0)...), top, top)
	VMOVUPS(top, f.paddingIn)
	Zero(strays)
	f.sortIf(count, func(keys reg.VecVirtual) { VPOR(keys, strays, strays) }, func(body func()) {
		VPTEST(mask, strays)
		Unless(JNZ, func() {
			body()
			VZEROUPPER()
			RET()
		})
	})
}

func (f family) minMaxOfFloats(a, b reg.VecVirtual) (lo, hi reg.VecVirtual) {
	lo, hi = f.Vector(), f.Vector()
	bySize(f, VMINPS, VMINPD)(b, a, lo)
	bySize(f, VMAXPS, VMAXPD)(a, b, hi)
	return lo, hi
}
