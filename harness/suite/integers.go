package suite

import (
	"errors"
	"math/big"
	"math/rand/v2"

	"github.com/crossover/crossover/kernels"
)

// factors is the input of a product, and room for the result.
type factors struct{ z, x, y *big.Int }

func blankInt(words int) *big.Int {
	bits := make([]big.Word, words)
	bits[words-1] = 1
	return new(big.Int).SetBits(bits)
}

// randomize gives x new words, as many as before.
func randomize(rng *rand.Rand, x *big.Int) {
	words := x.Bits()
	for i := range words {
		words[i] = big.Word(rng.Uint())
	}
	words[len(words)-1] |= 1
}

var mul = kernel[factors, *big.Int]{
	name: "Mul", unit: "words", benchSizes: []int{24, 100, 1000},
	inputs: []input[factors]{refilled("random",
		func(n int) factors { return factors{blankInt(2 * n), blankInt(n), blankInt(n)} },
		func(rng *rand.Rand, f factors) { randomize(rng, f.x); randomize(rng, f.y) })},
	bytes: func(n float64) float64 { return 32 * n },
	call: func(t kernels.Thresholds) func(factors) *big.Int {
		return func(f factors) *big.Int { return kernels.MulWith(t, f.z, f.x, f.y) }
	},
	check: checkProduct,
}

// checkProduct compares residues by math/big, in linear time. A wrong product
// passes only if its error is a multiple of the prime 2^127 - 25.
func checkProduct(f factors, got *big.Int) error {
	prime := new(big.Int).Lsh(big.NewInt(1), 127)
	prime.Sub(prime, big.NewInt(25))
	residue := func(x *big.Int) *big.Int { return new(big.Int).Mod(x, prime) }
	if residue(new(big.Int).Mul(residue(f.x), residue(f.y))).Cmp(residue(got)) != 0 {
		return errors.New("the product differs from math/big's")
	}
	return nil
}
