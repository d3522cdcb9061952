//go:build !purego

package gemm

import "unsafe"

// thin returns how many last columns of a block are made as dot products. In a tile,
// one or two would take the time of a whole vector. Blocks are cut at whole vectors, so
// these are the same columns for any number of threads.
func (k *kernel[T]) thin(depth, cols int) int {
	if over := cols & (k.line - 1); over <= 2 && depth >= 32 && (k.routines == float64AVX512 || k.routines == float32AVX512) {
		return over
	}
	return 0
}

// addColumn adds column j of a·b to that of a block of c.
func (k *kernel[T]) addColumn(c *sum[T], of block, j, depth int, a, b packed[T]) {
	var (
		column [256 + 16]T
		dots   [128]T
	)
	from := k.column(b, j)
	for done := 0; done < depth; done += 256 {
		part := column[:min(depth-done, 256)]
		for i := range part {
			part[i] = from[(done+i)*b.stride]
		}
		for i := 0; i < of.rows; i += len(dots) {
			values, rows := dots[:min(of.rows-i, len(dots))], unsafe.Pointer(&a.data[i*a.stride+done])
			if k.routines == float64AVX512 {
				dotsFloat64AVX512(unsafe.Pointer(&dots), len(values), len(part), rows, a.stride, unsafe.Pointer(&column))
			} else {
				dotsFloat32AVX512(unsafe.Pointer(&dots), len(values), len(part), rows, a.stride, unsafe.Pointer(&column))
			}
			for n := range c.n {
				t := &c.terms[n]
				to, stride, scale := t.data[(of.row+i)*t.stride+of.col+j:], t.stride, t.scale
				fresh := t.fresh && done == 0
				for x, v := range values {
					if v *= scale; !fresh {
						v += to[x*stride]
					}
					to[x*stride] = v
				}
			}
		}
	}
}

//go:noescape
func dotsFloat64AVX512(out unsafe.Pointer, rows, depth int, a unsafe.Pointer, lda int, column unsafe.Pointer)

//go:noescape
func dotsFloat32AVX512(out unsafe.Pointer, rows, depth int, a unsafe.Pointer, lda int, column unsafe.Pointer)
