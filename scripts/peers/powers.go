package main

import (
	"errors"
	"math/big"
	"math/rand/v2"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

type power struct{ z, x, y, m *big.Int }

// The sizes are bits of the base, the exponent and the odd modulus.
func powerContests() []contest {
	w := harness.Workload[power, *big.Int]{
		Input: func(rng *rand.Rand, bits int) power {
			n := (bits + 63) / 64
			p := power{randomInt(rng, n), randomInt(rng, n), randomInt(rng, n), randomInt(rng, n)}
			p.m.SetBit(p.m, 0, 1)
			return p
		},
		Check: func(p power, got *big.Int) error {
			if p.z.Exp(p.x, p.y, p.m).Cmp(got) != 0 {
				return errors.New("the power differs from math/big's")
			}
			return nil
		},
	}
	sizes := []int{1024, 1088, 1536, 2048, 2624, 3072, 4096}
	ours := func(p power) *big.Int { return kernels.Exp(p.z, p.x, p.y, p.m) }
	return []contest{
		{
			name:  "Exp / math/big",
			sizes: sizes,
			at:    versus(w, func(p power) *big.Int { return p.z.Exp(p.x, p.y, p.m) }, ours),
		},
		{name: "Exp / GMP", sizes: sizes, at: versus(w, gmpExp, ours)},
	}
}
