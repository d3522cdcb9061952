package kernels

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/testkit"
)

// radicand is often a square, or next to one.
func radicand(rng *rand.Rand, words int) *big.Int {
	if rng.IntN(3) == 0 {
		return edgyInt(rng, words)
	}
	x := edgyInt(rng, (words+1)/2)
	x.Mul(x, x)
	return x.Abs(x.Add(x, big.NewInt(rng.Int64N(3)-1)))
}

// isRoot is the definition, since math/big's Sqrt is slow.
func isRoot(s, x *big.Int) bool {
	rest := new(big.Int).Mul(s, s)
	rest.Sub(x, rest)
	return s.Sign() >= 0 && rest.Sign() >= 0 && rest.Cmp(new(big.Int).Lsh(s, 1)) <= 0
}

func TestSqrt(t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		th := drawThresholds(t, 60, "mul.", "sqr.", "quorem.", "sqrt.")
		for _, most := range []int{3, 3, 3, 6, 6, 12, 40, 600} {
			x := radicand(rng, rng.IntN(most+1))
			z, before := edgyInt(rng, rng.IntN(most)), new(big.Int).Set(x)
			if SqrtWith(th, z.Neg(z), x) != z || !isRoot(z, x) || x.Cmp(before) != 0 {
				t.Fatalf("the root of %#x is not %#x", before, z)
			}
			if SqrtWith(th, x, x).Cmp(z) != 0 {
				t.Fatalf("in place, the root of %#x is not %#x", before, x)
			}
		}
	})
}

func TestSqrtAtPowersOfTwo(t *testing.T) {
	for exponent := range uint(1500) {
		for offset := int64(-1); offset <= 1; offset++ {
			x := new(big.Int).Lsh(big.NewInt(1), exponent)
			x.Add(x, big.NewInt(offset))
			for _, th := range []Thresholds{{}, with(Thresholds{}, "sqrt.newton", 0)} {
				if got, want := SqrtWith(th, new(big.Int), x), new(big.Int).Sqrt(x); got.Cmp(want) != 0 {
					t.Errorf("√(2^%d%+d) = %#x, want %#x", exponent, offset, got, want)
				}
			}
		}
	}
}

func TestSqrtOfANegativePanicsAsInMathBig(t *testing.T) {
	testkit.WantPanic(t, "square root of negative number", func() { Sqrt(new(big.Int), big.NewInt(-1)) })
}
