package kernels

import (
	"fmt"

	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/triangular"
)

// SolveLower sets b to the x for which l·x = b. It reads only the diagonal of l and what is below it; a zero on the
// diagonal gives infinities or NaNs. It panics if the shapes do not agree, or b overlaps l. Package gonumblas has the
// other forms, and float32.
func SolveLower(b, l Matrix[float64]) { SolveLowerWith(active(), b, l) }

// SolveLowerWith is [SolveLower] under the thresholds t.
func SolveLowerWith(t Thresholds, b, l Matrix[float64]) {
	checkSquareAndOther("SolveLower", "l", &l, "b", &b)
	if b.empty() {
		return
	}
	triangle := triangular.Triangle[float64]{Operand: gemm.Operand[float64]{Matrix: gemm.Matrix[float64](l)}}
	triangular.Solve(&t.cutoffs().gemm, triangular.Left, 1, triangle, gemm.Matrix[float64](b))
}

// Gram sets dst to a·aᵀ, with about half the arithmetic of a product. It panics if the shapes do not agree, or dst
// overlaps a. Package gonumblas has the other forms, and float32.
func Gram(dst, a Matrix[float64]) { GramWith(active(), dst, a) }

// GramWith is [Gram] under the thresholds t.
func GramWith(t Thresholds, dst, a Matrix[float64]) {
	checkSquareAndOther("Gram", "dst", &dst, "a", &a)
	c := gemm.Matrix[float64](dst)
	if a.empty() {
		for i := range c.Rows {
			clear(c.Row(i))
		}
		return
	}
	triangular.Gram(&t.cutoffs().gemm, false, c, 1, gemm.Operand[float64]{Matrix: gemm.Matrix[float64](a)}, 0)
	triangular.Mirror(c)
}

// checkSquareAndOther panics unless the first matrix is square, and the other has as many rows and lies apart.
func checkSquareAndOther(fn, squareName string, square *Matrix[float64], otherName string, other *Matrix[float64]) {
	square.check(fn, squareName)
	other.check(fn, otherName)
	if square.Rows != square.Cols || square.Rows != other.Rows {
		panic(fmt.Sprintf("kernels: %s: mismatched shapes: %s is %d×%d, %s is %d×%d",
			fn, squareName, square.Rows, square.Cols, otherName, other.Rows, other.Cols))
	}
	if !other.empty() && square.overlaps(other) {
		panic(fmt.Sprintf("kernels: %s: %s overlaps %s", fn, squareName, otherName))
	}
}
