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

	roots := func(i int) [3]value {
		return [3]value{f.constant(At(parent, 8*i)), f.constant(At(children, 16*i)), f.constant(At(children, 16*i+8))}
	}
	quarters := func(p reg.Register, at int) [4]Mem {
		return [4]Mem{
			At(p, at), Indexed(p, quarter, 1).Offset(at), Indexed(p, quarter, 2).Offset(at),
			Indexed(p, threeQuarters, 1).Offset(at),
		}
	}
	if isa == AVX2 { // whose shortest quarters are one vector, so that it interleaves two blocks
		CMPQ(n, Int(f.lanes()))
		Unless(JNE, func() {
			loop := Here("blocks")
			f.eachInGroup(0, func(at int) { butterfly(f, quarters(block, 4*at), roots(at/isa.Bytes)) })
			ADDQ(Int(8*isa.Bytes), block)
			ADDQ(Int(16), parent)
			ADDQ(Int(32), children)
			SUBQ(Int(2), blocks)
			JNZ(loop)
			VZEROUPPER()
			RET()
		})
	}

	nextBlock := Here("block")
	w := roots(0)
	p, end := Copy(block), GP64()
	LEAQ(Indexed(block, n, 8), end)
	Until(p, end, func() {
		f.eachInGroup(len(w), func(at int) { butterfly(f, quarters(p, at), w) })
		ADDQ(Int(8*group), p)
	})

	LEAQ(Indexed(block, quarter, 4), block)
	ADDQ(Int(8), parent)
	ADDQ(Int(16), children)
	DECQ(blocks)
	JNZ(nextBlock)
	VZEROUPPER()
	RET()
}

// group divides every length, in elements.
const group = 8

// eachInGroup emits body for the vectors of a group, with the offset of each.
func (f *field) eachInGroup(held int, body func(at int)) {
	f.interleave(held, func() {
		for at := 0; at < 8*group; at += f.Bytes {
			body(at)
		}
	})
}

// interleave is Interleave for a body beside which so many registers are held, and the field's. AVX-512 goes as
// it is written.
func (f *field) interleave(held int, body func()) {
	const registers, ofField = 16, 3
	if f.ISA == AVX512 {
		body()
		return
	}
	Interleave(registers-ofField-held, body)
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
			f.eachVector(1, []reg.Register{xs, ys}, func(at int) { emit(At(xs, at), At(ys, at)) })
		})
	}
	VZEROUPPER()
	RET()
}

// eachVector emits body for every vector of the n elements at the pointers, with its offset from them.
func (f *field) eachVector(held int, pointers []reg.Register, body func(at int)) {
	Repeat(Arg("n"), group, func() {
		f.eachInGroup(held, body)
		for _, p := range pointers {
			ADDQ(Int(8*group), p)
		}
	})
}
