package kernels

import (
	"fmt"

	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/inverse"
)

// Inverse sets dst to the inverse of a, with partial pivoting. On an error, which
// is [ErrSingular] or wraps [ErrNotFinite], it leaves dst as it was.
// dst may be a itself; it panics if they overlap in any
// other way, or are not square and of one size.
func Inverse(dst, a Matrix[float64]) error { return InverseWith(active(), dst, a) }

// InverseWith is [Inverse] under the thresholds t.
func InverseWith(t Thresholds, dst, a Matrix[float64]) error {
	dst.check("Inverse", "dst")
	a.check("Inverse", "a")
	switch {
	case a.Rows != a.Cols || dst.Rows != a.Rows || dst.Cols != a.Cols:
		panic(fmt.Sprintf("kernels: Inverse: mismatched shapes: dst is %d×%d, a is %d×%d",
			dst.Rows, dst.Cols, a.Rows, a.Cols))
	case a.empty():
		return nil
	case (&dst.Data[0] != &a.Data[0] || dst.Stride != a.Stride) && dst.overlaps(&a):
		panic("kernels: Inverse: dst overlaps a")
	}
	c := t.cutoffs()
	return inverse.Invert(&c.gemm.Float64, c.schur, gemm.Matrix[float64](dst), gemm.Matrix[float64](a))
}
