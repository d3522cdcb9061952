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

// An integer below 2^52 in the low bits of the double 2^52 is added to it.
var twoTo52 = math.Float64bits(1 << 52)

// split emits the routine that cuts a number into n chunks of that many bits and
// reduces each, as low + high·2^(bits/2).
func split(isa ISA, bits int) {
	Func(fmt.Sprintf("split%d%s", bits, isa.Name), "func(k *byte, dst, src *uint64, n int)")
	f, half := newField(isa), bits/2
	dst, src := Arg("dst"), Arg("src")
	mask, offset := splat(isa, 1<<half-1), splat(isa, twoTo52)
	toDouble := func(v, offset reg.VecVirtual) value {
		if isa == AVX512 {
			Emit(x86.VPTERNLOGQ(U8(0xea), offset, mask, v)) // v&mask | offset
		} else {
			Emit(x86.VANDPD(mask, v, v))
			Emit(x86.VORPD(offset, v, v))
		}
		Emit(x86.VSUBPD(offset, v, v))
		return value{v, math.Ldexp(1, half-49)} // p is above 2^49
	}
	var weight value
	if isa == AVX512 {
		weight = f.constant(At(f.constants, constHalves+8*(bits/88)))
	} else {
		weight.VecVirtual = splat(isa, math.Float64bits(math.Ldexp(1, 52+half)))
	}
	Repeat(Arg("n"), group, func() {
		f.eachInGroup(3, func(at int) {
			low, high := f.halves(At(src, at/8*bits/8), bits)
			sum := toDouble(low, offset)
			if isa == AVX512 {
				sum = f.add(sum, f.mul(toDouble(high, offset), weight))
			} else { // a double holds high·2^half exactly, and its quotient is far below 2^51
				sum = f.add(sum, f.reduce(toDouble(high, weight.VecVirtual)))
			}
			f.store(sum, At(dst, at), forwardBound)
		})
		ADDQ(Int(group*bits/8), src)
		ADDQ(Int(8*group), dst)
	})
	VZEROUPPER()
	RET()
}

// halves loads a vector of chunks, and returns their two halves with any bits above them.
func (f *field) halves(from Mem, bits int) (low, high reg.VecVirtual) {
	low, high = f.Vector(), f.Vector()
	if bits == 64 {
		Emit(x86.VMOVUPD(from, low))
		Emit(x86.VPSRLQ(U8(bits/2), low, high))
		return low, high
	}
	even, odd, second := f.everyOther(from, bits/8), f.everyOther(from.Offset(bits/8), bits/8), f.Vector()
	Emit(x86.VPUNPCKLQDQ(odd, even, low))
	Emit(x86.VPUNPCKHQDQ(odd, even, second))
	Emit(x86.VPSRLQ(U8(bits/2), low, high))
	Emit(x86.VPSLLQ(U8(64-bits/2), second, second))
	Emit(x86.VORPD(second, high, high))
	return low, high
}

// everyOther loads 16 bytes from the start of every second chunk.
func (f *field) everyOther(first Mem, chunkBytes int) reg.VecVirtual {
	v := f.Vector()
	if f.ISA == AVX512 {
		Emit(x86.VBROADCASTF64X2(first, v))
	} else {
		Emit(x86.VBROADCASTF128(first, v))
	}
	for i := 1; i < f.lanes()/2; i++ {
		if from := first.Offset(2 * i * chunkBytes); f.ISA == AVX512 {
			Emit(x86.VINSERTF64X2(U8(i), from, v, v))
		} else {
			Emit(x86.VINSERTF128(U8(i), from, v, v))
		}
	}
	return v
}

// The layout of ntt.garnerRow, which that package asserts.
const (
	rowWeights = 16
	rowBytes   = 48
)

// garner emits the routine that turns the residues of n numbers, stride elements
// apart for each prime, into the digits of ntt.garnerRow, as plain integers.
func garner(isa ISA) {
	Func("garner"+isa.Name, "func(k *byte, primes int, data *uint64, stride, n int)")
	f := newField(isa)
	data, stride, offset, zero := Arg("data"), Arg("stride"), splat(isa, twoTo52), isa.Vector()
	Zero(zero)
	// A pass for each prime keeps the chains of dependent operations short.
	for i := range 4 {
		row := At(f.constants, i*rowBytes)
		CMPQ(ArgMem("primes"), Int(i))
		Unless(JLE, func() {
			f.p, f.inverse = f.constant(row.Offset(constP)).VecVirtual, f.constant(row.Offset(constInverse)).VecVirtual
			var weights []value
			rows := []reg.Register{Copy(data)}
			for k := range i + 1 {
				weights = append(weights, f.constant(row.Offset(rowWeights+8*k)))
				if k > 0 {
					rows = append(rows, GP64())
					LEAQ(Indexed(rows[k-1], stride, 8), rows[k])
				}
			}
			f.eachVector(len(weights)+2, rows, func(at int) {
				sum := f.mul(f.load(At(rows[i], at), spineBound), weights[i])
				for k := range i {
					digit := value{f.Vector(), 1.01} // the primes are nearly equal
					Emit(x86.VORPD(At(rows[k], at), offset, digit.VecVirtual))
					Emit(x86.VSUBPD(offset, digit.VecVirtual, digit.VecVirtual))
					sum = f.add(sum, f.mul(digit, weights[k]))
				}
				digit := f.leastResidue(sum, zero)
				Emit(x86.VADDPD(offset, digit, digit))
				Emit(x86.VXORPD(offset, digit, digit))
				Emit(x86.VMOVUPD(digit, At(rows[i], at)))
			})
		})
	}
	VZEROUPPER()
	RET()
}

