package triangular

import (
	"math"

	"github.com/crossover/crossover/kernels/internal/gemm"
)

// The leaves work on one element of many vectors at a time, so that no sum waits for another.

// band returns how many vectors a leaf takes at once, so that they stay in the first cache. Where they are rows, each
// takes a line or two of it.
func (s *system[T]) band() int {
	if s.side == Left {
		return 256
	}
	return 64
}

// A run is one element of each of some vectors.
type run[T Float] struct {
	data    []T
	n, step int
}

// element returns element i of a band of vectors.
func (s *system[T]) element(i int, vectors span) run[T] {
	if s.side == Left {
		return run[T]{s.b.Data[i*s.b.Stride+vectors.from:], vectors.n, 1}
	}
	return run[T]{s.b.Data[vectors.from*s.b.Stride+i:], vectors.n, s.b.Stride}
}

func (r run[T]) add(factor T, other run[T]) {
	to := r.data[:(r.n-1)*r.step+1]
	from := other.data[:len(to)]
	for j := uint(0); j < uint(len(to)); j += uint(r.step) {
		to[j] += factor * from[j]
	}
}

func (r run[T]) multiply(factor T) {
	for j := range r.n {
		r.data[j*r.step] *= factor
	}
}

func (r run[T]) divide(divisor T) {
	for j := range r.n {
		r.data[j*r.step] /= divisor
	}
}

// row returns the row of a part that has that many elements off the diagonal, and their columns.
func (s *system[T]) row(part span, others int) (i int, columns span) {
	if s.isUpper {
		i = part.from + part.n - 1 - others
		return i, span{i + 1, others}
	}
	return part.from + others, span{part.from, others}
}

// addRow adds to element i of some vectors the product of others with row i of t.
func (s *system[T]) addRow(i int, sign T, columns, vectors span) {
	to := s.element(i, vectors)
	for k := columns.from; k < columns.from+columns.n; k++ {
		to.add(sign*s.t.At(i, k), s.element(k, vectors))
	}
}

func (s *system[T]) diagonal(i int) T {
	if s.isUnit {
		return 1
	}
	return s.t.At(i, i)
}

// hasReciprocal reports whether 1/x is so far from overflow and underflow, in either precision, that a product with it
// can take the place of a quotient.
func hasReciprocal[T Float](x T) bool {
	const limit = 1 << 120
	magnitude := math.Abs(float64(x))
	return magnitude < limit && magnitude > 1.0/limit
}

// tryVectors sets element i of some vectors to scale·(own·itself + sign·the product of others with row i of t), by the
// product's kernel. That takes vectors that are columns, and it reports whether these are.
func (s *system[T]) tryVectors(i int, own, sign, scale T, columns, vectors span) bool {
	const leastVectors, mostRows = 4, 32
	if s.side == Right || vectors.n < leastVectors || columns.n >= mostRows {
		return false
	}
	var room [mostRows]T
	first, factors := min(i, columns.from), room[:columns.n+1]
	factors[i-first] = own
	for k := columns.from; k < columns.from+columns.n; k++ {
		factors[k-first] = sign * s.t.At(i, k)
	}
	rows := s.b.Block(first, vectors.from, len(factors), vectors.n)
	return gemm.CombineRows(s.cut.product, rows, i-first, scale, factors)
}

// substitute is solve without products.
func (s *system[T]) substitute(part span) {
	for from := 0; from < s.vectors(); from += s.band() {
		vectors := span{from, min(s.band(), s.vectors()-from)}
		for others := range part.n {
			i, columns := s.row(part, others)
			diagonal := s.diagonal(i)
			if hasReciprocal(diagonal) && s.tryVectors(i, 1, -1, 1/diagonal, columns, vectors) {
				continue
			}
			s.addRow(i, -1, columns, vectors)
			if !s.isUnit {
				s.element(i, vectors).divide(diagonal)
			}
		}
	}
}

// accumulate is multiply without products.
func (s *system[T]) accumulate(part span) {
	for from := 0; from < s.vectors(); from += s.band() {
		vectors := span{from, min(s.band(), s.vectors()-from)}
		for others := part.n - 1; others >= 0; others-- {
			i, columns := s.row(part, others)
			if s.tryVectors(i, s.diagonal(i), 1, 1, columns, vectors) {
				continue
			}
			if !s.isUnit {
				s.element(i, vectors).multiply(s.diagonal(i))
			}
			s.addRow(i, 1, columns, vectors)
		}
	}
}
