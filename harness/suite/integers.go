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
	words, random := x.Bits(), streamFrom(rng)
	for i := range words {
		words[i] = big.Word(random.at(i))
	}
	words[len(words)-1] |= 1
}

// products returns a kernel whose x is that many times as long as its y, or is
// its y if the ratio is 0.
func products(name string, ratio int, benchSizes ...int) kernel[factors, *big.Int] {
	blank := func(n int) factors {
		y := blankInt(n)
		if ratio == 0 {
			return factors{z: blankInt(2 * n), x: y, y: y}
		}
		return factors{z: blankInt((ratio + 1) * n), x: blankInt(ratio * n), y: y}
	}
	refill := func(rng *rand.Rand, f factors) {
		randomize(rng, f.x)
		randomize(rng, f.y)
	}
	return kernel[factors, *big.Int]{
		name: name, unit: "words", benchSizes: benchSizes,
		inputs: []input[factors]{refilled("random", blank, refill)},
		bytes:  func(n float64) float64 { return 16 * float64(ratio+1) * n },
		call: func(t kernels.Thresholds) func(factors) *big.Int {
			return func(f factors) *big.Int { return kernels.MulWith(t, f.z, f.x, f.y) }
		},
		check: checkProduct,
	}
}

var (
	mul         = products("Mul", 1, 24, 200, 2000, 20000)
	mulLopsided = products("MulLopsided", 12, 50, 200).auditedUpTo(1500)
	sqr         = products("Sqr", 0, 24, 200, 2000).auditedUpTo(20000)
)

// power is the input of a modular power, and room for the result.
type power struct{ z, x, y, m *big.Int }

// powers returns a kernel with an odd modulus of the size, and an exponent of
// as many words or, if it is short, of 32 bits.
func powers(name string, short bool, benchSizes ...int) kernel[power, *big.Int] {
	return kernel[power, *big.Int]{
		name: name, unit: "words", benchSizes: benchSizes,
		inputs: []input[power]{refilled("random",
			func(n int) power { return power{blankInt(n), blankInt(n), blankInt(n), blankInt(n)} },
			func(rng *rand.Rand, p power) {
				randomize(rng, p.x)
				randomize(rng, p.m)
				p.m.SetBit(p.m, 0, 1)
				if short {
					p.y.SetUint64(0xb5c9a6d3) // as many windows each time
				} else {
					randomize(rng, p.y)
				}
			})},
		bytes: func(n float64) float64 { return 2000 * n },
		call: func(t kernels.Thresholds) func(power) *big.Int {
			return func(p power) *big.Int { return kernels.ExpWith(t, p.z, p.x, p.y, p.m) }
		},
		check: func(p power, got *big.Int) error {
			if p.z.Exp(p.x, p.y, p.m).Cmp(got) != 0 {
				return errors.New("the power differs from math/big's")
			}
			return nil
		},
	}
}

var (
	exp      = powers("Exp", false, 16, 32)
	expShort = powers("ExpShort", true, 300).auditedUpTo(700)
)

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
