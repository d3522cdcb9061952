package main

import (
	"errors"
	"math/big"
	"math/rand/v2"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

func integerContests() []contest {
	return []contest{
		{name: "Mul / math/big", sizes: []int{16, 17, 20, 25, 32, 41, 50, 64, 90, 128, 180, 256, 360, 512, 730, 1024}, at: intProducts((*big.Int).Mul, kernels.Mul)},
	}
}

type factors struct{ z, x, y *big.Int }

func randomInt(rng *rand.Rand, n int) *big.Int {
	words := make([]big.Word, n)
	for i := range words {
		words[i] = big.Word(rng.Uint())
	}
	words[n-1] |= 1 << 63
	return new(big.Int).SetBits(words)
}

func intProducts(peer, ours func(z, x, y *big.Int) *big.Int) func(int) (harness.Experiment, int) {
	call := func(mul func(z, x, y *big.Int) *big.Int) func(factors) *big.Int {
		return func(f factors) *big.Int { return mul(f.z, f.x, f.y) }
	}
	return versus(harness.Workload[factors, *big.Int]{
		Input: func(rng *rand.Rand, n int) factors {
			return factors{randomInt(rng, 2*n), randomInt(rng, n), randomInt(rng, n)}
		},
		Check: func(f factors, got *big.Int) error {
			if f.z.Mul(f.x, f.y).Cmp(got) != 0 {
				return errors.New("the product differs from math/big's")
			}
			return nil
		},
	}, call(peer), call(ours))
}
