package kernels

import (
	"fmt"

	"github.com/crossover/crossover/kernels/internal/gemm"
)

// MatMul sets c = a·b, for any shapes and strides. It never reads c. It panics
// if the shapes do not agree, or if c shares an element with a or b.
//
// On large matrices it uses Strassen's method, and Gauss's for complex numbers,
// which bound the error of each element by the largest in a and b, not by those
// that it is made from. It first checks that a and b are finite, cannot overflow,
// and have no row or column whose mean magnitude is under 1/32 of their largest.
// Otherwise it is [MatMulClassical]. Products of int64 are always exact.
func MatMul[T Number](c, a, b Matrix[T]) { MatMulWith(active(), c, a, b) }

// MatMulWith is [MatMul] under the thresholds t.
func MatMulWith[T Number](t Thresholds, c, a, b Matrix[T]) {
	checkProduct("MatMul", &c, &a, &b)
	matMul(&t.cutoffs().gemm, gemm.Fastest, &c, &a, &b)
}

// MatMulClassical is [MatMul] with each element summed from its own products. Its
// error is at most k·u·(|a|·|b|), element by element, for k columns in a and the
// unit roundoff u. It gives the same bits for any number of threads.
func MatMulClassical[T Number](c, a, b Matrix[T]) { MatMulClassicalWith(active(), c, a, b) }

// MatMulClassicalWith is [MatMulClassical] under the thresholds t.
func MatMulClassicalWith[T Number](t Thresholds, c, a, b Matrix[T]) {
	checkProduct("MatMulClassical", &c, &a, &b)
	matMul(&t.cutoffs().gemm, gemm.Classical, &c, &a, &b)
}

func init() { gemm.Active = func() *gemm.Families { return &activeCutoffs().gemm } }

func matMul[T Number](f *gemm.Families, method gemm.Method, c, a, b *Matrix[T]) {
	switch any((*T)(nil)).(type) {
	case *float64:
		gemm.Mul(&f.Float64, method, as[float64](c), as[float64](a), as[float64](b))
	case *float32:
		gemm.Mul(&f.Float32, method, as[float32](c), as[float32](a), as[float32](b))
	case *int64:
		gemm.Mul(&f.Int64, method, as[int64](c), as[int64](a), as[int64](b))
	case *complex128:
		gemm.MulComplex(&f.Complex128, &f.Float64, method, *as[complex128](c), *as[complex128](a), *as[complex128](b))
	}
}

// as returns m under the name U of its element type.
func as[U, T Number](m *Matrix[T]) *gemm.Matrix[U] { return (*gemm.Matrix[U])(any(m).(*Matrix[U])) }

// MatMulNaive is [MatMul] by the textbook's triple loop. It is the baseline of
// the crossover table, and many times slower on all but the smallest matrices.
func MatMulNaive[T Number](c, a, b Matrix[T]) {
	checkProduct("MatMulNaive", &c, &a, &b)
	gemm.Naive(gemm.Matrix[T](c), gemm.Matrix[T](a), gemm.Matrix[T](b))
}

func checkProduct[T Number](fn string, c, a, b *Matrix[T]) {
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
