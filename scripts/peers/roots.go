package main

import (
	"errors"
	"math/big"
	"math/rand/v2"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// The sizes are words of the number whose root is taken.
func rootContests() []contest {
	small, large := []int{1, 2, 3, 8, 30, 100, 500}, []int{4096, 6000, 1e4, 4e4, 1e5, 3e5}
	sqrt := looped(func(r radicand) *big.Int { return kernels.Sqrt(r.z, r.x) })
	bigSqrt := looped(func(r radicand) *big.Int { return r.z.Sqrt(r.x) })
	return []contest{
		{name: "Sqrt / math/big", sizes: small, at: versusRepeated(radicands(), bigSqrt, sqrt)},
		{name: "Sqrt large / GMP", sizes: large, at: versusRepeated(radicands(), gmpSqrt, sqrt)},
	}
}

type radicand struct{ z, x *big.Int }

func radicands() harness.Workload[radicand, *big.Int] {
	return harness.Workload[radicand, *big.Int]{
		Input: func(rng *rand.Rand, n int) radicand {
			x := randomInt(rng, n)
			return radicand{z: randomInt(rng, n), x: x.Rsh(x, 7)} // so that it must be shifted, as most are
		},
		Check: func(r radicand, got *big.Int) error {
			if gmpSqrt(r, 1).Cmp(got) != 0 {
				return errors.New("the root differs from GMP's")
			}
			return nil
		},
	}
}
