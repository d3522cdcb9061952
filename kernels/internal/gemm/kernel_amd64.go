//go:build !purego

package gemm

import (
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
)

const (
	float64AVX2 routines = 1 + iota
	float64AVX512
	float32AVX2
	float32AVX512
)

func (k *kernel[T]) useAssembly(p cpu.Path) {
	if floatBytes[T]() == 0 || !p.Has(cpu.AVX2) {
		return
	}
	k.routines, k.tileRows, k.tileCols = float64AVX2, 6, k.line
	if floatBytes[T]() == 4 {
		k.routines = float32AVX2
	}
	if p.Has(cpu.AVX512) {
		k.routines, k.tileCols = k.routines+1, 4*k.line
	}
}

func (k *kernel[T]) packLeaf(dst packed[T], s *sum[T], of block) {
	src, to := unsafe.Pointer(&s.terms), unsafe.Pointer(&dst.data[0])
	switch k.routines {
	case float64AVX2:
		packFloat64AVX2(src, s.n, of.row, of.col, of.rows, of.cols, to, dst.stride, dst.step)
	case float64AVX512:
		packFloat64AVX512(src, s.n, of.row, of.col, of.rows, of.cols, to, dst.stride, dst.step)
	case float32AVX2:
		packFloat32AVX2(src, s.n, of.row, of.col, of.rows, of.cols, to, dst.stride, dst.step)
	case float32AVX512:
		packFloat32AVX512(src, s.n, of.row, of.col, of.rows, of.cols, to, dst.stride, dst.step)
	default:
		k.packGo(dst, s, of)
	}
}

func (k *kernel[T]) multiplyLeaf(c *sum[T], of block, depth int, a, b packed[T]) {
	if thin := k.thin(depth, of.cols); thin > 0 {
		of.cols -= thin
		k.addColumns(c, block{of.row, of.col + of.cols, of.rows, thin}, depth, a, k.column(b, of.cols), b.stride)
	}
	if of.cols == 0 {
		return
	}
	terms, pa, pb := unsafe.Pointer(&c.terms), unsafe.Pointer(&a.data[0]), unsafe.Pointer(&b.data[0])
	switch k.routines {
	case float64AVX2:
		panelFloat64AVX2(terms, c.n, of.row, of.col, of.rows, of.cols, depth, pa, a.stride, pb, b.stride, b.step)
	case float64AVX512:
		panelFloat64AVX512(terms, c.n, of.row, of.col, of.rows, of.cols, depth, pa, a.stride, pb, b.stride, b.step)
	case float32AVX2:
		panelFloat32AVX2(terms, c.n, of.row, of.col, of.rows, of.cols, depth, pa, a.stride, pb, b.stride, b.step)
	case float32AVX512:
		panelFloat32AVX512(terms, c.n, of.row, of.col, of.rows, of.cols, depth, pa, a.stride, pb, b.stride, b.step)
	default:
		k.multiplyGo(c, of, depth, a, b)
	}
}

// tryTiny is Mul, and reports that it was, for a product that takes less time than finding its way through the rest.
func tryTiny[T Real](cut *Cutoffs, c, a, b *Matrix[T]) bool {
	const most = 20 // which leaves no thin columns, and no tile that borrows from another
	rows, depth, cols := c.Rows, a.Cols, c.Cols
	longest, bytes := max(rows, depth, cols), int(floatBytes[T]())
	if longest > most || rows*depth*cols == 0 || bytes == 0 || !cut.Path.Has(cpu.AVX2) ||
		longest >= min(cut.Pack, cut.Strassen, cut.Threads, cut.Cols) {
		return false
	}
	var target term[T]
	target.data, target.stride, target.fresh, target.scale = c.Data, c.Stride, true, 1
	t, pa, pb := unsafe.Pointer(&target), unsafe.Pointer(&a.Data[0]), unsafe.Pointer(&b.Data[0])
	const line = 64
	switch isWide := cut.Path.Has(cpu.AVX512); {
	case isWide && bytes == 8:
		panelFloat64AVX512(t, 1, 0, 0, rows, cols, depth, pa, a.Stride, pb, b.Stride, 4*line/8)
	case isWide:
		panelFloat32AVX512(t, 1, 0, 0, rows, cols, depth, pa, a.Stride, pb, b.Stride, 4*line/4)
	case bytes == 8:
		panelFloat64AVX2(t, 1, 0, 0, rows, cols, depth, pa, a.Stride, pb, b.Stride, line/8)
	default:
		panelFloat32AVX2(t, 1, 0, 0, rows, cols, depth, pa, a.Stride, pb, b.Stride, line/4)
	}
	return true
}

// magnitudes is magnitudesGo, except that only the total is sure to show a NaN.
func (k *kernel[T]) magnitudes(row, columns []T) (total, largest T) {
	n := min(len(row), maxLeaf) &^ (k.line - 1)
	if k.routines == portableRoutines || n == 0 {
		return magnitudesGo(row, columns)
	}
	var totals [16]T // a vector of sums, then one of maxima
	from, to, lanes := unsafe.Pointer(&row[0]), unsafe.Pointer(&columns[:n][0]), k.line/2
	if floatBytes[T]() == 8 {
		magnitudesFloat64AVX2(from, to, n, unsafe.Pointer(&totals))
	} else {
		magnitudesFloat32AVX2(from, to, n, unsafe.Pointer(&totals))
	}
	total, largest = k.magnitudes(row[n:], columns[n:])
	for i := range lanes {
		total, largest = total+totals[i], max(largest, totals[lanes+i])
	}
	return total, largest
}

//go:noescape
func packFloat64AVX2(src unsafe.Pointer, terms, row, col, rows, cols int, dst unsafe.Pointer, ld, step int)

//go:noescape
func packFloat64AVX512(src unsafe.Pointer, terms, row, col, rows, cols int, dst unsafe.Pointer, ld, step int)

//go:noescape
func packFloat32AVX2(src unsafe.Pointer, terms, row, col, rows, cols int, dst unsafe.Pointer, ld, step int)

//go:noescape
func packFloat32AVX512(src unsafe.Pointer, terms, row, col, rows, cols int, dst unsafe.Pointer, ld, step int)

//go:noescape
func panelFloat64AVX2(
	c unsafe.Pointer, terms, row, col, rows, cols, depth int,
	a unsafe.Pointer, lda int, b unsafe.Pointer, ldb, bStep int,
)

//go:noescape
func panelFloat64AVX512(
	c unsafe.Pointer, terms, row, col, rows, cols, depth int,
	a unsafe.Pointer, lda int, b unsafe.Pointer, ldb, bStep int,
)

//go:noescape
func panelFloat32AVX2(
	c unsafe.Pointer, terms, row, col, rows, cols, depth int,
	a unsafe.Pointer, lda int, b unsafe.Pointer, ldb, bStep int,
)

//go:noescape
func panelFloat32AVX512(
	c unsafe.Pointer, terms, row, col, rows, cols, depth int,
	a unsafe.Pointer, lda int, b unsafe.Pointer, ldb, bStep int,
)

//go:noescape
func magnitudesFloat64AVX2(row, columns unsafe.Pointer, n int, totals unsafe.Pointer)

//go:noescape
func magnitudesFloat32AVX2(row, columns unsafe.Pointer, n int, totals unsafe.Pointer)
