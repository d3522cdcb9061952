package gemm

import (
	"math"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Cutoffs chooses the algorithms for one element type.
type Cutoffs struct {
	Path     cpu.Path
	Strassen int // the least dimension from which to split; at least MinStrassen
	Pack     int // the least dimension from which to pack the operands
	Threads  int // the geometric mean of the dimensions from which to use them all
	Blocks
}

// MinStrassen is the least dimension that can be halved.
const MinStrassen = 2

// A Method says which algorithms a product may use.
type Method bool

// The methods.
const (
	Classical Method = false
	Fastest   Method = true // that is safe for the operands
)

// A multiplier is how to make one product.
type multiplier[T Real] struct {
	*Cutoffs
	kernel[T]
	stack       *scratch.Stack // nil until it is needed
	threads     int
	splitFrom   int  // Strassen, or never if it may not be used
	temporaries bool // are allowed, for levels above the last two
}

func newMultiplier[T Real](cut *Cutoffs, rows, depth, cols int) multiplier[T] {
	return multiplier[T]{
		Cutoffs:   cut,
		kernel:    kernelFor[T](cut.Path),
		threads:   threadsFor(cut.Threads, rows, depth, cols),
		splitFrom: math.MaxInt,
	}
}

// borrow returns the stack, and the mark to release it to.
func (m *multiplier[T]) borrow() (*scratch.Stack, scratch.Mark) {
	if m.stack == nil {
		m.stack = scratch.Get()
	}
	return m.stack, m.stack.Mark()
}

func (m *multiplier[T]) finish() {
	if m.stack != nil {
		m.stack.Put()
	}
}

// Mul sets c = a·b without reading c. The shapes agree, and c overlaps neither
// a nor b.
func Mul[T Real](cut *Cutoffs, method Method, c, a, b *Matrix[T]) {
	if tryTiny(cut, c, a, b) || trivial(c, a.Cols) {
		return
	}
	m := newMultiplier[T](cut, c.Rows, a.Cols, c.Cols)
	if m.tryVector(c, a, b) {
		return
	}
	if m.small(c.Rows, a.Cols, c.Cols) {
		m.direct(c, a, b)
		return
	}
	rows, cols := m.share(c.Rows, c.Cols)
	if method == Fastest && min(rows, cols, a.Cols) >= cut.Strassen && m.safe(*a, *b) {
		// Threads each have temporaries of their own, a third of what they read.
		m.splitFrom, m.temporaries = cut.Strassen, max(ceilDiv(c.Rows, rows), ceilDiv(c.Cols, cols)) <= 3
	}
	cs, as, bs := single(*c, true), single(*a, false), single(*b, false)
	m.run(&cs, &as, &bs)
	m.finish()
}

// trivial clears c and reports true if the product has nothing to sum.
func trivial[T Number](c *Matrix[T], depth int) bool {
	if depth == 0 && c.Cols > 0 {
		for i := range c.Rows {
			clear(c.Row(i))
		}
	}
	return c.Rows == 0 || c.Cols == 0 || depth == 0
}

// An Operand is a matrix, or its transpose.
type Operand[T Real] struct {
	Matrix[T]
	Transposed bool
}

// T returns the transpose.
func (o Operand[T]) T() Operand[T] { return Operand[T]{o.Matrix, !o.Transposed} }

// Shape returns the numbers of rows and columns, after any transposition. At and Part count in the same way.
func (o Operand[T]) Shape() (rows, cols int) {
	if o.Transposed {
		return o.Cols, o.Rows
	}
	return o.Rows, o.Cols
}

// At returns an element.
func (o Operand[T]) At(row, col int) T {
	if o.Transposed {
		row, col = col, row
	}
	return o.Data[row*o.Stride+col]
}

// Part returns a view of a block, which is not empty.
func (o Operand[T]) Part(row, col, rows, cols int) Operand[T] {
	if o.Transposed {
		row, col, rows, cols = col, row, cols, rows
	}
	return Operand[T]{o.Block(row, col, rows, cols), o.Transposed}
}

func (o Operand[T]) sum() sum[T] {
	s := single(o.Matrix, false)
	if s.transposed = o.Transposed; o.Transposed {
		s.rows, s.cols = s.cols, s.rows
	}
	return s
}

// Update sets c = alpha·a·b + beta·c by the classical algorithm. As in BLAS, it
// does not read c if beta is 0, nor a and b if alpha is.
func Update[T Real](cut *Cutoffs, c Matrix[T], alpha T, a, b Operand[T], beta T) {
	as, bs := a.sum(), b.sum()
	if alpha == 0 {
		as.cols = 0
	}
	for i := 0; i < c.Rows && c.Cols > 0 && beta != 0 && beta != 1; i++ {
		for j, row := 0, c.Row(i); j < len(row); j++ {
			row[j] *= beta
		}
	}
	if as.cols == 0 && beta != 0 || trivial(&c, as.cols) {
		return
	}
	m, cs := newMultiplier[T](cut, c.Rows, as.cols, c.Cols), single(c, beta == 0).times(alpha)
	m.run(&cs, &as, &bs)
	m.finish()
}

// CombineRows sets row i of b to scale·(x·b), for an x with an element for each row, and reports true. If the path has
// no vectors, it does nothing. It is for a few rows, for which the set-up of Update would take most of the time.
func CombineRows[T Real](cut *Cutoffs, b Matrix[T], i int, scale T, x []T) bool {
	k := kernelFor[T](cut.Path)
	if k.routines == portableRoutines {
		return false
	}
	// Each tile is stored after all that it is made from has been read.
	var target sum[T]
	t := &target.terms[0]
	target.n, t.data, t.stride, t.fresh, t.scale = 1, b.Row(i), b.Stride, true, scale
	k.multiplyLeaf(&target, block{0, 0, 1, b.Cols}, len(x), packed[T]{x, len(x), k.tileCols},
		packed[T]{b.Data, b.Stride, k.tileCols})
	return true
}

// Naive sets c = a·b by the textbook's triple loop.
func Naive[T Number](c, a, b Matrix[T]) {
	for i := range c.Rows {
		for j := range c.Cols {
			var dot T
			for k := range a.Cols {
				dot += a.Data[i*a.Stride+k] * b.Data[k*b.Stride+j]
			}
			c.Data[i*c.Stride+j] = dot
		}
	}
}
