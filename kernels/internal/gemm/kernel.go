package gemm

import (
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
)

// A kernel is the innermost routines for one element type and code path.
type kernel[T Real] struct {
	routines           routines // portableRoutines, or a set in assembly
	tileRows, tileCols int      // the part of C that the micro-kernel holds in registers
	line               int      // elements in a cache line
}

// routines names a set of assembly routines. They are called by name, not
// through function values, so that the operands stay on the stack.
type routines uint8

const portableRoutines routines = 0

// floatBytes returns the size of an element, or 0 for the one type without vector
// routines.
func floatBytes[T Real]() uintptr {
	if half := T(1) / 2; half != 0 {
		return unsafe.Sizeof(half)
	}
	return 0
}

func kernelFor[T Real](p cpu.Path) kernel[T] {
	var zero T
	k := kernel[T]{portableRoutines, 2, 4, 64 / int(unsafe.Sizeof(zero))}
	k.useAssembly(p)
	return k
}

// A packed is a block as the kernel reads it, in panels of tileCols columns:
// element (i, j) is at data[j/tileCols*step + i*stride + j%tileCols]. With
// step = tileCols that is an ordinary row-major matrix, which A always is.
type packed[T Real] struct {
	data         []T
	stride, step int
}

// maxLeaf bounds the elements packed in one call of assembly, which cannot be
// preempted, to a fraction of a millisecond.
const maxLeaf = 1 << 16

// pack writes a block of the sum s to dst.
func (k *kernel[T]) pack(dst packed[T], s *sum[T], of block) {
	if s.transposed {
		k.packTransposed(dst, s, of)
		return
	}
	rows := max(maxLeaf/of.cols, 1)
	for i := 0; i < of.rows; i += rows {
		k.packLeaf(dst.from(i), s, block{of.row + i, of.col, min(rows, of.rows-i), of.cols})
	}
}

// multiply adds a·b, of that depth, to a block of c. Each element is summed in
// order of depth, whatever tile it falls in.
func (k *kernel[T]) multiply(c *sum[T], of block, depth int, a, b packed[T]) {
	rows := of.rows
	if work := of.cols * depth; int64(rows)*int64(work) > 32*maxLeaf {
		rows = k.tileRows * max(32*maxLeaf/work/k.tileRows, 1)
	}
	for i := 0; i < of.rows; i += rows {
		k.multiplyLeaf(c, block{of.row + i, of.col, min(rows, of.rows-i), of.cols}, depth, a.from(i), b)
	}
}

// inPlace returns a block of the one term of s, for the kernel to read unpacked.
func (k *kernel[T]) inPlace(s *sum[T], of block) packed[T] {
	t := &s.terms[0]
	return packed[T]{t.data[of.row*t.stride+of.col:], t.stride, k.tileCols}
}

// from returns p without its first rows.
func (p packed[T]) from(row int) packed[T] {
	p.data = p.data[row*p.stride:]
	return p
}

// column returns the data of p from the top of column j.
func (k *kernel[T]) column(p packed[T], j int) []T {
	return p.data[j/k.tileCols*p.step+j%k.tileCols:]
}
