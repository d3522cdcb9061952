//go:build !purego

package gemm

import (
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// A product with one row or one column reads each element of the other operand once, and so waits on memory. Tiles
// would read that in narrow strips. These routines read whole rows, several at a time.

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
		m.rowByMatrix(c.Row(0), a.Row(0), *b)
	case c.Rows == 1 && c.Cols >= leastRow:
		m.rowInParallel(m.threads, c.Row(0), a.Row(0), *b)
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
			m.matrixByColumn(*c, *a, column)
		} else {
			m.columnInParallel(m.threads, *c, *a, column)
		}
	default:
		return false
	}
	return true
}

func (k kernel[T]) rowInParallel(threads int, y, x []T, b Matrix[T]) {
	eachBand(threads, len(y), func(_, from, end int) {
		k.rowByMatrix(y[from:end], x, b.Block(0, from, b.Rows, end-from))
	})
}

func (k kernel[T]) columnInParallel(threads int, c, a Matrix[T], x []T) {
	eachBand(threads, c.Rows, func(_, from, end int) {
		k.matrixByColumn(c.Block(from, 0, end-from, 1), a.Block(from, 0, end-from, a.Cols), x)
	})
}

// rowByMatrix sets y = x·b.
func (k kernel[T]) rowByMatrix(y, x []T, b Matrix[T]) {
	for from := 0; from < len(y); from += longestRow {
		part := y[from:min(from+longestRow, len(y))]
		clear(part)
		for i := 0; i < len(x); {
			i += k.addRows(part, x[i:], b.Data[i*b.Stride+from:], b.Stride)
		}
	}
}

// addRows adds to y the first rows of b, times x, and returns how many it took. It is not inlined, so that a goroutine
// can be preempted here.
//
//go:noinline
func (k kernel[T]) addRows(y, x, b []T, stride int) int {
	py, px, pb := unsafe.Pointer(&y[0]), unsafe.Pointer(&x[0]), unsafe.Pointer(&b[0])
	if len(x) < streams {
		switch k.routines {
		case float64AVX2:
			addRows1Float64AVX2(py, px, pb, stride, len(y))
		case float64AVX512:
			addRows1Float64AVX512(py, px, pb, stride, len(y))
		case float32AVX2:
			addRows1Float32AVX2(py, px, pb, stride, len(y))
		case float32AVX512:
			addRows1Float32AVX512(py, px, pb, stride, len(y))
		}
		return 1
	}
	switch k.routines {
	case float64AVX2:
		addRows8Float64AVX2(py, px, pb, stride, len(y))
	case float64AVX512:
		addRows8Float64AVX512(py, px, pb, stride, len(y))
	case float32AVX2:
		addRows8Float32AVX2(py, px, pb, stride, len(y))
	case float32AVX512:
		addRows8Float32AVX512(py, px, pb, stride, len(y))
	}
	return streams
}

// matrixByColumn sets c = a·x.
func (k kernel[T]) matrixByColumn(c, a Matrix[T], x []T) {
	count, stride := streams, a.Stride
	if a.Rows < streams { // each row then stands for all the streams
		count, stride = 1, 0
	}
	for next := 0; next < a.Rows; next += count {
		i := min(next, a.Rows-count) // the last rows may be made twice
		if count == streams && c.Stride == 1 && len(x) <= longestRow {
			k.rowDots((*[streams]T)(c.Data[i:]), x, a.Data[i*a.Stride:], stride)
			continue
		}
		var sums, part [streams]T
		k.rowDots(&sums, x[:min(longestRow, len(x))], a.Data[i*a.Stride:], stride)
		for from := longestRow; from < len(x); from += longestRow {
			k.rowDots(&part, x[from:min(from+longestRow, len(x))], a.Data[i*a.Stride+from:], stride)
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
func (k kernel[T]) rowDots(y *[streams]T, x, a []T, stride int) {
	py, px, pa := unsafe.Pointer(y), unsafe.Pointer(&x[0]), unsafe.Pointer(&a[0])
	switch k.routines {
	case float64AVX2:
		rowDotsFloat64AVX2(py, px, pa, stride, len(x))
	case float64AVX512:
		rowDotsFloat64AVX512(py, px, pa, stride, len(x))
	case float32AVX2:
		rowDotsFloat32AVX2(py, px, pa, stride, len(x))
	case float32AVX512:
		rowDotsFloat32AVX512(py, px, pa, stride, len(x))
	}
}

//go:noescape
func addRows1Float64AVX2(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func addRows1Float64AVX512(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func addRows1Float32AVX2(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func addRows1Float32AVX512(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func addRows8Float64AVX2(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func addRows8Float64AVX512(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func addRows8Float32AVX2(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func addRows8Float32AVX512(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func rowDotsFloat64AVX2(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func rowDotsFloat64AVX512(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func rowDotsFloat32AVX2(y, x, a unsafe.Pointer, lda, n int)

//go:noescape
func rowDotsFloat32AVX512(y, x, a unsafe.Pointer, lda, n int)
