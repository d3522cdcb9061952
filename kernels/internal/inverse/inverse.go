// Package inverse inverts matrices by divide and conquer, so that nearly all the
// time goes into matrix products.
//
// It factors P·A = L·U with partial pivoting, inverts U, and solves X·L = U⁻¹.
// Those are LAPACK's steps, in an order that is as stable: X·A - I is small beside
// ‖X‖·‖A‖ however ill-conditioned A is. The block formula for an inverse is not,
// even with pivoting. The products are classical for the same reason.
package inverse

import (
	"errors"
	"fmt"
	"math"

	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

type matrix = gemm.Matrix[float64]

// MinSchur is the fewest columns that can be split in two.
const MinSchur = 2

// The reasons that a matrix has no inverse.
var (
	ErrSingular  = errors.New("kernels: the matrix is singular to working precision")
	ErrNotFinite = errors.New("kernels: a value is not finite")
)

// maxCondition is the condition number at which no digit of an inverse is sure.
const maxCondition = 1 << 52

// An inverter is how to make one inverse.
type inverter struct {
	products *gemm.Cutoffs
	schur    int // the columns from which to split
}

// Invert sets dst to the inverse of a, which is square and not empty. It writes
// dst last, and only on success.
func Invert(products *gemm.Cutoffs, schur int, dst, a matrix) error {
	largest, _ := measure(a)
	if !(largest <= math.MaxFloat64) {
		return fmt.Errorf("%w: the matrix holds %v", ErrNotFinite, largest)
	}
	// Scaling by a power of two is exact, and keeps everything in range.
	_, exponent := math.Frexp(largest)
	scale := math.Ldexp(1, min(max(-exponent, -1022), 1023))

	stack := scratch.Get()
	defer stack.Put()
	n, v := a.Rows, inverter{products, schur}
	stride := (n+7)/8*8 | 8 // an odd number of cache lines spreads a column over the cache
	pivots, room := scratch.Take[int](stack, n), scratch.Take[float64](stack, 2*n*stride)
	lu := matrix{Rows: n, Cols: n, Data: room, Stride: stride}
	x := matrix{Rows: n, Cols: n, Data: room[n*stride:], Stride: stride}
	for i := range n {
		clear(x.Row(i))
		row := lu.Row(i)
		for j, value := range a.Row(i) {
			row[j] = scale * value
		}
	}
	_, norm := measure(lu)

	if !v.factor(lu, 0, n, pivots) {
		return ErrSingular
	}
	v.invertUpper(x, lu)
	v.divideByLower(x, lu)

	largest, inverseNorm := measure(x)
	switch {
	case !(norm*inverseNorm < maxCondition):
		return ErrSingular
	case largest*scale > math.MaxFloat64:
		return fmt.Errorf("%w: the inverse overflows", ErrNotFinite)
	}
	for i := range n {
		row := x.Row(i)
		for j := n - 1; j >= 0; j-- { // times P
			row[j], row[pivots[j]] = row[pivots[j]], row[j]
		}
		out := dst.Row(i)
		for j, value := range row {
			out[j] = scale * value
		}
	}
	return nil
}

// measure returns the largest magnitude in m and its infinity norm. A NaN shows
// in both.
func measure(m matrix) (largest, norm float64) {
	var most uint64 // the bits of magnitudes are in their order, with NaN last
	for i := range m.Rows {
		var sum float64
		for _, value := range m.Row(i) {
			value = math.Abs(value)
			sum, most = sum+value, max(most, math.Float64bits(value))
		}
		norm = max(norm, sum)
	}
	return math.Float64frombits(most), norm
}

// subtract sets c -= a·b.
func (v inverter) subtract(c, a, b matrix) {
	gemm.Update(v.products, c, -1, gemm.Operand[float64]{Matrix: a}, gemm.Operand[float64]{Matrix: b}, 1)
}

// subtractRow sets y -= factor·x.
func subtractRow(y, x []float64, factor float64) {
	y = y[:len(x)]
	for j, value := range x {
		y[j] -= factor * value
	}
}

// half returns where to split n, at a whole vector if there is room for that.
func half(n int) int {
	if n < 16 {
		return n / 2
	}
	return (n + 8) / 16 * 8
}
