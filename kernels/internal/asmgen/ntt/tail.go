package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// tail emits the bottom of the convolution: the levels that lie within a vector,
// the pointwise product, and the same levels backwards. A square of lanes×lanes
// elements is transposed, so that each lane holds one node of the transform and
// the butterflies are again between whole vectors.
func tail(isa ISA, square bool) {
	name := "tailMul"
	if square {
		name = "tailSquare"
	}
	Func(name+isa.Name, "func(k *byte, a, b *uint64, squares int, forward, inverse *uint64)")
	f := newField(isa)
	a, b, forward, inverse := Arg("a"), Arg("b"), Arg("forward"), Arg("inverse")
	Repeat(Arg("squares"), 1, func() {
		f.interleave(0, func() {
			var x []value
			if isa == AVX512 {
				x = f.multiplyPoints(a, b, square, At(forward, 0))
			} else {
				x = f.multiplyLines(a, b, square, At(forward, 0))
			}
			f.tailBackward(x, f.tailRoots(At(inverse, 0), 1))
			for i := range x {
				if x[i].bound > inverseBound {
					x[i] = f.reduce(x[i])
				}
			}
			f.storeAll(f.transpose(x, f.lanes()/2), f.rows(a), inverseBound)
		})
		ADDQ(Int(f.lanes()*f.Bytes), a)
		ADDQ(Int(f.lanes()*f.Bytes), b)
		ADDQ(Int(8), forward)
		ADDQ(Int(8), inverse)
	})
	VZEROUPPER()
	RET()
}

func (f *field) rows(square reg.Register) (at []Mem) {
	for i := range f.lanes() {
		at = append(at, At(square, i*f.Bytes))
	}
	return at
}

// multiplyPoints takes two squares down to single points, and multiplies those.
func (f *field) multiplyPoints(a, b reg.Register, isSquare bool, seed Mem) []value {
	w, x := f.tailRoots(seed, 0), f.loadTransposed(a)
	var y []value
	if isSquare {
		f.tailForward(w, x)
		f.reduceAll(x)
		for _, v := range x {
			y = append(y, f.copy(v))
		}
	} else {
		y = f.loadTransposed(b)
		f.tailForward(w, x, y)
		f.reduceAll(x)
	}
	for i := range x {
		x[i] = f.mul(y[i], x[i])
	}
	return x
}

// multiplyLines stops a level sooner, at polynomials modulo t² ∓ w, and multiplies those by the schoolbook method. With
// four lanes, that takes fewer products than the last level, its roots and the points do.
func (f *field) multiplyLines(a, b reg.Register, isSquare bool, seed Mem) []value {
	level := f.tailRoots(seed, 0)[0]
	down := func(square reg.Register) []value {
		x := f.loadTransposed(square)
		eachButterfly(x, level, f.forward)
		return x
	}
	x := down(a)
	f.reduceAll(x)
	y := x
	if !isSquare {
		f.storeAll(x, f.rows(a), reduced) // to free their registers
		y = down(b)
	}
	for node, withSign := range []func(a, b value) value{f.add, f.sub} {
		x0, x1, y0, y1 := x[2*node], x[2*node+1], y[2*node], y[2*node+1]
		var middle value
		if isSquare {
			middle = f.mul(f.add(x0, x0), x1)
		} else {
			x0, x1 = f.load(f.rows(a)[2*node], reduced), f.load(f.rows(a)[2*node+1], reduced)
			middle = f.add(f.mul(f.copy(y0), x1), f.mul(f.copy(y1), x0))
		}
		top := f.mul(f.mul(y1, x1), level[0])
		y[2*node], y[2*node+1] = withSign(f.mul(y0, x0), top), middle
	}
	return y
}

// tailRoots returns the roots of each level, the top one first. The first root
// of a level is the square of that of the level below, and the others are its
// products with roots of unity.
func (f *field) tailRoots(seed Mem, direction int) (levels [][]value) {
	first := f.mul(f.load(At(f.constants, constLanes+64*direction), reduced), f.constant(seed))
	if f.ISA == AVX2 {
		return [][]value{{first}}
	}
	for count := f.lanes() / 2; count >= 1; count /= 2 {
		level := []value{first}
		for i := 1; i < count; i++ {
			level = append(level, f.mul(f.constant(At(f.constants, constRoots+32*direction+8*i)), first))
		}
		levels = slices.Insert(levels, 0, level)
		if count > 1 {
			first = f.mul(f.copy(first), first)
		}
	}
	return levels
}

