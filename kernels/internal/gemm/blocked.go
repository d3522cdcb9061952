package gemm

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Blocks holds the block sizes of the classical product, in elements. Each is
// at least 1.
type Blocks struct {
	Depth int // columns of A and rows of B: a tile's rows of A stay in L1
	Cols  int // columns of B: a Depth×Cols block stays in L2
	Rows  int // rows of A: a Rows×Depth block stays in L3
}

// BlocksFor derives block sizes for elements of that many bytes from the caches.
func BlocksFor(c cpu.Caches, bytes int) Blocks {
	// Six rows of A take three eighths of L1, and B streams through the rest.
	depth := min(max(c.L1.Bytes/16/bytes, 64), 512)
	return Blocks{
		Depth: depth,
		Cols:  min(max(c.L2.Bytes/2/bytes/depth, 64), 1024),
		Rows:  min(max(c.L3.Bytes/4/bytes/depth, 256), 4096),
	}
}

// evenStep returns the step, a multiple of unit, that cuts n into the fewest
// equal pieces of about limit at most. That leaves no thin last piece.
func evenStep(n, limit, unit int) int {
	return roundUp(ceilDiv(n, ceilDiv(n, roundUp(limit, unit))), unit)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
func roundUp(a, b int) int { return ceilDiv(a, b) * b }

// blocked adds a·b to c by the classical algorithm, in O(n³): three loops over
// cache blocks here, and two over tiles in the kernel.
func (m *multiplier[T]) blocked(c, a, b *sum[T]) {
	rows, depth, cols := evenStep(c.rows, m.Rows, m.tileRows), evenStep(a.cols, m.Depth, 1), evenStep(c.cols, m.Cols, m.tileCols)

	// An odd number of cache lines between rows of A, and between panels of B,
	// spreads them over the sets of the cache.
	mark := m.stack.Mark()
	pa := packed[T]{stride: (ceilDiv(depth, m.line) | 1) * m.line, step: m.tileCols}
	pb := packed[T]{stride: m.tileCols, step: (ceilDiv(depth*m.tileCols, m.line) | 1) * m.line}
	pa.data = scratch.Take[T](m.stack, rows*pa.stride)
	pb.data = scratch.Take[T](m.stack, cols/m.tileCols*pb.step)

	for i := 0; i < c.rows; i += rows {
		rows, c := min(rows, c.rows-i), *c
		for k := 0; k < a.cols; k += depth {
			depth := min(depth, a.cols-k)
			m.pack(pa, a, block{i, k, rows, depth})
			for j := 0; j < c.cols; j += cols {
				cols := min(cols, c.cols-j)
				m.pack(pb, b, block{k, j, depth, cols})
				m.multiply(&c, block{i, j, rows, cols}, depth, pa, pb)
			}
			c.written()
		}
	}
	m.stack.Release(mark)
}
