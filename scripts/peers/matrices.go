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
	sizes := []int{64, 65, 100, 127, 200, 256, 383, 512, 700, 1024, 1500, 2047, 2048, 4096}
	var all []contest
	for threads, suffix := range []string{"", ", two threads"} {
		for _, c := range []contest{
			{
				name:  "MatMul float64 / OpenBLAS",
				sizes: sizes,
				at:    products(openBLASMul[float64], kernels.MatMul[float64]),
			},
			{
				name:  "MatMul float32 / OpenBLAS",
				sizes: sizes,
				at:    products(openBLASMul[float32], kernels.MatMul[float32]),
			},
			{
				name:  "MatMul complex128 / OpenBLAS",
				sizes: []int{512, 701, 1024, 2048},
				at:    products(openBLASMul[complex128], kernels.MatMul[complex128]),
			},
			{name: "Inverse / gonum", sizes: []int{100, 1024}, at: inverses()},
			{
				name:  "Dense.Mul with gonumblas / without",
				sizes: []int{512},
				at:    products(denseMul(gonum.Implementation{}), denseMul(gonumblas.Implementation{})),
			},
		} {
			c.name, c.threads = c.name+suffix, threads+1
			all = append(all, c)
		}
	}
	return all
}

type matrices[T kernels.Number] struct{ c, a, b kernels.Matrix[T] }

func randomMatrix[T kernels.Number](rng *rand.Rand, n int) kernels.Matrix[T] {
	m := kernels.NewMatrix[T](n, n)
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

// checkProduct holds one element in each row and each column to the definition.
func checkProduct[T kernels.Number](m matrices[T], got kernels.Matrix[T]) error {
	n := got.Rows
	for i := range n {
		j := (i + n/3) % n
		var want T
		for k := range n {
			want += m.a.Data[i*n+k] * m.b.Data[k*n+j]
		}
		if !(magnitude(got.Data[i*n+j]-want) < 1e-5*float64(n)) {
			return fmt.Errorf("element (%d, %d) is %v, want %v", i, j, got.Data[i*n+j], want)
		}
	}
	return nil
}

func products[T kernels.Number](peer, ours func(c, a, b kernels.Matrix[T])) func(int) (harness.Experiment, int) {
	call := func(mul func(c, a, b kernels.Matrix[T])) func(matrices[T]) kernels.Matrix[T] {
		return func(m matrices[T]) kernels.Matrix[T] {
			mul(m.c, m.a, m.b)
			return m.c
		}
	}
	return versus(harness.Workload[matrices[T], kernels.Matrix[T]]{
		Input: func(rng *rand.Rand, n int) matrices[T] {
			return matrices[T]{randomMatrix[T](rng, n), randomMatrix[T](rng, n), randomMatrix[T](rng, n)}
		},
		Check: checkProduct[T],
	}, call(peer), call(ours))
}

func dense(m kernels.Matrix[float64]) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Data) }

func denseMul(impl blas.Float64) func(c, a, b kernels.Matrix[float64]) {
	return func(c, a, b kernels.Matrix[float64]) {
		defer blas64.Use(blas64.Implementation())
		blas64.Use(impl)
		dense(c).Mul(dense(a), dense(b))
	}
}

func inverses() func(int) (harness.Experiment, int) {
	type input = matrices[float64]
	return versus(harness.Workload[input, *mat.Dense]{
		Input: func(rng *rand.Rand, n int) input {
			return input{c: randomMatrix[float64](rng, n), a: randomMatrix[float64](rng, n)}
		},
		Check: func(m input, got *mat.Dense) error {
			openBLASMul(m.c, kernels.Matrix[float64](got.RawMatrix()), m.a)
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
