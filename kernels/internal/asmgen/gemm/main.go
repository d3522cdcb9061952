// Command gemm writes the micro-kernels and packing routines of package gemm.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

//go:generate go run . -out ../../gemm/kernel_amd64.s

// An element is a floating-point type and its instructions.
type element struct {
	name                          string
	bytes                         int
	broadcast, mul, fma, add, max func(...Op)
	fmaBroadcast                  func(...Op)
}

var (
	float64s = element{"Float64", 8, VBROADCASTSD, VMULPD, VFMADD231PD, VADDPD, VMAXPD, VFMADD231PD_BCST}
	float32s = element{"Float32", 4, VBROADCASTSS, VMULPS, VFMADD231PS, VADDPS, VMAXPS, VFMADD231PS_BCST}
)

// A family is the routines for one instruction set and element type.
type family struct {
	ISA
	element
	heights []int // rows in a tile: the full height, then those for edges
	vectors int   // vectors across a full tile
}

func (f family) suffix() string { return f.name + f.Name }

// The layout of gemm.term, which that package asserts.
const (
	termData   = 0
	termStride = 24
	termFresh  = 32
	termScale  = 40
	termBytes  = 48
)

func main() {
	ConstraintExpr("!purego")
	for _, e := range []element{float64s, float32s} {
		for _, f := range []family{{AVX2, e, []int{6, 4, 2, 1}, 2}, {AVX512, e, []int{6, 4, 2, 1}, 4}} {
			f.panel()
			f.pack()
			f.addRows(1)
			f.addRows(streams)
			f.rowDots()
		}
		family{ISA: AVX512, element: e}.dots()
		family{ISA: AVX2, element: e}.magnitudes() // which waits on memory
	}
	separate()
	reunite()
	Generate()
}
