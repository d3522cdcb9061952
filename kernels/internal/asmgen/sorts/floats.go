package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// mostFloatRows is mostRows for float64 with AVX2. More are sorted as integers, which it compares more slowly.
const mostFloatRows = 2 * mostRows

// floatNetwork emits network for floats. If there is a NaN it does nothing, and says so.
func (f family) floatNetwork() {
	start, most := Func, mostRows
	if f.ISA == AVX2 && f.bytes == 8 {
		start, most = FuncWithFrame, mostFloatRows
	}
	start("floatNetwork"+f.suffix(), "func(dst, src *byte, n int) (sorted bool)")
	f.floats = true
	f.padding = bySize(f, int(math.Float32bits(float32(math.Inf(1)))), int(math.Float64bits(math.Inf(1))))
	if f.ISA == AVX2 {
		f.aside = AllocLocal(most * f.Bytes)
	}
	MOVB(U8(0), ResultMem("sorted"))
	f.eachSize(most, func(f family, count int) {
		inspect, test := f.findNaNs()
		f.sortIf(count, inspect, func(body func()) {
			test()
			Unless(JNZ, func() {
				MOVB(U8(1), ResultMem("sorted"))
				body()
			})
		})
	})
}

// findNaNs returns a function to look at each of an even number of rows, and one that then sets the zero flag if
// none had a NaN.
func (f family) findNaNs() (inspect func(reg.VecVirtual), test func()) {
	const unordered = 3
	var waiting reg.VecVirtual // one comparison serves two rows
	var nans reg.Register
	inspect = func(keys reg.VecVirtual) {
		if waiting == nil {
			waiting = keys
			return
		}
		found := f.newMask()
		bySize(f, VCMPPS, VCMPPD)(U8(unordered), keys, waiting, found)
		switch {
		case nans != nil && f.ISA == AVX512:
			KORW(nans, found, found)
		case nans != nil:
			VORPS(nans, found, found)
		}
		waiting, nans = nil, found
	}
	return inspect, func() {
		if f.ISA == AVX512 {
			KORTESTW(nans, nans)
		} else {
			VPTEST(nans, nans)
		}
	}
}

// sortAsFloats emits the network for 64-bit keys that all have the same two top bits, as those of nearly every part of
// a quicksort do. Without those bits they are positive floats, in the same order, and AVX2 has a minimum only of those.
// Any other keys go on to what follows.
func (f family) sortAsFloats(count int) {
	const topBits = -1 << 62
	f.floats = true
	mask, top, strays := Table(f.bytes, sequence(f.lanes(), topBits, 0)...), f.broadcast(At(Arg("src"), 0)), f.Vector()
	f.flip, f.padding = f.kept, ^topBits
	VPAND(mask, top, top)
	VMOVUPS(top, f.flip)
	Zero(strays)
	inspect := func(keys reg.VecVirtual) {
		VPXOR(top, keys, keys)
		VPOR(keys, strays, strays)
	}
	f.sortIf(count, inspect, func(body func()) {
		VPTEST(mask, strays)
		Unless(JNZ, func() {
			body()
			VZEROUPPER()
			RET()
		})
	})
}