// eachButterfly visits the pairs of a level that has the roots w.
func eachButterfly(x, w []value, visit func(x, y *value, w value)) {
	half := len(x) / len(w) / 2
	for node := range w {
		for i := 2 * half * node; i < 2*half*node+half; i++ {
			visit(&x[i], &x[i+half], w[node])
		}
	}
}

func (f *field) reduceAll(x []value) {
	for i := range x {
		x[i] = f.reduce(x[i])
	}
}

func (f *field) tailForward(levels [][]value, squares ...[]value) {
	for _, x := range squares {
		f.reduceAll(x[:len(x)/4]) // which would otherwise grow through two levels
	}
	for _, w := range levels {
		for _, x := range squares {
			eachButterfly(x, w, f.forward)
		}
	}
}

func (f *field) tailBackward(x []value, levels [][]value) {
	for _, w := range slices.Backward(levels) {
		eachButterfly(x, w, func(x, y *value, w value) {
			// Reducing a large operand serves the sum as well as the difference.
			for _, v := range []*value{x, y} {
				if (x.bound+y.bound)*w.bound >= 2 {
					*v = f.reduce(*v)
				}
			}
			f.backward(x, y, w)
		})
	}
}

// loadTransposed loads a square and transposes it. The halves of the rows are
// exchanged by the loads, which spares the one port that shuffles.
func (f *field) loadTransposed(base reg.Register) []value {
	x, half := make([]value, f.lanes()), f.lanes()/2
	for i := range x {
		v := f.Vector()
		low := At(base, i%half*f.Bytes+i/half*f.Bytes/2)
		if high := low.Offset(half * f.Bytes); f.ISA == AVX512 {
			Emit(x86.VBROADCASTF64X4(low, v))
			Emit(x86.VINSERTF64X4(U8(1), high, v, v))
		} else {
			Emit(x86.VBROADCASTF128(low, v))
			Emit(x86.VINSERTF128(U8(1), high, v, v))
		}
		x[i] = value{v, forwardBound}
	}
	return f.transpose(x, half/2)
}

// transpose exchanges, between rows that lie span apart, the groups of span
// elements that are off the diagonal, and goes on with half the span.
func (f *field) transpose(x []value, span int) []value {
	var bound float64
	for _, v := range x {
		bound = max(bound, v.bound)
	}
	for ; span >= 1; span /= 2 {
		for i := range x {
			if i&span == 0 {
				a, b := f.exchange(x[i].VecVirtual, x[i+span].VecVirtual, span)
				x[i], x[i+span] = value{a, bound}, value{b, bound}
			}
		}
	}
	return x
}

// exchange returns the even groups of a and b interleaved, and the odd ones.
func (f *field) exchange(a, b reg.VecVirtual, span int) (even, odd reg.VecVirtual) {
	even, odd = f.Vector(), f.Vector()
	switch {
	case span == 1:
		Emit(x86.VUNPCKLPD(b, a, even))
		Emit(x86.VUNPCKHPD(b, a, odd))
	case f.ISA == AVX2:
		Emit(x86.VINSERTF128(U8(1), b.AsX(), a, even))
		Emit(x86.VPERM2F128(U8(0x31), b, a, odd))
	case span == 4:
		Emit(x86.VSHUFF64X2(U8(0x44), b, a, even))
		Emit(x86.VSHUFF64X2(U8(0xee), b, a, odd))
	default:
		for i, v := range []reg.VecVirtual{even, odd} {
			Emit(x86.VMOVDQU64(pairIndexes().Offset(64*i), v))
			Emit(x86.VPERMI2PD(b, a, v))
		}
	}
	return even, odd
}

var pairTable *Mem

// pairIndexes returns the permutations that exchange pairs of elements.
func pairIndexes() Mem {
	if pairTable == nil {
		table := GLOBL("pairIndexes", RODATA|NOPTR)
		for i, index := range []uint64{0, 1, 8, 9, 4, 5, 12, 13, 2, 3, 10, 11, 6, 7, 14, 15} {
			DATA(8*i, U64(index))
		}
		pairTable = &table
	}
	return *pairTable
}
