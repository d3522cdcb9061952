package kernels

import (
	"fmt"

	"github.com/crossover/crossover/kernels/internal/gemm"
)

// MatMul sets c = a·b, for any shapes and strides. It never reads c. It panics
// if the shapes do not agree, or if c shares an element with a or b.
func MatMul[T Number](c, a, b Matrix[T]) { MatMulWith(active(), c, a, b) }

// MatMulWith is [MatMul] under the thresholds t.
func MatMulWith[T Number](t Thresholds, c, a, b Matrix[T]) {
	checkProduct("MatMul", c, a, b)
	gemm.Mul(&t.cutoffs().float64s, gemm.Matrix[T](c), gemm.Matrix[T](a), gemm.Matrix[T](b))
}

// MatMulNaive is [MatMul] by the textbook's triple loop. It is the baseline of
// the crossover table, and many times slower on all but the smallest matrices.
func MatMulNaive[T Number](c, a, b Matrix[T]) {
	checkProduct("MatMulNaive", c, a, b)
	gemm.Naive(gemm.Matrix[T](c), gemm.Matrix[T](a), gemm.Matrix[T](b))
}

func checkProduct[T Number](fn string, c, a, b Matrix[T]) {
	c.check(fn, "c")
	a.check(fn, "a")
	b.check(fn, "b")
	switch {
	case a.Cols != b.Rows || c.Rows != a.Rows || c.Cols != b.Cols:
		panic(fmt.Sprintf("kernels: %s: mismatched shapes: c is %d×%d, a is %d×%d, b is %d×%d",
			fn, c.Rows, c.Cols, a.Rows, a.Cols, b.Rows, b.Cols))
	case c.overlaps(a):
		panic("kernels: " + fn + ": c overlaps a")
	case c.overlaps(b):
		panic("kernels: " + fn + ": c overlaps b")
	}
}
