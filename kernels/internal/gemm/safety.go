package gemm

import (
	"math"
	"slices"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Strassen's and Gauss's methods add elements that the classical product keeps
// apart, and cancel them later. That spreads an Inf or a NaN, can overflow, and
// gives each element an error in proportion to the largest of all. So they are
// used only if every row and column of A and B is about as large as that.

// maxSpread is how many times the largest magnitude in a matrix may exceed the
// mean magnitude of any of its rows or columns. For normal noise that is about 7.
const maxSpread = 32

// A report is what a survey found of a matrix.
type report struct {
	largest float64 // magnitude
	even    bool    // and finite
}

// safe reports, in O(n²), whether a·b may be computed by those methods.
func (m *multiplier[T]) safe(a, b Matrix[T]) bool {
	if floatBytes[T]() == 0 {
		return true // integers wrap, and so are exact
	}
	ofA := m.survey(a, Matrix[T]{})
	return ofA.even && m.compatible(ofA, m.survey(b, Matrix[T]{}), a.Cols)
}

func (m *multiplier[T]) compatible(a, b report, depth int) bool {
	limit := math.MaxFloat64
	if floatBytes[T]() == 4 {
		limit = math.MaxFloat32
	}
	// A level doubles each operand, halves the depth, and adds four products.
	growth := 8 * float64(depth) * float64(depth) * float64(depth)
	return a.even && b.even && max(a.largest, b.largest, a.largest*b.largest) < limit/growth
}

// survey reports on x. If pairs is not empty, it first sets each row of x to the
// parts of that row of pairs, which saves a pass over memory.
func (m *multiplier[T]) survey(x, pairs Matrix[T]) report {
	stack, mark := m.borrow()
	defer stack.Release(mark)
	s := surveyor[T]{
		m.kernel, x, pairs,
		scratch.Take[T](stack, x.Rows), scratch.Take[T](stack, m.threads*x.Cols), scratch.Take[T](stack, m.threads),
	}
	clear(s.columns)
	clear(s.maxima)
	if m.threads == 1 {
		s.band(0, 0, x.Rows)
	} else {
		s.inParallel(m.threads)
	}
	largest := float64(slices.Max(s.maxima))
	// A NaN or an Inf makes its row's sum fail one of these comparisons.
	within := func(sums []T, count int) bool {
		return largest <= maxSpread*(float64(slices.Min(sums))/float64(count)) &&
			float64(slices.Max(sums)) <= math.MaxFloat64
	}
	return report{largest, within(s.rows, x.Cols) && within(s.columns[:x.Cols], x.Rows)}
}

// A surveyor sums the magnitudes in each row and column of a matrix.
type surveyor[T Real] struct {
	kernel[T]
	x, pairs Matrix[T]
	rows     []T
	columns  []T // for each band of rows
	maxima   []T // likewise
}

func (s *surveyor[T]) band(band, from, end int) {
	var largest T
	for i := from; i < end; i++ {
		if s.pairs.Rows > 0 {
			s.separate(s.x.Row(i), s.pairs.Row(i))
		}
		total, most := s.magnitudes(s.x.Row(i), s.columns[band*s.x.Cols:])
		s.rows[i], largest = total, max(largest, most)
	}
	s.maxima[band] = largest
}

func (s surveyor[T]) inParallel(threads int) {
	eachBand(threads, s.x.Rows, s.band)
	for at, sum := range s.columns[s.x.Cols:] {
		s.columns[at%s.x.Cols] += sum
	}
}
