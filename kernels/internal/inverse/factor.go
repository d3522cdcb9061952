package inverse

import "math"

// factor turns columns from up to end of a, below row from, into those of L and U,
// and reports whether every pivot is other than zero. Row j was exchanged with row
// pivots[j]. For a split into [A B; C D]:
//
//	factor [A; C];  B = L⁻¹·B;  factor the Schur complement D - C·B
//
//	T(n) = 2T(n/2) + O(M(n)) = O(M(n))
//
// Pivots come from the whole column, so a singular A does no harm.
func (v inverter) factor(a matrix, from, end int, pivots []int) bool {
	if end-from < v.schur {
		return eliminate(a, from, end, pivots)
	}
	mid := from + half(end-from)
	if !v.factor(a, from, mid, pivots) {
		return false
	}
	left, right, below := mid-from, end-mid, a.Rows-mid
	b := a.Block(from, mid, left, right)
	v.solveLower(a.Block(from, from, left, left), b)
	v.subtract(a.Block(mid, mid, below, right), a.Block(mid, from, below, left), b)
	return v.factor(a, mid, end, pivots)
}

// eliminate is factor by Gaussian elimination.
func eliminate(a matrix, from, end int, pivots []int) bool {
	for j := from; j < end; j++ {
		largest := 0.0
		for i := j; i < a.Rows; i++ {
			if size := math.Abs(a.Data[i*a.Stride+j]); size > largest {
				pivots[j], largest = i, size
			}
		}
		if largest == 0 {
			return false
		}
		pivot := a.Row(j)
		if pivots[j] != j {
			other := a.Row(pivots[j])
			for k, value := range pivot {
				pivot[k], other[k] = other[k], value
			}
		}
		for i := j + 1; i < a.Rows; i++ {
			row := a.Data[i*a.Stride+j:]
			row[0] /= pivot[j]
			subtractRow(row[1:], pivot[j+1:end], row[0])
		}
	}
	return true
}
