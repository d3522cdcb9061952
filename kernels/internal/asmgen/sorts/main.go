// Command sorts writes the sorting networks, partitions and merges of package sorts,
// for signed keys of 32 and 64 bits.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

//go:generate go run . -out ../../sorts/vector_amd64.s

func main() {
	ConstraintExpr("!purego")
	for _, bytes := range []int{4, 8} {
		for _, isa := range []ISA{AVX2, AVX512} {
			f := family{ISA: isa, bytes: bytes}
			f.network()
			f.floatNetwork()
			f.partition()
			f.merge()
		}
		family{ISA: AVX2, bytes: bytes}.recode() // which waits on memory
		family{ISA: AVX2, bytes: bytes}.exchange()
	}
	prefetchAround()
	Generate()
}

// prefetchAround emits the routine that asks for the cache lines round an address.
func prefetchAround() {
	const reach = 640 // bytes: a guess among random keys is off by about 50 of them
	Func("prefetchAround", "func(p *byte)")
	p := Arg("p")
	for offset := -reach; offset <= reach; offset += 64 {
		PREFETCHT0(At(p, offset))
	}
	RET()
}

// A family is the routines for one instruction set and size of key.
type family struct {
	ISA
	bytes int

	isShort     bool // the network has so few rows that latency limits it
	floats      bool // the keys are compared as floats
	padding     int  // what fills a row, if not the largest integer
	inSteps     bool // the network is that of steps.go
	flip        Op   // the bits to flip in each key, between its load and its store
	kept, aside Mem  // a network's room on the stack: for flip, and for its rows
}

func (f family) suffix() string { return fmt.Sprint(8*f.bytes, f.Name) }
func (f family) lanes() int     { return f.Bytes / f.bytes }

// bySize returns the instruction for keys of 32 or of 64 bits.
func bySize[T any](f family, narrow, wide T) T {
	if f.bytes == 8 {
		return wide
	}
	return narrow
}

// constant loads a vector of keys.
func (f family) constant(values ...int) reg.VecVirtual {
	v := f.Vector()
	VMOVUPS(Table(f.bytes, values...), v)
	return v
}

func (f family) broadcast(from Mem) reg.VecVirtual {
	v := f.Vector()
	bySize(f, VPBROADCASTD, VPBROADCASTQ)(from, v)
	return v
}

// sequence returns n numbers that start at first and grow by step.
func sequence(n, first, step int) []int {
	s := make([]int, n)
	for i := range s {
		s[i] = first + i*step
	}
	return s
}

// recode emits sorts.recodeGo for whole vectors.
func (f family) recode() {
	Func("recode"+f.suffix(), "func(keys *byte, n int, before, flip, after int64)")
	keys, zero := Arg("keys"), f.Vector()
	before, flip, after := f.broadcast(ArgMem("before")), f.broadcast(ArgMem("flip")), f.broadcast(ArgMem("after"))
	Zero(zero)
	Repeat(Arg("n"), f.lanes(), func() {
		v, negative := f.Vector(), f.Vector()
		bySize(f, VPADDD, VPADDQ)(At(keys, 0), before, v)
		f.greater(zero, v, negative)
		VPAND(flip, negative, negative)
		VPXOR(negative, v, v)
		bySize(f, VPADDD, VPADDQ)(after, v, v)
		VMOVUPS(v, At(keys, 0))
		ADDQ(Int(f.Bytes), keys)
	})
	VZEROUPPER()
	RET()
}

// exchange emits the routine that swaps n keys from low upward with as many from high downward, for whole vectors.
func (f family) exchange() {
	Func("exchange"+f.suffix(), "func(low, high *byte, n int)")
	low, high := Arg("low"), Arg("high")
	backward := func(from Mem) reg.VecVirtual {
		v := f.Vector()
		VMOVUPS(from, v)
		return f.permute(v, sequence(f.lanes(), f.lanes()-1, -1), 0)
	}
	Repeat(Arg("n"), f.lanes(), func() {
		first, last := At(low, 0), At(high, f.bytes-f.Bytes)
		a, b := backward(first), backward(last)
		VMOVUPS(a, last)
		VMOVUPS(b, first)
		ADDQ(Int(f.Bytes), low)
		SUBQ(Int(f.Bytes), high)
	})
	VZEROUPPER()
	RET()
}

// greater sets the lanes of result, a vector or a mask register, where a > b.
func (f family) greater(a reg.VecVirtual, b, result Op) {
	bySize(f, VPCMPGTD, VPCMPGTQ)(b, a, result)
}
