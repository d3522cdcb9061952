package main

import (
	"fmt"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

func matrixContests() []contest {
	sizes := []int{256, 300, 383, 512, 700, 1024, 1500, 2047, 2048}
	return []contest{
		{name: "MatMul float64 / OpenBLAS", sizes: sizes, at: products(openBLASMul[float64], kernels.MatMul[float64])},
		{name: "MatMul float64 / gonum", sizes: []int{256, 512}, at: products(gonumMul, kernels.MatMul[float64])},
	}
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

func gonumMul(c, a, b kernels.Matrix[float64]) { dense(c).Mul(dense(a), dense(b)) }