// leastResidue returns v mod p in [0, p).
func (f *field) leastResidue(v value, zero reg.VecVirtual) reg.VecVirtual {
	const less = 1
	x := v.VecVirtual
	if v.bound >= 1 {
		f.removeMultiple(x)
	}
	if f.ISA == AVX512 {
		negative := K()
		Emit(x86.VCMPPD(U8(less), zero, x, negative))
		Emit(x86.VADDPD(f.p, x, negative, x))
		return x
	}
	fix := f.Vector()
	Emit(x86.VCMPPD(U8(less), zero, x, fix))
	Emit(x86.VANDPD(f.p, fix, fix))
	Emit(x86.VADDPD(fix, x, x))
	return x
}

// join emits the routine that evaluates the digits of n coefficients by Horner's
// rule, adds the carry, and writes that many bits of each. The rest is the next
// carry, which fits in two words.
func join(primes, bits int) {
	Func(fmt.Sprintf("join%dBMI2", bits), "func(z, digits *uint64, stride, n int, p0, p1, p2 uint64, carry *[2]uint64)")
	z, digits, stride := Arg("z"), Arg("digits"), Arg("stride")
	SHLQ(U8(3), stride)
	at := []Mem{At(digits, 0), Indexed(digits, stride, 1), Indexed(digits, stride, 2)}
	pointers := []reg.Register{digits}
	if primes > 3 {
		pointers = append(pointers, GP64())
		LEAQ(at[2], pointers[1])
		at = append(at, Indexed(pointers[1], stride, 1))
	}
	saved := Arg("carry")
	carry := []reg.Register{Copy(At(saved, 0)), Copy(At(saved, 8))}
	end, last := AllocLocal(8), GP64()
	LEAQ(Indexed(digits, Arg("n"), 8), last)
	MOVQ(last, end)
	Until(digits, end, func() {
		x := []reg.Register{Copy(at[primes-1])}
		for i := primes - 2; i >= 0; i-- {
			MOVQ(ArgMem(fmt.Sprint("p", i)), reg.RDX)
			var below Op = at[i]
			for k, word := range x {
				high := GP64()
				MULXQ(word, word, high)
				addWithCarry(k)(below, word)
				below = high
			}
			ADCQ(Int(0), below)
			x = append(x, below.(reg.Register))
		}
		for k, word := range x {
			if k < len(carry) {
				addWithCarry(k)(carry[k], word)
			} else {
				ADCQ(Int(0), word)
			}
		}
		MOVQ(x[0], At(z, 0))
		if bits == 88 {
			top := GP64()
			RORXQ(U8(16), x[1], top)
			MOVW(x[1].(reg.GPVirtual).As16(), At(z, 8))
			MOVB(top.As8(), At(z, 10))
			SHRQ(U8(24), x[2], x[1])
			SHRQ(U8(24), x[3], x[2])
		}
		MOVQ(x[1], carry[0])
		MOVQ(x[2], carry[1])
		ADDQ(Int(bits/8), z)
		for _, pointer := range pointers {
			ADDQ(Int(8), pointer)
		}
	})
	saved = Arg("carry")
	MOVQ(carry[0], At(saved, 0))
	MOVQ(carry[1], At(saved, 8))
	RET()
}

// combine emits ntt.engine.combine, for weights that are shifted like the divisor.
func combine() {
	Func("combineBMI2",
		"func(z, digits *uint64, stride, n, primes int, weights *[4]uint64, divisor, shift, reciprocal uint64)")
	z, digits, stride, weights := Arg("z"), Arg("digits"), Arg("stride"), Arg("weights")
	divisor, shift, third := Arg("divisor"), Arg("shift"), GP64()
	SHLQ(U8(3), stride)
	LEAQ(Indexed(stride, stride, 2), third)
	at := []Mem{At(digits, 0), Indexed(digits, stride, 1), Indexed(digits, stride, 2), Indexed(digits, third, 1)}
	for primes := 1; primes <= len(at); primes++ {
		CMPQ(ArgMem("primes"), Int(primes))
		Unless(JNE, func() {
			Repeat(Arg("n"), 1, func() {
				hi, lo, h, l := GP64(), GP64(), GP64(), GP64()
				for k, digit := range at[:primes] {
					if MOVQ(digit, reg.RDX); k == 0 {
						MULXQ(At(weights, 0), lo, hi)
						continue
					}
					MULXQ(At(weights, 8*k), l, h)
					ADDQ(l, lo)
					ADCQ(h, hi)
				}
				Remainder(hi, lo, divisor)
				SHRXQ(shift, lo, lo)
				MOVQ(lo, At(z, 0))
				ADDQ(Int(8), z)
				ADDQ(Int(8), digits)
			})
		})
	}
	RET()
}

// addWithCarry returns the instruction that adds word k of a long number.
func addWithCarry(k int) func(src, dst Op) {
	if k == 0 {
		return ADDQ
	}
	return ADCQ
}
