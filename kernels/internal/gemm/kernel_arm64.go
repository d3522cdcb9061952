//go:build !purego

package gemm

import (
	"math/bits"
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
)

const neonRoutines routines = 1

func (k *kernel[T]) useAssembly(p cpu.Path) {
	if floatBytes[T]() != 0 && p.Has(cpu.NEON) {
		k.routines, k.tileRows, k.tileCols = neonRoutines, 6, k.line
	}
}

func (k *kernel[T]) packLeaf(dst packed[T], s *sum[T], of block) { k.packGo(dst, s, of) }

func (k *kernel[T]) magnitudes(row, columns []T) (total, largest T) {
	return magnitudesGo(row, columns)
}

// multiplyLeaf covers the block with tiles of 6, 4, 2 or 1 rows by 4, 2 or 1
// vectors. NEON has no masks, so Go takes the columns that fill no vector.
func (k *kernel[T]) multiplyLeaf(c *sum[T], of block, depth int, a, b packed[T]) {
	if k.routines == portableRoutines {
		k.multiplyGo(c, of, depth, a, b)
		return
	}
	lanes := k.line / 4
	powerOfTwo := func(atMost int) int { return 1 << (bits.Len(uint(atMost)) - 1) }
	whole := of.cols &^ (lanes - 1)
	for i, rows := 0, k.tileRows; i < of.rows; i += rows {
		if of.rows-i < k.tileRows {
			rows = powerOfTwo(of.rows - i)
		}
		for j := 0; j < whole; {
			vectors := powerOfTwo(min((whole-j)/lanes, 4))
			terms := unsafe.Pointer(&c.terms)
			pa := unsafe.Pointer(&a.data[i*a.stride])
			pb := unsafe.Pointer(&k.column(b, j)[0])
			if floatBytes[T]() == 8 {
				tileFloat64NEON(terms, c.n, of.row+i, of.col+j, 8*rows+vectors, depth, pa, a.stride, pb, b.stride)
			} else {
				tileFloat32NEON(terms, c.n, of.row+i, of.col+j, 8*rows+vectors, depth, pa, a.stride, pb, b.stride)
			}
			j += vectors * lanes
		}
	}
	if whole < of.cols {
		k.multiplyGo(c, block{of.row, of.col + whole, of.rows, of.cols - whole}, depth,
			a, packed[T]{data: k.column(b, whole), stride: b.stride})
	}
}

//go:noescape
func tileFloat64NEON(
	c unsafe.Pointer, terms, row, col, shape, depth int,
	a unsafe.Pointer, lda int, b unsafe.Pointer, ldb int,
)

//go:noescape
func tileFloat32NEON(
	c unsafe.Pointer, terms, row, col, shape, depth int,
	a unsafe.Pointer, lda int, b unsafe.Pointer, ldb int,
)
