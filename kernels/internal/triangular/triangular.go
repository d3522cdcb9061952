// Package triangular solves with a triangular matrix, multiplies by one, and forms one triangle of a·aᵀ. Each splits
// the triangle into two and a rectangle, which is a classical product and nearly all of the work:
//
//	T(n) = 2T(n/2) + M(n/2)
//
// A small triangle is solved by substitution. For a·aᵀ it is formed as a whole square, of which half is kept.
package triangular

import (
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/parallel"
)

// MinSplit is the fewest rows that can be halved.
const MinSplit = 2

// cutoffs chooses the algorithms for one call.
type cutoffs struct {
	product *gemm.Cutoffs
	split   int // the rows from which a triangle is halved; at least MinSplit
}

func products[T Float](f *gemm.Families) *gemm.Cutoffs {
	if unsafe.Sizeof(T(0)) == 4 {
		return &f.Float32
	}
	return &f.Float64
}

// A Float is an element type.
type Float interface{ float32 | float64 }

// A Triangle is the half of a square matrix that is read, perhaps transposed.
type Triangle[T Float] struct {
	gemm.Operand[T]
	IsUpper bool // as it is stored
	IsUnit  bool // the diagonal counts as ones, and is not read
}

// A Side says where the triangle stands in a product.
type Side bool

// The sides.
const (
	Left  Side = false
	Right Side = true
)

// Solve sets b to alpha·a⁻¹·b, or alpha·b·a⁻¹. If alpha is 0, it reads neither.
func Solve[T Float](f *gemm.Families, side Side, alpha T, a Triangle[T], b gemm.Matrix[T]) {
	inShares(f, side, alpha, a, b, solving)
}

// Multiply sets b to alpha·a·b, or alpha·b·a. If alpha is 0, it reads neither.
func Multiply[T Float](f *gemm.Families, side Side, alpha T, a Triangle[T], b gemm.Matrix[T]) {
	inShares(f, side, alpha, a, b, multiplying)
}

// A system is a triangle t, and some vectors that it acts on from the left. For a triangle on the right, those are the
// rows of b, and t is its transpose.
type system[T Float] struct {
	cut             cutoffs
	t               gemm.Operand[T]
	isUpper, isUnit bool // of t, and not of its storage
	side            Side
	b               gemm.Matrix[T]
}

// A span is some consecutive rows, or columns, of a triangle.
type span struct{ from, n int }

// tile is a whole number of the product's vectors.
const tile = 8

// halves splits at a whole number of tiles, where there is room.
func (s span) halves() (first, second span) {
	h := s.n / 2
	if s.n >= 2*tile {
		h = (h + tile/2) / tile * tile
	}
	return span{s.from, h}, span{s.from + h, s.n - h}
}

// inShares gives each thread some of the vectors, which are independent. If there are few, it leaves threads to
// the products.
func inShares[T Float](f *gemm.Families, side Side, alpha T, a Triangle[T], b gemm.Matrix[T], do task) {
	const leastShare = 64 // vectors, for which it pays to read the triangle once more
	whole := system[T]{cut: cutoffs{products[T](f), f.Solve}, t: a.Operand, isUnit: a.IsUnit, side: side, b: b}
	whole.t.Transposed = a.Transposed != (side == Right)
	whole.isUpper = a.IsUpper != whole.t.Transposed
	threads := whole.cut.product.ThreadsFor(a.Rows, a.Rows/2, whole.vectors())
	if threads == 1 || whole.vectors() < threads*leastShare {
		whole.run(do, alpha)
		return
	}
	whole.runInParallel(threads, do, alpha)
}

// A task is what to do with a system.
type task bool

const (
	solving     task = false
	multiplying task = true
)

func (s *system[T]) run(do task, alpha T) {
	scale(s.b, alpha)
	switch all := (span{0, s.t.Rows}); {
	case alpha == 0:
	case do == solving:
		s.solve(all)
	default:
		s.multiply(all)
	}
}

// runInParallel takes a copy, so that only calls with threads allocate.
func (s system[T]) runInParallel(threads int, do task, alpha T) {
	s.cut.product = s.cut.product.OnOneThread()
	parallel.For(threads, threads, func(i int) {
		from, end := s.vectors()*i/threads, s.vectors()*(i+1)/threads
		share := s.only(span{from, end - from})
		share.run(do, alpha)
	})
}

func (s *system[T]) vectors() int {
	if s.side == Left {
		return s.b.Cols
	}
	return s.b.Rows
}

// only returns the system of some of the vectors.
func (s *system[T]) only(vectors span) system[T] {
	part := *s
	if s.side == Left {
		part.b = s.b.Block(0, vectors.from, s.b.Rows, vectors.n)
	} else {
		part.b = s.b.Block(vectors.from, 0, vectors.n, s.b.Cols)
	}
	return part
}

// scale multiplies m by a factor. For 0 it does not read m.
func scale[T Float](m gemm.Matrix[T], factor T) {
	for i := 0; i < m.Rows && factor != 1; i++ {
		scaleRow(m.Row(i), factor)
	}
}

func scaleRow[T Float](row []T, factor T) {
	if factor == 0 {
		clear(row)
		return
	}
	for j := range row {
		row[j] *= factor
	}
}

// split returns the half whose rows of t reach only itself, and the half whose rows reach both.
func (s *system[T]) split(part span) (free, bound span) {
	first, second := part.halves()
	if s.isUpper {
		return second, first
	}
	return first, second
}

func (s *system[T]) solve(part span) {
	if part.n < s.cut.split {
		s.substitute(part)
		return
	}
	free, bound := s.split(part)
	s.solve(free)
	s.add(bound, -1, free)
	s.solve(bound)
}

func (s *system[T]) multiply(part span) {
	if part.n < s.cut.split {
		s.accumulate(part)
		return
	}
	free, bound := s.split(part)
	s.multiply(bound)
	s.add(bound, 1, free)
	s.multiply(free)
}

// add adds to some elements of each vector the product of others with their rectangle of t.
func (s *system[T]) add(to span, sign T, from span) {
	rectangle := s.t.Part(to.from, from.from, to.n, from.n)
	if s.side == Left {
		source := gemm.Operand[T]{Matrix: s.b.Block(from.from, 0, from.n, s.b.Cols)}
		gemm.Update(s.cut.product, s.b.Block(to.from, 0, to.n, s.b.Cols), sign, rectangle, source, 1)
		return
	}
	source := gemm.Operand[T]{Matrix: s.b.Block(0, from.from, s.b.Rows, from.n)}
	gemm.Update(s.cut.product, s.b.Block(0, to.from, s.b.Rows, to.n), sign, source, rectangle.T(), 1)
}
