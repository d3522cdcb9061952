// Command ntt writes the vector routines of package ntt.
//
// Residues modulo a prime p are integers held in doubles, and are reduced only
// when they must be. The generator carries a bound on every value (see value.go)
// and fails if one could leave the range in which the arithmetic is exact, so
// generating the code proves it.
package main

import (
	. "github.com/mmcloughlin/avo/build"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

//go:generate go run . -out ../../ntt/vector_amd64.s

// The layout of ntt.constants, which that package asserts.
const (
	constP       = 0
	constInverse = 8
	constHalves  = 16  // 2^32 and 2^44
	constLanes   = 32  // forward and inverse, 64 bytes each
	constRoots   = 160 // forward and inverse, 32 bytes each
)

// The bounds, in units of p, on what the routines leave in memory.
const (
	forwardBound = 2.2 // during the forward transform
	inverseBound = 1.0 // during the inverse transform of a block
	spineBound   = 2.0 // while the blocks are joined
)

func main() {
	ConstraintExpr("!purego")
	for _, isa := range []ISA{AVX2, AVX512} {
		radix4(isa, "forward4", (*field).forward4)
		radix4(isa, "inverse4", (*field).inverse4)
		pairwise(isa)
		tail(isa, false)
		tail(isa, true)
		split(isa, 64)
		split(isa, 88)
		garner(isa)
	}
	join(3, 64)
	join(4, 88)
	combine()
	Generate()
}
