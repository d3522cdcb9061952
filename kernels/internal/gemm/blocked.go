package gemm

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Blocks holds the block sizes of the classical product, in elements. Each is
// at least 1.
type Blocks struct {
	Depth int // columns of A and rows of B: see [cpu.Caches.BlockDepth]
	Cols  int // columns of B: a Depth×Cols block stays in L2
	Rows  int // rows of A: a Rows×Depth block stays in L3
}

// MaxBlock is the largest Cols.
const MaxBlock = 4096

// BlocksFor derives block sizes for elements of that many bytes from the caches.
func BlocksFor(p cpu.Path, c cpu.Caches, bytes int) Blocks {
	// B leaves 40% of L2 to A and C, which stream through that.
	depth := c.BlockDepth(p, bytes)
	return Blocks{
		Depth: depth,
		Cols:  min(max(c.L2.Bytes/10*6/bytes/depth, 64), 1024) / 32 * 32,
		Rows:  min(max(c.L3.Bytes/4/bytes/depth, 256), 4096),
	}
}

// evenStep returns the step, a multiple of unit, that cuts n into the fewest
// equal pieces of about limit at most. That leaves no thin last piece.
func evenStep(n, limit, unit int) int {
	if n <= limit {
		return n
	}
	return roundUp(ceilDiv(n, ceilDiv(n, limit)), unit)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
func roundUp(a, b int) int { return ceilDiv(a, b) * b }

// small reports whether a product is one block that is not worth packing.
func (m *multiplier[T]) small(rows, depth, cols int) bool {
	return m.threads == 1 && min(rows, depth, cols) < min(m.Pack, m.Strassen) && depth <= m.Depth && cols <= m.Cols
}

// direct is what blocked does for a small product, without its set-up.
func (m *multiplier[T]) direct(c, a, b *Matrix[T]) {
	var target sum[T]
	t := &target.terms[0]
	target.n, t.data, t.stride, t.fresh, t.scale = 1, c.Data, c.Stride, true, 1
	// A last tile of one vector has too few sums to keep the multipliers busy, so
	// it takes a vector from the tile before. A tile's width is a power of two.
	first, tiled := c.Cols, c.Cols-m.thin(a.Cols, c.Cols)
	if over := tiled & (m.tileCols - 1); tiled > m.tileCols && over > 0 && over <= m.line && m.tileCols > 2*m.line {
		first = tiled - over - m.line
	}
	for col, cols := 0, first; cols > 0; col, cols = col+cols, c.Cols-col-cols {
		m.multiply(&target, block{0, col, c.Rows, cols}, a.Cols,
			packed[T]{a.Data, a.Stride, m.tileCols}, packed[T]{b.Data[col:], b.Stride, m.tileCols})
	}
}

// blocked adds a·b to c by the classical algorithm, in O(n³): three loops over
// cache blocks here, and two over tiles in the kernel. Each element is summed in
// an order that depends only on the depth, however c is cut up.
func (m *multiplier[T]) blocked(c, a, b *sum[T]) {
	rows := evenStep(c.rows, m.Rows, m.tileRows)
	depth := evenStep(a.cols, m.Depth, 1)
	cols := evenStep(c.cols, m.Cols, m.tileCols)

	// Packing pays if what is packed is read many times, and A is read once for each
	// block of columns.
	worthwhile := min(c.rows, c.cols, a.cols) >= m.Pack
	packA := worthwhile && c.cols > min(8*cols, 1024) || a.n > 1 || a.transposed
	packB := worthwhile || b.n > 1 || b.transposed
	var pa, pb packed[T]
	if packA || packB {
		stack, mark := m.borrow()
		defer stack.Release(mark)
		rowsOfA := 0
		if packA {
			rowsOfA = rows
		}
		pa, pb = m.takeRooms(stack, rowsOfA, depth, cols)
	}
	prepare := func(pack bool, room packed[T], s *sum[T], of block) packed[T] {
		if !pack {
			return m.inPlace(s, of)
		}
		m.pack(room, s, of)
		return room
	}

	for i := 0; i < c.rows; i += rows {
		rows, c := min(rows, c.rows-i), *c
		for k := 0; k < a.cols; k += depth {
			depth := min(depth, a.cols-k)
			blockOfA := prepare(packA, pa, a, block{i, k, rows, depth})
			for j := 0; j < c.cols; j += cols {
				cols := min(cols, c.cols-j)
				m.multiply(&c, block{i, j, rows, cols}, depth,
					blockOfA, prepare(packB, pb, b, block{k, j, depth, cols}))
			}
			c.written()
		}
	}
}

// takeRooms returns room to pack A and B for a product of that shape.
func (m *multiplier[T]) takeRooms(stack *scratch.Stack, rows, depth, cols int) (a, b packed[T]) {
	// An odd number of cache lines between rows of A, and between panels of B, spreads them over the sets of the cache.
	a = packed[T]{stride: (ceilDiv(depth, m.line) | 1) * m.line, step: m.tileCols}
	b = packed[T]{stride: m.tileCols, step: (ceilDiv(depth*m.tileCols, m.line) | 1) * m.line}

	// The kernel fetches past the end of each. A fetch from a page that nothing has written takes hundreds of cycles,
	// every time, so B follows A, and what follows B is written.
	const rowsAhead = 8 // of B
	room := scratch.Take[T](stack, rows*a.stride+ceilDiv(cols, m.tileCols)*b.step+rowsAhead*m.tileCols)
	room[len(room)-1] = 0
	a.data, b.data = room[:rows*a.stride], room[rows*a.stride:]
	return a, b
}

// inBands is blocked in another order, for a C of several terms. Each row of each term is on a
// page of its own, and blocked comes back to a page only after it has passed all the others, by when the processor has
// forgotten where it is. This finishes a band of rows first, against a wide block of B that it keeps in L3.
func (m *multiplier[T]) inBands(c, a, b *sum[T]) {
	const bandRows = 180 // whose pages, in four terms, fill half of a usual second-level TLB
	rows := evenStep(c.rows, bandRows, m.tileRows)
	depth := evenStep(a.cols, m.Depth+m.Depth/8, 1) // a little deeper, since a pass over C costs more here
	wide := evenStep(c.cols, m.Rows, m.tileCols)
	cols := evenStep(wide, m.Cols, m.tileCols)
	stack, mark := m.borrow()
	defer stack.Release(mark)
	pa, pb := m.takeRooms(stack, rows, depth, wide)

	for first := 0; first < c.cols; first += wide {
		wide, c := min(wide, c.cols-first), *c
		for k := 0; k < a.cols; k += depth {
			depth := min(depth, a.cols-k)
			for i := 0; i < c.rows; i += rows {
				rows := min(rows, c.rows-i)
				m.pack(pa, a, block{i, k, rows, depth})
				for j := 0; j < wide; j += cols {
					cols, blockOfB := min(cols, wide-j), packed[T]{m.column(pb, j), pb.stride, pb.step}
					if i == 0 {
						m.pack(blockOfB, b, block{k, first + j, depth, cols})
					}
					m.multiply(&c, block{i, first + j, rows, cols}, depth, pa, blockOfB)
				}
			}
			c.written()
		}
	}
}
