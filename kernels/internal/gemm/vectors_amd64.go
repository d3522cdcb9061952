//go:build !purego

package gemm

import (
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// A product with one row or one column reads each element of the other operand once, and so waits on memory. Tiles
// would read that in narrow strips. These routines read whole rows, several at a time, and AVX2 is wide enough for
// that.

const (
	streams = 8

	// leastRow is the shortest that repays a call for so few rows.
	leastRow = 32

	// longestRow is the most elements of each in one call, which cannot be preempted.
	longestRow = 1 << 13
)

// tryVector sets c = a·b, and reports that it did, if c is one row or one column. Each element is summed in an
// order that depends only on the depth.
func (m *multiplier[T]) tryVector(c, a, b *Matrix[T]) bool {
	switch {
	case m.routines == portableRoutines:
		return false
	case c.Rows == 1 && c.Cols >= leastRow && m.threads == 1:
		rowByMatrix(c.Row(0), a.Row(0), *b)
	case c.Rows == 1 && c.Cols >= leastRow:
		rowInParallel(m.threads, c.Row(0), a.Row(0), *b)
	case c.Cols == 1 && a.Cols >= leastRow:
		column := b.Data[:b.Rows]
		if b.Stride > 1 {
			stack, _ := m.borrow()
			defer m.finish()
			column = scratch.Take[T](stack, b.Rows)
			for i := range column {
				column[i] = b.Data[i*b.Stride]
			}
		}
		if m.threads == 1 {
			matrixByColumn(*c, *a, column)
		} else {
			columnInParallel(m.threads, *c, *a, column)
		}
	default:
		return false
	}
	return true
}

func rowInParallel[T Real](threads int, y, x []T, b Matrix[T]) {
	eachBand(threads, len(y), func(_, from, end int) {
		rowByMatrix(y[from:end], x, b.Block(0, from, b.Rows, end-from))
	})
}

func columnInParallel[T Real](threads int, c, a Matrix[T], x []T) {
	eachBand(threads, c.Rows, func(_, from, end int) {
		matrixByColumn(c.Block(from, 0, end-from, 1), a.Block(from, 0, end-from, a.Cols), x)
	})
}

// rowByMatrix sets y = x·b.
func rowByMatrix[T Real](y, x []T, b Matrix[T]) {
	for from := 0; from < len(y); from += longestRow {
		part := y[from:min(from+longestRow, len(y))]
		clear(part)
		for k := 0; k < len(x); {
			k += addRows(part, x[k:], b.Data[k*b.Stride+from:], b.Stride)
		}
	}
}

// addRows adds to y the first rows of b, times x, and returns how many it took. It is not inlined, so that a goroutine
// can be preempted here.
//
//go:noinline
func addRows[T Real](y, x, b []T, stride int) int {
	py, px, pb := unsafe.Pointer(&y[0]), unsafe.Pointer(&x[0]), unsafe.Pointer(&b[0])
	switch wide := floatBytes[T]() == 8; {
	case len(x) < streams && wide:
		addRows1Float64AVX2(py, px, pb, stride, len(y))
		return 1
	case len(x) < streams:
		addRows1Float32AVX2(py, px, pb, stride, len(y))
		return 1
	case wide:
		addRows8Float64AVX2(py, px, pb, stride, len(y))
	default:
		addRows8Float32AVX2(py, px, pb, stride, len(y))
	}
	return streams
}

// matrixByColumn sets c = a·x.
func matrixByColumn[T Real](c, a Matrix[T], x []T) {
	count, stride := streams, a.Stride
	if a.Rows < streams { // each row then stands for all the streams
		count, stride = 1, 0
	}
	for next := 0; next < a.Rows; next += count {
		i := min(next, a.Rows-count) // the last rows may be made twice
		var sums, part [streams]T
		for k := 0; k < len(x); k += longestRow {
			rowDots(&part, x[k:min(k+longestRow, len(x))], a.Data[i*a.Stride+k:], stride)
			for row := range count {
				sums[row] += part[row]
			}
		}
		for row := range count {
			c.Data[(i+row)*c.Stride] = sums[row]
		}
	}
}

//go:noinline
func rowDots[T Real](y *[streams]T, x, a []T, stride int) {
	if floatBytes[T]() == 8 {
		rowDotsFloat64AVX2(unsafe.Pointer(y), unsafe.Pointer(&x[0]), unsafe.Pointer(&a[0]), stride, len(x))
	} else {
		rowDotsFloat32AVX2(unsafe.Pointer(y), unsafe.Pointer(&x[0]), unsafe.Pointer(&a[0]), stride, len(x))
	}
}

//go:noescape
func addRows1Float64AVX2(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func addRows1Float32AVX2(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func addRows8Float64AVX2(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func addRows8Float32AVX2(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func rowDotsFloat64AVX2(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func rowDotsFloat32AVX2(y, x, a unsafe.Pointer, lda, n int)
