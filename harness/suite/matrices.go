package suite

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels"
)

// matrices is the input of a product, and room for the result.
type matrices[T kernels.Number] struct{ c, a, b kernels.Matrix[T] }

// randomMatrix has small integers for elements. They take as long as any others,
// and every algorithm multiplies them exactly.
func randomMatrix[T kernels.Number](rng *rand.Rand, rows, cols int) kernels.Matrix[T] {
	values := [4]T{-2, -1, 1, 2}
	if complexes, ok := any(&values).(*[4]complex128); ok {
		*complexes = [4]complex128{-2 + 1i, -1 - 2i, 1 + 2i, 2 - 1i}
	}
	// Each row is a random stretch of one sequence, since copying is much faster than drawing.
	sequence := make([]T, 2*(rows+cols))
	for i := range sequence {
		sequence[i] = values[rng.IntN(len(values))]
	}
	m := kernels.NewMatrix[T](rows, cols)
	for row := range rows {
		copy(m.Data[row*m.Stride:][:cols], sequence[rng.IntN(len(sequence)-cols):])
	}
	return m
}

var (
	matMul64      = matMul[float64]("MatMul", 30, 150, 600)
	matMul32      = matMul[float32]("MatMul32", 30, 150, 600)
	matMulInt     = matMul[int64]("MatMulInt", 30, 150)
	matMulComplex = matMul[complex128]("MatMulComplex", 30, 150, 400)
)

// matrixInputs returns the input with as many rows and columns as the size, and with the
// depth up to a limit.
func matrixInputs[T kernels.Number](mostDepth int) []input[matrices[T]] {
	return []input[matrices[T]]{{name: "random", make: func(rng *rand.Rand, n int) matrices[T] {
		depth := min(n, mostDepth)
		return matrices[T]{
			c: randomMatrix[T](rng, n, n),
			a: randomMatrix[T](rng, n, depth),
			b: randomMatrix[T](rng, depth, n),
		}
	}, refill: func(*rand.Rand, matrices[T]) {}}} // no branch of a product depends on its elements
}

// slab returns k cut to the depth of one block, which takes a part of the time. Fewer
// rows would take less still, but favour small blocks.
func slab[T kernels.Number](k kernel[matrices[T], kernels.Matrix[T]]) anyKernel {
	depth := cpu.DetectCaches().BlockDepth(cpu.Best(), int(unsafe.Sizeof(T(0))))
	k.benchInputs = k.inputs
	k.inputs = matrixInputs[T](depth)
	return k
}

func matMul[T kernels.Number](name string, benchSizes ...int) kernel[matrices[T], kernels.Matrix[T]] {
	return kernel[matrices[T], kernels.Matrix[T]]{
		name: name, unit: "rows", benchSizes: benchSizes, inputs: matrixInputs[T](math.MaxInt),
		bytes: func(n float64) float64 { return 3 * float64(unsafe.Sizeof(T(0))) * n * n },
		call: func(t kernels.Thresholds) func(matrices[T]) kernels.Matrix[T] {
			return func(m matrices[T]) kernels.Matrix[T] {
				kernels.MatMulWith(t, m.c, m.a, m.b)
				return m.c
			}
		},
		check: checkMatMul[T],
	}
}

// checkMatMul is Freivalds's test, in O(n²): C·v must be A·(B·v). No element of v
// is zero, so one wrong element of C always shows.
func checkMatMul[T kernels.Number](m matrices[T], got kernels.Matrix[T]) error {
	v := m.c.Data[:m.c.Cols] // random, in this untouched copy
	want := times(m.a, times(m.b, v))
	for i, x := range times(got, v) {
		if x != want[i] {
			return fmt.Errorf("row %d differs from the definition", i)
		}
	}
	return nil
}

// times returns a·v.
func times[T kernels.Number](a kernels.Matrix[T], v []T) []T {
	product := make([]T, a.Rows)
	for i := range product {
		var sum T
		for j, x := range a.Data[i*a.Stride:][:a.Cols] {
			sum += x * v[j]
		}
		product[i] = sum
	}
	return product
}

// inversion is a matrix and room for its inverse.
type inversion struct{ dst, a kernels.Matrix[float64] }

func newElements(rng *rand.Rand, in inversion) {
	for i := range in.a.Data {
		in.a.Data[i] = rng.Float64() - 0.5
	}
}

var inverse = kernel[inversion, kernels.Matrix[float64]]{
	name: "Inverse", unit: "rows", benchSizes: []int{10, 50, 250},
	inputs: []input[inversion]{{name: "random", make: func(rng *rand.Rand, n int) inversion {
		in := inversion{randomMatrix[float64](rng, n, n), kernels.NewMatrix[float64](n, n)}
		newElements(rng, in)
		return in
	}, refill: newElements}},
	bytes: func(n float64) float64 { return 16 * n * n },
	call: func(t kernels.Thresholds) func(inversion) kernels.Matrix[float64] {
		return func(in inversion) kernels.Matrix[float64] {
			_ = kernels.InverseWith(t, in.dst, in.a) // a failure leaves noise, which fails the check
			return in.dst
		}
	},
	check: func(in inversion, got kernels.Matrix[float64]) error {
		v := in.dst.Data[:got.Cols]
		for i, x := range times(got, times(in.a, v)) {
			if !(math.Abs(x-v[i]) < 1e-4) {
				return errors.New("the inverse times the matrix is not the identity")
			}
		}
		return nil
	},
}
