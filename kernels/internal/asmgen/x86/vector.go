package x86

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An ISA is a vector instruction set.
type ISA struct {
	Name  string
	Bytes int // in a vector
}

// The vector instruction sets.
var (
	AVX2   = ISA{"AVX2", 32}
	AVX512 = ISA{"AVX512", 64}
)

// Vector returns a new vector register.
func (isa ISA) Vector() reg.VecVirtual {
	if isa == AVX512 {
		return ZMM()
	}
	return YMM()
}

// Vectors returns n new vector registers.
func (isa ISA) Vectors(n int) []reg.VecVirtual {
	v := make([]reg.VecVirtual, n)
	for i := range v {
		v[i] = isa.Vector()
	}
	return v
}

// Zero clears v.
func Zero(v reg.VecVirtual) { VXORPS(v, v, v) }

// A Mask selects the leading bytes of a vector. The zero Mask selects all.
type Mask struct {
	k reg.OpmaskVirtual
	v reg.VecVirtual
}

var maskWindow *Mem

// LeadingBytes returns the mask of the first n bytes, for a multiple of 4 from
// 0 to the size of a vector.
func (isa ISA) LeadingBytes(n reg.Register) Mask {
	if isa == AVX512 {
		lanes, bits, k := Copy(n), GP64(), K()
		SHRQ(U8(2), lanes)
		MOVQ(Int(-1), bits)
		BZHIQ(lanes, bits, bits)
		KMOVW(bits.As32(), k)
		return Mask{k: k}
	}
	if maskWindow == nil {
		window := GLOBL("maskWindow", RODATA|NOPTR)
		for i, word := range []int64{-1, -1, -1, -1, 0, 0, 0, 0} {
			DATA(8*i, I64(word))
		}
		maskWindow = &window
	}
	p, v := GP64(), YMM()
	LEAQ(maskWindow.Offset(32), p)
	SUBQ(n, p)
	VMOVDQU(At(p, 0), v)
	return Mask{v: v}
}

// Register returns the register of an AVX-512 mask.
func (m Mask) Register() reg.OpmaskVirtual { return m.k }

// Load reads the selected bytes and clears the others.
func (m Mask) Load(src Mem, dst reg.VecVirtual) {
	switch {
	case m.k != nil:
		VMOVUPS_Z(src, m.k, dst)
	case m.v != nil:
		VMASKMOVPS(src, m.v, dst)
	default:
		VMOVUPS(src, dst)
	}
}

// Store writes the selected bytes.
func (m Mask) Store(src reg.VecVirtual, dst Mem) {
	switch {
	case m.k != nil:
		VMOVUPS(src, m.k, dst)
	case m.v != nil:
		VMASKMOVPS(src, m.v, dst)
	default:
		VMOVUPS(src, dst)
	}
}
