package suite

import (
	"fmt"
	"math/rand/v2"

	"github.com/crossover/crossover/kernels"
)

// matrices is the input of a product, and room for the result.
type matrices[T kernels.Number] struct{ c, a, b kernels.Matrix[T] }

// randomMatrix has small integers for elements. They take as long as any others,
// and every algorithm multiplies them exactly.
func randomMatrix[T kernels.Number](rng *rand.Rand, rows, cols int) kernels.Matrix[T] {
	values := [4]T{-2, -1, 1, 2}
	m := kernels.NewMatrix[T](rows, cols)
	var bits uint64
	for i := range m.Data {
		if i%32 == 0 {
			bits = rng.Uint64()
		}
		m.Data[i] = values[bits&3]
		bits >>= 2
	}
	return m
}

func matMul[T kernels.Number](name string) kernel[matrices[T], kernels.Matrix[T]] {
	return kernel[matrices[T], kernels.Matrix[T]]{
		name: name, unit: "rows", benchSizes: []int{100, 500, 1100},
		inputs: []input[matrices[T]]{{name: "random", make: func(rng *rand.Rand, n int) matrices[T] {
			return matrices[T]{randomMatrix[T](rng, n, n), randomMatrix[T](rng, n, n), randomMatrix[T](rng, n, n)}
		}}},
		bytes: func(n float64) float64 { return 3 * 8 * n * n },
		call: func(t kernels.Thresholds) func(matrices[T]) kernels.Matrix[T] {
			return func(m matrices[T]) kernels.Matrix[T] {
				kernels.MatMulWith(t, m.c, m.a, m.b)
				return m.c
			}
		},
		check: checkMatMul[T],
	}
}

var naiveMatMul = func() subject {
	k := matMul[float64]("MatMulNaive")
	k.call = func(kernels.Thresholds) func(matrices[float64]) kernels.Matrix[float64] {
		return func(m matrices[float64]) kernels.Matrix[float64] {
			kernels.MatMulNaive(m.c, m.a, m.b)
			return m.c
		}
	}
	return k
}()

// checkMatMul is Freivalds's test, in O(n²): C·v must be A·(B·v). No element of v
// is zero, so one wrong element of C always shows.
func checkMatMul[T kernels.Number](m matrices[T], got kernels.Matrix[T]) error {
	times := func(a kernels.Matrix[T], v []T) []T {
		product := make([]T, a.Rows)
		for i := range product {
			for j, x := range a.Data[i*a.Stride:][:a.Cols] {
				product[i] += x * v[j]
			}
		}
		return product
	}
	v := m.c.Data[:m.c.Cols] // random, in this untouched copy
	want := times(m.a, times(m.b, v))
	for i, x := range times(got, v) {
		if x != want[i] {
			return fmt.Errorf("row %d differs from the definition", i)
		}
	}
	return nil
}
