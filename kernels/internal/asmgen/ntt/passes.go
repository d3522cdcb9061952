package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// radix4 emits two levels of the transform on consecutive blocks, each of four
// quarters, for the first n elements of each quarter.
func radix4(isa ISA, name string, butterfly func(f *field, at [4]Mem, w [3]value)) {
	Func(name+isa.Name, "func(k *byte, data *uint64, quarter, n, blocks int, roots *uint64, node int)")
	f := newField(isa)
	block, quarter, node, blocks, n := Arg("data"), Arg("quarter"), Arg("node"), Arg("blocks"), Arg("n")
	SHLQ(U8(3), quarter)
	threeQuarters, parent, children := GP64(), Arg("roots"), GP64()
	LEAQ(Indexed(quarter, quarter, 2), threeQuarters)
	LEAQ(Indexed(parent, node, 8), parent)
	LEAQ(Indexed(parent, node, 8), children)

	nextBlock := Here("block")
	w := [3]value{f.constant(At(parent, 0)), f.constant(At(children, 0)), f.constant(At(children, 8))}
	p, end := Copy(block), GP64()
	LEAQ(Indexed(block, n, 8), end)
	Until(p, end, func() {
		butterfly(f, [4]Mem{At(p, 0), Indexed(p, quarter, 1), Indexed(p, quarter, 2), Indexed(p, threeQuarters, 1)}, w)
		ADDQ(Int(isa.Bytes), p)
	})

	LEAQ(Indexed(block, quarter, 4), block)
	ADDQ(Int(8), parent)
	ADDQ(Int(16), children)
	DECQ(blocks)
	JNZ(nextBlock)
	VZEROUPPER()
	RET()
}

func (f *field) loadAll(at []Mem, bound float64) []value {
	x := make([]value, len(at))
	for i := range x {
		x[i] = f.load(at[i], bound)
	}
	return x
}

func (f *field) storeAll(x []value, at []Mem, bound float64) {
	for i := range x {
		f.store(x[i], at[i], bound)
	}
}

// Only x[0] is never multiplied, so only it needs reducing.
func (f *field) forward4(at [4]Mem, w [3]value) {
	x := f.loadAll(at[:], forwardBound)
	f.forward(&x[1], &x[3], w[0])
	x[0] = f.reduce(x[0])
	f.forward(&x[0], &x[2], w[0])
	f.forward(&x[0], &x[1], w[1])
	f.forward(&x[2], &x[3], w[2])
	f.storeAll(x, at[:], forwardBound)
}

func (f *field) inverse4(at [4]Mem, w [3]value) {
	x := f.loadAll(at[:], inverseBound)
	f.backward(&x[0], &x[1], w[1])
	f.backward(&x[2], &x[3], w[2])
	f.backward(&x[0], &x[2], w[0])
	f.backward(&x[1], &x[3], w[0])
	f.storeAll(x, at[:], inverseBound)
}

// pairwise emits the steps that combine x[i], y[i] and a constant c. They are
// numbered as ntt.step, which says what each does.
func pairwise(isa ISA) {
	Func("pairwise"+isa.Name, "func(k *byte, step int, x, y *uint64, n int, c uint64)")
	f := newField(isa)
	c, xs, ys := f.constant(ArgMem("c")), Arg("x"), Arg("y")
	for step, emit := range []func(x, y Mem){
		func(x, y Mem) { // forward
			a, b := f.reduce(f.load(x, forwardBound)), f.load(y, forwardBound)
			f.forward(&a, &b, c)
			f.storeAll([]value{a, b}, []Mem{x, y}, forwardBound)
		},
		func(x, y Mem) { // backward
			a, b := f.load(x, spineBound), f.load(y, spineBound)
			f.backward(&a, &b, c)
			f.storeAll([]value{a, b}, []Mem{x, y}, inverseBound)
		},
		func(x, y Mem) { // fold
			f.store(f.add(f.reduce(f.load(x, forwardBound)), f.mul(f.load(y, forwardBound), c)), x, spineBound)
		},
		func(x, y Mem) { // unfold
			a := f.reduce(f.load(x, spineBound))
			f.store(f.add(f.add(a, a), f.mul(f.load(y, spineBound), c)), x, spineBound)
		},
		func(x, y Mem) { // cross
			a := f.reduce(f.load(x, spineBound))
			b := f.add(a, f.mul(f.load(y, spineBound), c))
			f.storeAll([]value{f.add(a, b), b}, []Mem{x, y}, spineBound)
		},
		func(x, y Mem) { // crossZero
			a := f.load(x, inverseBound)
			f.storeAll([]value{f.add(a, a), a}, []Mem{x, y}, spineBound)
		},
		func(x, y Mem) { // scale
			f.store(f.mul(f.load(x, reduced), c), y, reduced)
		},
	} {
		CMPQ(ArgMem("step"), Int(step))
		Unless(JNE, func() {
			f.eachVector([]reg.Register{xs, ys}, func() { emit(At(xs, 0), At(ys, 0)) })
		})
	}
	VZEROUPPER()
	RET()
}

// eachVector emits body for every vector of the n elements at the pointers.
func (f *field) eachVector(pointers []reg.Register, body func()) {
	Repeat(Arg("n"), f.lanes(), func() {
		body()
		for _, p := range pointers {
			ADDQ(Int(f.Bytes), p)
		}
	})
}
