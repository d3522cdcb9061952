package ntt

import (
	"math"
	"math/bits"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
	"github.com/crossover/crossover/kernels/internal/parallel"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// MaxCoefficients is the most that a product of polynomials may have.
const MaxCoefficients = 1 << maxLog

// PolyMul sets z = a·b mod m, for reduced coefficients and
// len(z) = len(a) + len(b) - 1. If a and b are the same slice, it squares.
func PolyMul(o Options, stack *scratch.Stack, z, a, b []uint64, m modular.Modulus) {
	mark := stack.Mark()
	defer stack.Release(mark)
	if tryOwn(o, stack, z, a, b, m) {
		return
	}
	count := primesFor(m, min(len(a), len(b)))
	if count == 2 && tryCentred(o, stack, z, a, b, m) {
		return
	}
	c := convolve(o, polynomialPlan(o.Path, count, len(z)), stack, a, b)
	weights := [maxPrimes]uint64{m.Reduce(0, 1)}
	for i := 1; i < c.primes; i++ {
		weights[i] = m.Reduce(bits.Mul64(weights[i-1], primes[i-1]))
	}
	if o.Threads > 1 {
		c.reduceInParallel(o.Threads, z, weights, m)
	} else {
		c.reduce(z, 0, len(z), &weights, m)
	}
}

// ExactBits is the most in a coefficient that one prime determines.
const ExactBits = 49

// ShortBits is the most in one that short determines, whose transform may be faster.
const ShortBits = 29

var short = modular.New(998244353)

// ShortSpeed is OwnSpeed for coefficients of ShortBits, and at least 1.
func ShortSpeed(path cpu.Path, coefficients int) float64 {
	if pairsField(path, short, coefficients) != nil {
		return OwnSpeed(path, short, coefficients)
	}
	return 1
}

// Exact returns a·b, whose coefficients have at most so many bits, in scratch memory. If a and b are the same slice,
// it squares.
func Exact(o Options, stack *scratch.Stack, a, b []uint64, bits int) []uint64 {
	n := len(a) + len(b) - 1
	if bits <= ShortBits && ShortSpeed(o.Path, n) > 1 {
		z := scratch.Take[uint64](stack, n)
		tryOwn(o, stack, z, a, b, short)
		return z
	}
	c := convolve(o, polynomialPlan(o.Path, 1, n), stack, a, b)
	for from := 0; from < n; from += piece {
		c.digits(from, roundUp(min(piece, n-from), 8))
	}
	return c.residues[:n]
}

// primesFor returns the fewest primes whose product exceeds n·(m-1)².
func primesFor(m modular.Modulus, n int) int {
	return 1 + int(math.Log2(float64(n)*float64(m.Largest())*float64(m.Largest())+1)/primeBits)
}

func (c convolution) reduceInParallel(threads int, z []uint64, weights [maxPrimes]uint64, m modular.Modulus) {
	parallel.For(threads, (len(z)+piece-1)/piece, func(i int) {
		c.reduce(z, i*piece, min((i+1)*piece, len(z)), &weights, m)
	})
}

// reduce writes coefficients from up to end, each the sum of its digits times their weights mod m.
func (c *convolution) reduce(z []uint64, from, end int, weights *[maxPrimes]uint64, m modular.Modulus) {
	for ; from < end; from += batch {
		out := z[from:min(from+batch, end)]
		c.engine.combine(out, c.digits(from, roundUp(len(out), 8)), c.length, c.primes, *weights, m)
	}
}
