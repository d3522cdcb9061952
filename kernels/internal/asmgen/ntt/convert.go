package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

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
	weight := f.constant(At(f.constants, constHalves+8*(bits/88)))
	toDouble := func(v reg.VecVirtual) value {
		if isa == AVX512 {
			VPTERNLOGQ(U8(0xea), offset, mask, v) // v&mask | offset
		} else {
			VANDPD(mask, v, v)
			VORPD(offset, v, v)
		}
		VSUBPD(offset, v, v)
		return value{v, math.Ldexp(1, half-49)} // p is above 2^49
	}
	f.eachVector([]reg.Register{dst}, func() {
		low, high := f.Vector(), f.Vector()
		if bits == 64 {
			VMOVUPD(At(src, 0), low)
			VPSRLQ(U8(half), low, high)
		} else {
			even, odd, second := f.everyOther(At(src, 0), bits/8), f.everyOther(At(src, bits/8), bits/8), f.Vector()
			VPUNPCKLQDQ(odd, even, low)
			VPUNPCKHQDQ(odd, even, second)
			VPSRLQ(U8(half), low, high)
			VPSLLQ(U8(64-half), second, second)
			VORPD(second, high, high)
		}
		f.store(f.add(toDouble(low), f.mul(toDouble(high), weight)), At(dst, 0), forwardBound)
		ADDQ(Int(f.lanes()*bits/8), src)
	})
	VZEROUPPER()
	RET()
}

// everyOther loads 16 bytes from the start of every second chunk.
func (f *field) everyOther(first Mem, chunkBytes int) reg.VecVirtual {
	v := f.Vector()
	if f.ISA == AVX512 {
		VBROADCASTF64X2(first, v)
	} else {
		VBROADCASTF128(first, v)
	}
	for i := 1; i < f.lanes()/2; i++ {
		if from := first.Offset(2 * i * chunkBytes); f.ISA == AVX512 {
			VINSERTF64X2(U8(i), from, v, v)
		} else {
			VINSERTF128(U8(i), from, v, v)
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
			f.eachVector(rows, func() {
				sum := f.mul(f.load(At(rows[i], 0), spineBound), weights[i])
				for k := range i {
					digit := value{f.Vector(), 1.01} // the primes are nearly equal
					VORPD(At(rows[k], 0), offset, digit.VecVirtual)
					VSUBPD(offset, digit.VecVirtual, digit.VecVirtual)
					sum = f.add(sum, f.mul(digit, weights[k]))
				}
				digit := f.leastResidue(sum, zero)
				VADDPD(offset, digit, digit)
				VXORPD(offset, digit, digit)
				VMOVUPD(digit, At(rows[i], 0))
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
		VCMPPD(U8(less), zero, x, negative)
		VADDPD(f.p, x, negative, x)
		return x
	}
	fix := f.Vector()
	VCMPPD(U8(less), zero, x, fix)
	VANDPD(f.p, fix, fix)
	VADDPD(fix, x, x)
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

// addWithCarry returns the instruction that adds word k of a long number.
func addWithCarry(k int) func(src, dst Op) {
	if k == 0 {
		return ADDQ
	}
	return ADCQ
}
