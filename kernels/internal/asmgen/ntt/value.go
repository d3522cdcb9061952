package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"github.com/mmcloughlin/avo/x86"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

// largestPrime bounds p. Package ntt has a test that holds its primes to it.
const largestPrime = 0.97 * (1 << 50)

// reduced bounds a value that has just been reduced, and any constant.
const reduced = 0.5 + 1e-9

// A value is a vector of integers, each at most bound·p in magnitude.
type value struct {
	reg.VecVirtual
	bound float64
}

// A field emits arithmetic modulo one prime.
type field struct {
	ISA
	constants  reg.Register
	p, inverse reg.VecVirtual
	rounder    reg.VecVirtual // 1.5·2^52: adding it rounds what is below 2^51 to an integer
}

func splat(isa ISA, bits uint64) reg.VecVirtual {
	r, x, v := GP64(), XMM(), isa.Vector()
	MOVQ(U64(bits), r)
	Emit(x86.VMOVQ(r, x))
	Emit(x86.VPBROADCASTQ(x, v))
	return v
}

// newField loads the constants that the argument k points to.
func newField(isa ISA) *field {
	f := &field{ISA: isa, constants: Arg("k"), rounder: splat(isa, math.Float64bits(1.5*(1<<52)))}
	f.p = f.constant(At(f.constants, constP)).VecVirtual
	f.inverse = f.constant(At(f.constants, constInverse)).VecVirtual
	return f
}

func (f *field) lanes() int { return f.Bytes / 8 }

func (f *field) constant(from Mem) value {
	v := value{f.Vector(), reduced}
	Emit(x86.VBROADCASTSD(from, v.VecVirtual))
	return v
}

func (f *field) load(from Mem, bound float64) value {
	v := value{f.Vector(), bound}
	Emit(x86.VMOVUPD(from, v.VecVirtual))
	return v
}

// store writes v, reduced first if it may exceed bound.
func (f *field) store(v value, to Mem, bound float64) {
	if v.bound > bound {
		v = f.reduce(v)
	}
	Emit(x86.VMOVUPD(v.VecVirtual, to))
}

// exact returns a new value, which doubles must be able to hold.
func (f *field) exact(bound float64) value {
	if bound*largestPrime >= 1<<53 {
		panic(fmt.Sprintf("a value may reach %.2f·p, beyond 2^53", bound))
	}
	return value{f.Vector(), bound}
}

func (f *field) add(a, b value) value {
	sum := f.exact(a.bound + b.bound)
	Emit(x86.VADDPD(b.VecVirtual, a.VecVirtual, sum.VecVirtual))
	return sum
}

func (f *field) sub(a, b value) value {
	diff := f.exact(a.bound + b.bound)
	Emit(x86.VSUBPD(b.VecVirtual, a.VecVirtual, diff.VecVirtual))
	return diff
}

// removeMultiple subtracts from v the nearest multiple of p.
func (f *field) removeMultiple(v reg.VecVirtual) {
	q := f.Vector()
	Emit(x86.VMOVAPD(f.rounder, q))
	Emit(x86.VFMADD231PD(f.inverse, v, q))
	Emit(x86.VSUBPD(f.rounder, q, q))
	Emit(x86.VFNMADD231PD(f.p, q, v))
}

// reduce overwrites v.
func (f *field) reduce(v value) value {
	f.removeMultiple(v.VecVirtual)
	return value{v.VecVirtual, reduced}
}

// mul returns a·w mod p, and overwrites a.
//
// The product is high + low exactly. The quotient q is high/p rounded, which is
// right only below 2^51. Both high and 1/p are off by a factor of at most
// 1 + 2^-53, so |a·w - q·p| ≤ p/2 + |a·w|·2^-52.
func (f *field) mul(a, w value) value {
	quotient := func() float64 { return a.bound * w.bound * largestPrime * (1 + 1e-9) }
	if quotient() >= 1<<51 {
		a = f.reduce(a)
	}
	if quotient() >= 1<<51 {
		panic(fmt.Sprintf("a factor may reach %.2f·p", w.bound))
	}
	high, product := f.Vector(), f.exact(0.5+quotient()/(1<<52))
	Emit(x86.VMULPD(w.VecVirtual, a.VecVirtual, high))
	Emit(x86.VFMSUB213PD(high, w.VecVirtual, a.VecVirtual))
	f.removeMultiple(high)
	Emit(x86.VADDPD(a.VecVirtual, high, product.VecVirtual))
	return product
}

func (f *field) copy(v value) value {
	c := value{f.Vector(), v.bound}
	Emit(x86.VMOVAPD(v.VecVirtual, c.VecVirtual))
	return c
}

// forward is the butterfly (x, y) → (x + w·y, x - w·y).
func (f *field) forward(x, y *value, w value) {
	t := f.mul(*y, w)
	*x, *y = f.add(*x, t), f.sub(*x, t)
}

// backward is the butterfly (x, y) → (x + y, (x - y)·w).
func (f *field) backward(x, y *value, w value) {
	*x, *y = f.add(*x, *y), f.sub(*x, *y)
	*y = f.mul(*y, w)
}
