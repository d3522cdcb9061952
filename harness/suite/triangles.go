package suite

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/crossover/crossover/kernels"
)

// breadth is the other dimension of a triangle's work: its right-hand sides, or the columns of a in a·aᵀ. Small
// triangles matter as the leaves of large ones, where that is long.
const breadth = 256

// A system is l·x = b. Solving it again and again in place would end in numbers too small to be quick.
type system struct{ l, b, x, room kernels.Matrix[float64] }

var solveLower = kernel[system, kernels.Matrix[float64]]{
	name: "SolveLower", unit: "rows", benchSizes: []int{10, 200},
	inputs: []input[system]{{name: "random", make: func(rng *rand.Rand, n int) system {
		s := system{l: randomMatrix[float64](rng, n, n), x: randomMatrix[float64](rng, n, breadth)}
		for i := range n {
			clear(s.l.Data[i*n:][i+1 : n])
		}
		s.b, s.room = kernels.NewMatrix[float64](n, breadth), kernels.NewMatrix[float64](n, breadth)
		kernels.MatMulClassical(s.b, s.l, s.x)
		return s
	}, refill: func(*rand.Rand, system) {}}}, // no branch depends on the elements
	bytes: func(n float64) float64 { return 8 * n * (n + 3*breadth) },
	call: func(t kernels.Thresholds) func(system) kernels.Matrix[float64] {
		return func(s system) kernels.Matrix[float64] {
			copy(s.room.Data, s.b.Data)
			kernels.SolveLowerWith(t, s.room, s.l)
			return s.room
		}
	},
	check: func(s system, got kernels.Matrix[float64]) error {
		if !slices.Equal(got.Data, s.x.Data) { // every step is exact
			return errors.New("the solution differs from the one that the system was made from")
		}
		return nil
	},
}

var gram = kernel[matrices[float64], kernels.Matrix[float64]]{
	name: "Gram", unit: "rows", benchSizes: []int{30, 300},
	inputs: []input[matrices[float64]]{{name: "random", make: func(rng *rand.Rand, n int) matrices[float64] {
		a := randomMatrix[float64](rng, n, breadth)
		return matrices[float64]{c: randomMatrix[float64](rng, n, n), a: a, b: transposed(a)}
	}, refill: func(*rand.Rand, matrices[float64]) {}}},
	bytes: func(n float64) float64 { return 8 * n * (n + 2*breadth) },
	call: func(t kernels.Thresholds) func(matrices[float64]) kernels.Matrix[float64] {
		return func(m matrices[float64]) kernels.Matrix[float64] {
			kernels.GramWith(t, m.c, m.a)
			return m.c
		}
	},
	check: checkMatMul[float64],
}

func transposed(a kernels.Matrix[float64]) kernels.Matrix[float64] {
	t := kernels.NewMatrix[float64](a.Cols, a.Rows)
	for i := range a.Rows {
		for j := range a.Cols {
			t.Data[j*t.Stride+i] = a.Data[i*a.Stride+j]
		}
	}
	return t
}
