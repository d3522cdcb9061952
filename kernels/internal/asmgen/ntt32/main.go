// Command ntt32 writes the routines of package ntt for primes below 2^30, with eight residues in a vector of AVX2.
//
// A residue is below 4p on the way down, and below 2p on the way up. A constant w comes with ⌊w·2^32/p⌋, from which a
// product takes its quotient to within one (Harvey, "Faster arithmetic for number-theoretic transforms", 2014).
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	. "github.com/crossover/crossover/kernels/internal/asmgen/x86"
)

//go:generate go run . -out ../../ntt/pairs_amd64.s

// The layout of ntt.constants, which that package asserts.
const (
	constP       = 0
	constInverse = 8 // -1/p mod 2^32
)

const (
	vectorBytes = 32
	oddLanes    = 0xaa
)

func main() {
	ConstraintExpr("!purego")
	radix4("forward4Pairs", (*field).forward4)
	radix4("inverse4Pairs", (*field).inverse4)
	pairwise()
	tail()
	split()
	finish()
	Generate()
}

type vector = reg.VecVirtual

// A field emits arithmetic modulo one prime.
type field struct {
	constants reg.Register
	p, twoP   vector
}

func broadcast(from Mem) vector {
	v := YMM()
	VPBROADCASTD(from, v)
	return v
}

func load(from Mem) vector {
	v := YMM()
	VMOVDQU(from, v)
	return v
}

// apply returns what an instruction makes of a and b, in the order of Go's assembler.
func apply(instruction func(...Op), a, b Op) vector {
	v := YMM()
	instruction(a, b, v)
	return v
}

func newField() *field {
	f := &field{constants: Arg("k")}
	f.p = broadcast(At(f.constants, constP))
	f.twoP = apply(VPADDD, f.p, f.p)
	return f
}

// A constant is a factor, and its quotient.
type constant struct{ w, quotient vector }

func loadConstant(from Mem) constant { return constant{broadcast(from), broadcast(from.Offset(4))} }

// argumentC returns the constant in the argument c.
func argumentC() constant {
	const firstPart, secondPart = 0x00, 0x55
	both := YMM()
	VPBROADCASTQ(ArgMem("c"), both)
	return constant{apply(VPSHUFD, U8(firstPart), both), apply(VPSHUFD, U8(secondPart), both)}
}

// below takes x from below twice a bound to below it. If x is less already, the difference wraps round.
func below(x, bound vector) vector { return apply(VPMINUD, x, apply(VPSUBD, bound, x)) }

func odd(x vector) vector {
	v := YMM()
	VMOVSHDUP(x, v)
	return v
}

// highHalves returns the top 32 bits of the products of the even lanes, and of the odd ones.
func highHalves(even, odds vector) vector {
	v := YMM()
	VPBLENDD(U8(oddLanes), odds, odd(even), v)
	return v
}

// mul returns x·c, below 2p.
func (f *field) mul(x vector, c constant) vector {
	q := highHalves(apply(VPMULUDQ, c.quotient, x), apply(VPMULUDQ, c.quotient, odd(x)))
	return apply(VPSUBD, apply(VPMULLD, f.p, q), apply(VPMULLD, c.w, x))
}

// difference returns x - y + 2p.
func (f *field) difference(x, y vector) vector { return apply(VPSUBD, y, apply(VPADDD, f.twoP, x)) }

// sum returns x + y, below 2p like them.
func (f *field) sum(x, y vector) vector { return below(apply(VPADDD, x, y), f.twoP) }

// forward is the butterfly (x, y) → (x + c·y, x - c·y).
func (f *field) forward(x, y *vector, c constant) {
	t := f.mul(*y, c)
	a := below(*x, f.twoP)
	*x, *y = apply(VPADDD, a, t), f.difference(a, t)
}

// backward is the butterfly (x, y) → (x + y, (x - y)·c).
func (f *field) backward(x, y *vector, c constant) {
	d := f.difference(*x, *y)
	*x = f.sum(*x, *y)
	*y = f.mul(d, c)
}

// eachVector emits body for every vector of the n elements, of 8 bytes, at the pointers.
func eachVector(pointers []reg.Register, body func()) {
	Repeat(Arg("n"), vectorBytes/8, func() {
		body()
		for _, p := range pointers {
			ADDQ(Int(vectorBytes), p)
		}
	})
}

func end() {
	VZEROUPPER()
	RET()
}
