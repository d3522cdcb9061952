package ntt

import (
	"math"

	"github.com/crossover/crossover/kernels/internal/modular"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// primesFor allows for the worst operands. A product that just needs two primes by that count mostly fits in one, if
// its coefficients are taken between -m/2 and m/2. No coefficient of the product is then above the product of the
// operands' norms, which for even ones is a twelfth of the worst.

// tryCentred is PolyMul modulo one prime, and reports whether the norms allowed that.
func tryCentred(o Options, stack *scratch.Stack, z, a, b []uint64, m modular.Modulus) bool {
	p, modulus := primes[0], m.Largest()+1
	square := float64(m.Largest()) * float64(m.Largest())
	if usual := math.Sqrt(float64(len(a))*float64(len(b))) * square / 12; usual >= float64(p/2) ||
		float64(len(z))*square >= 1<<63 { // or else a sum of squares could overflow
		return false
	}
	defer stack.Release(stack.Mark())
	x, normOfX := centred(stack, a, modulus)
	y, normOfY := x, normOfX
	if len(a) != len(b) || &a[0] != &b[0] {
		y, normOfY = centred(stack, b, modulus)
	}
	const safety = 1 + 1e-12 // against rounding
	if safety*normOfX*normOfY >= float64(p/2) {
		return false
	}
	c := convolve(o, polynomialPlan(o.Path, 1, len(z)), stack, x, y)
	toNegative := modulus - p%modulus // which has the residue of -p
	for from := 0; from < len(z); from += batch {
		out := z[from:min(from+batch, len(z))]
		digits := c.digits(from, roundUp(len(out), 8))[:len(out)]
		for i, digit := range digits {
			digits[i] = digit + toNegative&-((p/2-digit)>>63)
		}
		c.engine.combine(out, digits, 0, 1, [maxPrimes]uint64{1}, m)
	}
	return true
}

// centred returns the coefficients nearest to zero, as residues of the first prime, and their norm.
func centred(stack *scratch.Stack, a []uint64, modulus uint64) (residues []uint64, norm float64) {
	residues = scratch.Take[uint64](stack, len(a))
	p, squares := primes[0], uint64(0)
	for i, x := range a {
		isNegative := -((modulus/2 - x) >> 63)
		x -= modulus & isNegative
		squares += x * x
		residues[i] = x + p&isNegative
	}
	return residues, math.Sqrt(float64(squares))
}
