//go:build !purego

package gemm

import (
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
)

const (
	float64AVX2 routines = 1 + iota
	float64AVX512
)

// The offsets that the assembly uses. A change fails to compile.
var (
	_ [24]byte = [unsafe.Offsetof(term[float64]{}.stride)]byte{}
	_ [32]byte = [unsafe.Offsetof(term[float64]{}.fresh)]byte{}
	_ [40]byte = [unsafe.Offsetof(term[float64]{}.scale)]byte{}
	_ [48]byte = [unsafe.Sizeof(term[float64]{})]byte{}
)

func (k *kernel[T]) useAssembly(p cpu.Path) {
	if _, ok := any(k).(*kernel[float64]); !ok {
		return
	}
	switch {
	case p.Has(cpu.AVX512):
		k.routines, k.tileRows, k.tileCols = float64AVX512, 6, 32
	case p.Has(cpu.AVX2):
		k.routines, k.tileRows, k.tileCols = float64AVX2, 6, 8
	}
}

func (k *kernel[T]) packLeaf(dst packed[T], s *sum[T], of block) {
	src, to := unsafe.Pointer(&s.terms), unsafe.Pointer(&dst.data[0])
	switch k.routines {
	case float64AVX2:
		packFloat64AVX2(src, s.n, of.row, of.col, of.rows, of.cols, to, dst.stride, dst.step)
	case float64AVX512:
		packFloat64AVX512(src, s.n, of.row, of.col, of.rows, of.cols, to, dst.stride, dst.step)
	default:
		k.packGo(dst, s, of)
	}
}

func (k *kernel[T]) multiplyLeaf(c *sum[T], of block, depth int, a, b packed[T]) {
	terms, pa, pb := unsafe.Pointer(&c.terms), unsafe.Pointer(&a.data[0]), unsafe.Pointer(&b.data[0])
	switch k.routines {
	case float64AVX2:
		panelFloat64AVX2(terms, c.n, of.row, of.col, of.rows, of.cols, depth, pa, a.stride, pb, b.stride, b.step)
	case float64AVX512:
		panelFloat64AVX512(terms, c.n, of.row, of.col, of.rows, of.cols, depth, pa, a.stride, pb, b.stride, b.step)
	default:
		k.multiplyGo(c, of, depth, a, b)
	}
}

//go:noescape
func packFloat64AVX2(src unsafe.Pointer, terms, row, col, rows, cols int, dst unsafe.Pointer, ld, step int)

//go:noescape
func packFloat64AVX512(src unsafe.Pointer, terms, row, col, rows, cols int, dst unsafe.Pointer, ld, step int)

//go:noescape
func panelFloat64AVX2(c unsafe.Pointer, terms, row, col, rows, cols, depth int, a unsafe.Pointer, lda int, b unsafe.Pointer, ldb, bStep int)

//go:noescape
func panelFloat64AVX512(c unsafe.Pointer, terms, row, col, rows, cols, depth int, a unsafe.Pointer, lda int, b unsafe.Pointer, ldb, bStep int)
