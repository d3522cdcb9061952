package main

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

const prime61 = 1<<61 - 1

type polynomials struct{ z, a, b []uint64 }

func polynomialContests() []contest {
	at := versusRepeated(harness.Workload[polynomials, []uint64]{
		Input: func(rng *rand.Rand, n int) polynomials {
			p := polynomials{make([]uint64, 2*n), make([]uint64, n), make([]uint64, n)}
			for i := range n {
				p.a[i], p.b[i] = rng.Uint64N(prime61), rng.Uint64N(prime61)
			}
			return p
		},
		Check: func(p polynomials, got []uint64) error {
			if !slices.Equal(flintMul(p, 1), got) {
				return errors.New("the product differs from FLINT's")
			}
			return nil
		},
	}, flintMul, looped(func(p polynomials) []uint64 { return kernels.PolyMul(p.z, p.a, p.b, prime61) }))
	return []contest{
		{name: "PolyMul short / FLINT", sizes: []int{1, 2, 3, 5, 8, 13, 20, 32, 45, 64, 100, 200, 400, 1023}, at: at},
		{name: "PolyMul long / FLINT", sizes: []int{1024, 1100, 3000, 1e4, 7e4, 3e5, 1e6}, at: at},
	}
}
