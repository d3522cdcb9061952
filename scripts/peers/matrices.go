package main

import (
	"errors"
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
	"github.com/crossover/crossover/kernels/gonumblas"
)

func matrixContests() []contest {
	sizes := []int{
		4, 5, 6, 8, 12, 16, 32, 64, 65, 100, 127, 200, 256, 383, 512, 700, 1003, 1024, 1500, 2048, 2101, 4096, 4100,
	}
	var all []contest
	for threads, suffix := range []string{"", ", two threads"} {
		for _, c := range []contest{
			{
				name:  "MatMul float64 / BLAS",
				sizes: sizes,
				at:    products(square, blasMul[float64], looped(matMul[float64])),
			},
			{
				name:  "MatMul float32 / BLAS",
				sizes: sizes,
				at:    products(square, blasMul[float32], looped(matMul[float32])),
			},
			{
				name:  "MatMul complex128 / BLAS",
				sizes: []int{512, 701, 1024, 2048},
				at:    products(square, blasMul[complex128], looped(matMul[complex128])),
			},
			{name: "Inverse / gonum", sizes: []int{100, 1024}, at: inverses()},
			{
				name:  "Dense.Mul with gonumblas / without",
				sizes: []int{512},
				at:    products(square, denseMul(gonum.Implementation{}), denseMul(gonumblas.Implementation{})),
			},
		} {
			c.name, c.threads = c.name+suffix, threads+1
			all = append(all, c)
		}
	}
	return slices.Concat(all, thinContests[float64]("float64"), thinContests[float32]("float32"))
}

type matrices[T kernels.Number] struct{ c, a, b kernels.Matrix[T] }

func randomMatrix[T kernels.Number](rng *rand.Rand, rows, cols int) kernels.Matrix[T] {
	m := kernels.NewMatrix[T](rows, cols)
	for i := range m.Data {
		switch p := any(&m.Data[i]).(type) {
		case *float32:
			*p = 2*rng.Float32() - 1
		case *float64:
			*p = 2*rng.Float64() - 1
		case *complex128:
			*p = complex(2*rng.Float64()-1, 2*rng.Float64()-1)
		}
	}
	return m
}

func magnitude[T kernels.Number](x T) float64 {
	switch x := any(x).(type) {
	case float32:
		return float64(max(x, -x))
	case float64:
		return max(x, -x)
	case complex128:
		return cmplx.Abs(x)
	}
	panic("not a floating-point type")
}

// checkProduct holds one element in each row to the definition.
func checkProduct[T kernels.Number](m matrices[T], got kernels.Matrix[T]) error {
	depth, cols := m.a.Cols, got.Cols
	for i := range got.Rows {
		j := (i + cols/3) % cols
		var want T
		for k := range depth {
			want += m.a.Data[i*depth+k] * m.b.Data[k*cols+j]
		}
		if !(magnitude(got.Data[i*cols+j]-want) < 1e-5*float64(depth)) {
			return fmt.Errorf("element (%d, %d) is %v, want %v", i, j, got.Data[i*cols+j], want)
		}
	}
	return nil
}

// A shape gives the dimensions of a product of some size.
type shape func(n int) (rows, depth, cols int)

func square(n int) (rows, depth, cols int)    { return n, n, n }
func oneRow(n int) (rows, depth, cols int)    { return 1, n, n }
func oneColumn(n int) (rows, depth, cols int) { return n, n, 1 }
func tall(n int) (rows, depth, cols int)      { return n, 64, 64 }

func thinContests[T float32 | float64](kind string) []contest {
	of := func(name string, s shape, sizes ...int) contest {
		return contest{
			name: "MatMul " + kind + ", " + name + " / BLAS", sizes: sizes,
			at: products(s, blasMul[T], looped(matMul[T])),
		}
	}
	return []contest{of("one row", oneRow, 256, 2048), of("one column", oneColumn, 256, 2048), of("n×64×64", tall, 2e4)}
}

func matMul[T kernels.Number](m matrices[T]) kernels.Matrix[T] {
	kernels.MatMul(m.c, m.a, m.b)
	return m.c
}

func products[T kernels.Number](
	s shape, peer, ours repeater[matrices[T], kernels.Matrix[T]],
) func(int) (harness.Experiment, int) {
	return versusRepeated(harness.Workload[matrices[T], kernels.Matrix[T]]{
		Input: func(rng *rand.Rand, n int) matrices[T] {
			rows, depth, cols := s(n)
			return matrices[T]{
				randomMatrix[T](rng, rows, cols), randomMatrix[T](rng, rows, depth), randomMatrix[T](rng, depth, cols),
			}
		},
		Check: checkProduct[T],
	}, peer, ours)
}

func dense(m kernels.Matrix[float64]) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Data) }

func denseMul(impl blas.Float64) repeater[matrices[float64], kernels.Matrix[float64]] {
	return looped(func(m matrices[float64]) kernels.Matrix[float64] {
		defer blas64.Use(blas64.Implementation())
		blas64.Use(impl)
		dense(m.c).Mul(dense(m.a), dense(m.b))
		return m.c
	})
}

func inverses() func(int) (harness.Experiment, int) {
	type input = matrices[float64]
	return versus(harness.Workload[input, *mat.Dense]{
		Input: func(rng *rand.Rand, n int) input {
			return input{c: randomMatrix[float64](rng, n, n), a: randomMatrix[float64](rng, n, n)}
		},
		Check: func(m input, got *mat.Dense) error {
			blasMul(input{m.c, kernels.Matrix[float64](got.RawMatrix()), m.a}, 1)
			if !mat.EqualApprox(dense(m.c), mat.NewDiagDense(m.c.Rows, slices.Repeat([]float64{1}, m.c.Rows)), 1e-8) {
				return errors.New("the inverse times the matrix is not the identity")
			}
			return nil
		},
	}, func(m input) *mat.Dense {
		_ = dense(m.c).Inverse(dense(m.a)) // a failure fails the check
		return dense(m.c)
	}, func(m input) *mat.Dense {
		_ = kernels.Inverse(m.c, m.a)
		return dense(m.c)
	})
}
