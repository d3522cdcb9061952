//go:build !purego

package gemm

import "unsafe"

// The most that the assembly takes in one call.
const (
	dotCols  = 4
	dotDepth = 256
)

// thin returns how many last columns of a block are made as dot products. In a tile,
// a few would take the time of a whole vector. Blocks are cut at whole vectors, so
// these are the same columns for any number of threads.
func (k *kernel[T]) thin(depth, cols int) int {
	over := cols & (k.line - 1)
	if over <= dotCols && depth >= 32 && (k.routines == float64AVX512 || k.routines == float32AVX512) {
		return over
	}
	return 0
}

// addColumns adds a·b to a thin block of c. The rows of b are ldb apart.
func (k *kernel[T]) addColumns(c *sum[T], of block, depth int, a packed[T], b []T, ldb int) {
	terms, pa, pb := unsafe.Pointer(&c.terms), unsafe.Pointer(&a.data[0]), unsafe.Pointer(&b[0])
	part := min(depth, dotDepth)
	if k.routines == float64AVX512 {
		dotsFloat64AVX512(terms, c.n, of.row, of.col, of.rows, of.cols, part, pa, a.stride, pb, ldb)
	} else {
		dotsFloat32AVX512(terms, c.n, of.row, of.col, of.rows, of.cols, part, pa, a.stride, pb, ldb)
	}
	if depth > part {
		rest := *c
		rest.written()
		a.data = a.data[part:]
		k.addColumns(&rest, of, depth-part, a, b[part*ldb:], ldb)
	}
}

//go:noescape
func dotsFloat64AVX512(
	c unsafe.Pointer, terms, row, col, rows, cols, depth int,
	a unsafe.Pointer, lda int, b unsafe.Pointer, ldb int,
)

//go:noescape
func dotsFloat32AVX512(
	c unsafe.Pointer, terms, row, col, rows, cols, depth int,
	a unsafe.Pointer, lda int, b unsafe.Pointer, ldb int,
)
