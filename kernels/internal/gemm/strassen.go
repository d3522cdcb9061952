package gemm

import (
	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// A quadrant is a quarter of a matrix: 12 is the top right, and -12 its negative.
type quadrant int8

// The seven products. The first reads: add (A11 + A22)(B11 + B22) to C11 and C22.
var strassenProducts = [7]struct{ c, a, b []quadrant }{
	{c: []quadrant{11, 22}, a: []quadrant{11, 22}, b: []quadrant{11, 22}},
	{c: []quadrant{21, -22}, a: []quadrant{21, 22}, b: []quadrant{11}},
	{c: []quadrant{12, 22}, a: []quadrant{11}, b: []quadrant{12, -22}},
	{c: []quadrant{11, 21}, a: []quadrant{22}, b: []quadrant{21, -11}},
	{c: []quadrant{-11, 12}, a: []quadrant{11, 12}, b: []quadrant{22}},
	{c: []quadrant{22}, a: []quadrant{21, -11}, b: []quadrant{11, 12}},
	{c: []quadrant{11}, a: []quadrant{12, -22}, b: []quadrant{21, 22}},
}

// strassen adds a·b to c with seven products of half the size:
//
//	T(n) = 7T(n/2) + O(n²) = O(n^2.807)
//
// The operands are passed by value, or the recursion would move them to the heap.
func (m *multiplier[T]) strassen(c, a, b sum[T]) {
	// A level doubles the terms, and so costs twice as much on operands that are
	// sums already. Only the last two levels have room for their terms.
	least, terms := min(c.rows, c.cols, a.cols), max(c.n, a.n, b.n)
	if least/terms < m.splitFrom || 2*terms > maxTerms {
		m.leaf(&c, &a, &b)
		return
	}
	if least/4 >= m.splitFrom && terms > 1 && m.temporaries {
		m.throughTemporaries(c, a, b)
		return
	}
	var cq, aq, bq quarters[T]
	cq.split(&c)
	aq.split(&a)
	bq.split(&b)
	for _, p := range strassenProducts {
		m.strassen(cq.combine(p.c), aq.combine(p.a), bq.combine(p.b))
	}
	m.fringe(&c, &a, &b)
}

// leaf is the classical product at the bottom of the recursion. Bands are known to pay only with AVX2's narrow tiles.
func (m *multiplier[T]) leaf(c, a, b *sum[T]) {
	if c.n > 1 && m.routines != portableRoutines && m.Path&(cpu.AVX2|cpu.AVX512) == cpu.AVX2 {
		m.inBands(c, a, b)
		return
	}
	m.blocked(c, a, b)
}

// quarters holds the quadrants of a sum, less an odd last row or column.
type quarters[T Real] [2][2]sum[T]

func (q *quarters[T]) split(s *sum[T]) {
	rows, cols := s.rows/2, s.cols/2
	for i := range 2 {
		for j := range 2 {
			q[i][j] = s.part(block{i * rows, j * cols, rows, cols})
		}
	}
}

// combine returns the signed sum of some quadrants. A quadrant of C is fresh
// only the first time.
func (q *quarters[T]) combine(quadrants []quadrant) sum[T] {
	s := sum[T]{rows: q[0][0].rows, cols: q[0][0].cols}
	for _, signed := range quadrants {
		name := max(signed, -signed)
		part := &q[name/10-1][name%10-1]
		for _, t := range part.terms[:part.n] {
			if signed < 0 {
				t.scale = -t.scale
			}
			s.terms[s.n] = t
			s.n++
		}
		part.written()
	}
	return s
}

// fringe adds what odd dimensions left out of the quadrants: the last column of
// A times the last row of B, then the last column and the last row of C.
func (m *multiplier[T]) fringe(c, a, b *sum[T]) {
	rows, depth, cols := c.rows&^1, a.cols&^1, c.cols&^1
	product := func(of block, k, depth int) {
		if of.rows == 0 || of.cols == 0 || depth == 0 {
			return
		}
		cs, as, bs := c.part(of), a.part(block{of.row, k, of.rows, depth}), b.part(block{k, of.col, depth, of.cols})
		if k > 0 {
			cs.written()
		}
		if !m.tryVectorOfSums(&cs, &as, &bs) {
			m.blocked(&cs, &as, &bs)
		}
	}
	product(block{0, 0, rows, cols}, depth, a.cols-depth)
	product(block{0, cols, rows, c.cols - cols}, 0, a.cols)
	product(block{rows, 0, c.rows - rows, c.cols}, 0, a.cols)
}

// tryVectorOfSums is tryVector on this thread, if the operands are plain matrices and c holds nothing yet. They are so
// at the top level, whose fringe is the longest.
func (m *multiplier[T]) tryVectorOfSums(c, a, b *sum[T]) bool {
	var plain [3]Matrix[T]
	for i, s := range [...]*sum[T]{c, a, b} {
		if s.n > 1 || s.terms[0].scale != 1 {
			return false
		}
		plain[i] = Matrix[T]{s.rows, s.cols, s.terms[0].data, s.terms[0].stride}
	}
	alone := multiplier[T]{kernel: m.kernel, threads: 1}
	return c.terms[0].fresh && alone.tryVector(&plain[0], &plain[1], &plain[2])
}

// throughTemporaries adds a·b to c by way of operands of one term each.
func (m *multiplier[T]) throughTemporaries(c, a, b sum[T]) {
	stack, mark := m.borrow()
	defer stack.Release(mark)
	a, b = m.evaluate(stack, &a), m.evaluate(stack, &b)
	if c.n == 1 {
		m.strassen(c, a, b)
		return
	}
	product := temporary[T](stack, c.rows, c.cols)
	m.strassen(product, a, b)
	m.distribute(&c, product.terms[0])
}

func temporary[T Real](stack *scratch.Stack, rows, cols int) sum[T] {
	return single(Matrix[T]{rows, cols, scratch.Take[T](stack, rows*cols), cols}, true)
}

// evaluate returns s as one term.
func (m *multiplier[T]) evaluate(stack *scratch.Stack, s *sum[T]) sum[T] {
	if s.n == 1 {
		return *s
	}
	t := temporary[T](stack, s.rows, s.cols)
	m.assign(t.terms[0], s)
	return t
}

// distribute adds product to each term of c.
func (m *multiplier[T]) distribute(c *sum[T], product term[T]) {
	for _, t := range c.terms[:c.n] {
		product.scale, t.scale = t.scale, 1
		total := sum[T]{rows: c.rows, cols: c.cols, n: 2, terms: [maxTerms]term[T]{product, t}}
		if t.fresh {
			total.n = 1
		}
		m.assign(t, &total)
	}
}

// assign writes s to dst, which may be one of its terms.
func (m *multiplier[T]) assign(dst term[T], s *sum[T]) {
	m.pack(packed[T]{dst.data, dst.stride, m.tileCols}, s, block{0, 0, s.rows, s.cols})
}
