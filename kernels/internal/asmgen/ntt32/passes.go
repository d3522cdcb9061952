package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// radix4 emits two levels of the transform on consecutive blocks, for the first n elements of each of their quarters.
func radix4(name string, butterflies func(f *field, x *[4]vector, w [3]constant)) {
	Func(name, "func(k *byte, data *uint64, quarter, n, blocks int, roots *uint64, node int)")
	f := newField()
	block, quarter, blocks, parent := Arg("data"), Arg("quarter"), Arg("blocks"), Arg("roots")
	SHLQ(U8(3), quarter)
	third, children, node := GP64(), GP64(), Arg("node")
	LEAQ(Indexed(quarter, quarter, 2), third)
	LEAQ(Indexed(parent, node, 8), parent)
	LEAQ(Indexed(parent, node, 8), children)
	Repeat(blocks, 1, func() {
		w := [3]constant{loadConstant(At(parent, 0)), loadConstant(At(children, 0)), loadConstant(At(children, 8))}
		p := Copy(block)
		eachVector([]reg.Register{p}, func() {
			at := [4]Mem{At(p, 0), Indexed(p, quarter, 1), Indexed(p, quarter, 2), Indexed(p, third, 1)}
			x := [4]vector{load(at[0]), load(at[1]), load(at[2]), load(at[3])}
			butterflies(f, &x, w)
			for i, v := range x {
				VMOVDQU(v, at[i])
			}
		})
		LEAQ(Indexed(block, quarter, 4), block)
		ADDQ(Int(8), parent)
		ADDQ(Int(16), children)
	})
	end()
}

func (f *field) forward4(x *[4]vector, w [3]constant) {
	f.forward(&x[1], &x[3], w[0])
	f.forward(&x[0], &x[2], w[0])
	f.forward(&x[0], &x[1], w[1])
	f.forward(&x[2], &x[3], w[2])
}

func (f *field) inverse4(x *[4]vector, w [3]constant) {
	f.backward(&x[0], &x[1], w[1])
	f.backward(&x[2], &x[3], w[2])
	f.backward(&x[1], &x[3], w[0])
	f.backward(&x[0], &x[2], w[0])
}

// pairwise emits the steps that combine x[i], y[i] and a constant c. They are numbered as ntt.step, which says what
// each does. The spine's steps meet residues from both ways, so they take any, and leave those below 2p.
func pairwise() {
	Func("pairwisePairs", "func(k *byte, step int, x, y *uint64, n int, c uint64)")
	f := newField()
	c, xs, ys := argumentC(), Arg("x"), Arg("y")
	x, y := At(xs, 0), At(ys, 0)
	small := func(from Mem) vector { return below(load(from), f.twoP) }
	store := func(a, b vector) {
		VMOVDQU(a, x)
		VMOVDQU(b, y)
	}
	for step, emit := range []func(){
		func() { // butterfly
			a, b := load(x), load(y)
			f.forward(&a, &b, c)
			store(a, b)
		},
		func() { // inverseButterfly
			a, b := small(x), small(y)
			f.backward(&a, &b, c)
			store(a, b)
		},
		func() { VMOVDQU(f.sum(small(x), f.mul(load(y), c)), x) }, // fold
		func() { // unfold
			a := small(x)
			VMOVDQU(f.sum(f.sum(a, a), f.mul(load(y), c)), x)
		},
		func() { // cross
			a := small(x)
			b := f.sum(a, f.mul(load(y), c))
			store(f.sum(a, b), b)
		},
		func() { // crossZero
			a := small(x)
			store(f.sum(a, a), a)
		},
		func() { VMOVDQU(f.scale(load(x), c), y) },
	} {
		CMPQ(ArgMem("step"), Int(step))
		Unless(JNE, func() { eachVector([]reg.Register{xs, ys}, emit) })
	}
	end()
}

// scale multiplies four constants by c. The quotient of w times -p is w·2^32 mod p, which scales as w does.
func (f *field) scale(x vector, c constant) vector {
	oddTimes := func(v, factor vector) vector {
		product := apply(VPMULLD, factor, v)
		VPBLENDD(U8(oddLanes), product, v, product)
		return product
	}
	zero := YMM()
	Zero(zero)
	x = oddTimes(x, apply(VPSUBD, f.p, zero))
	return oddTimes(below(f.mul(x, c), f.p), broadcast(At(f.constants, constInverse)))
}
