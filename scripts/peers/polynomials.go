package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

const prime61 = 1<<61 - 1

type polynomials struct {
	z, a, b []uint64
	m       uint64
}

func polynomialContests() []contest {
	all := []contest{
		{
			name: "PolyMul short / FLINT", sizes: []int{1, 2, 3, 5, 8, 13, 20, 32, 45, 64, 100, 200, 300, 400, 1023},
			at: polynomialsModulo(prime61),
		},
		{
			name: "PolyMul long / FLINT", sizes: []int{1024, 1100, 3000, 1e4, 7e4, 3e5, 1e6},
			at: polynomialsModulo(prime61),
		},
	}
	sizes := []int{30, 60, 100, 256, 500, 1000, 4300, 1e4, 3e4, 1e5, 9e5}
	for _, m := range []uint64{2, 3329, 65537, 998244353} {
		name := fmt.Sprintf("PolyMul modulo %d / FLINT", m)
		all = append(all, contest{name: name, sizes: sizes, at: polynomialsModulo(m)})
	}
	return all
}

func polynomialsModulo(m uint64) func(int) (harness.Experiment, int) {
	return versusRepeated(harness.Workload[polynomials, []uint64]{
		Input: func(rng *rand.Rand, n int) polynomials {
			p := polynomials{make([]uint64, 2*n), make([]uint64, n), make([]uint64, n), m}
			for i := range n {
				p.a[i], p.b[i] = rng.Uint64N(m), rng.Uint64N(m)
			}
			p.a[n-1], p.b[n-1] = 1, 1 // as FLINT expects
			return p
		},
		Check: func(p polynomials, got []uint64) error {
			if !slices.Equal(flintMul(p, 1), got) {
				return errors.New("the product differs from FLINT's")
			}
			return nil
		},
	}, flintMul, looped(func(p polynomials) []uint64 { return kernels.PolyMul(p.z, p.a, p.b, m) }))
}
