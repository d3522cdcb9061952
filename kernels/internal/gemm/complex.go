package gemm

import (
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// ComplexCutoffs chooses the algorithms for complex128.
type ComplexCutoffs struct {
	Gauss    int // the least dimension from which to use three real products
	Strassen int // as in Cutoffs
	Threads  int // likewise
}

// MulComplex is Mul by real products, under the block sizes of real. With
// a = p + qi and b = r + si, the classical product is
//
//	(pr - qs) + (ps + qr)i
//
// and Gauss saves one of the four:
//
//	(pr - qs) + ((p+q)(r+s) - pr - qs)i
//
// His sums are terms like Strassen's, which leaves room for one level of that.
func MulComplex(cut *ComplexCutoffs, reals *Cutoffs, method Method, c, a, b Matrix[complex128]) {
	if trivial(c, a.Cols) {
		return
	}
	m := newMultiplier[float64](reals, c.Rows, a.Cols, c.Cols)
	m.threads = threadsFor(cut.Threads, c.Rows, a.Cols, c.Cols)
	rows, cols := m.share(c.Rows, c.Cols)
	gauss, strassen := min(c.Rows, c.Cols, a.Cols) >= cut.Gauss, min(rows, cols, a.Cols) >= cut.Strassen

	// Taking the parts for columns of their own refuses Gauss's method where one
	// part is much smaller than the other, and would be lost.
	if method == Classical || (gauss || strassen) && !m.safe(interleaved(a), interleaved(b)) {
		gauss = false
	} else if strassen {
		m.splitFrom = cut.Strassen
		if gauss {
			m.splitFrom /= 2 // which strassen doubles, for sums of two terms
		}
	}

	stack := scratch.Get()
	defer stack.Put()
	room := scratch.Take[float64](stack, 2*a.Cols*(a.Rows+b.Cols))
	p, q := halves(separate(m.threads, room, a))
	r, s := halves(separate(m.threads, room[2*a.Rows*a.Cols:], b))
	re, im := halves(interleaved(c)) // each row of c holds its two parts side by side, for now
	add := func(c, a, b sum[float64]) { m.run(&c, &a, &b) }
	if gauss {
		add(fresh(re).plus(fresh(im).times(-1)), p, r)
		add(re.times(-1).plus(im.times(-1)), q, s)
		add(im, p.plus(q), r.plus(s))
	} else {
		add(fresh(re), p, r)
		add(re.times(-1), q, s)
		add(fresh(im), p, s)
		add(im, q, r)
	}
	shuffle{from: interleaved(c)}.run(m.threads)
}

// interleaved returns m as a real matrix with two columns for each of its own.
func interleaved(m Matrix[complex128]) Matrix[float64] {
	return Matrix[float64]{m.Rows, 2 * m.Cols, unsafe.Slice((*float64)(unsafe.Pointer(&m.Data[0])), 2*len(m.Data)), 2 * m.Stride}
}

func halves(m Matrix[float64]) (left, right sum[float64]) {
	n := m.Cols / 2
	return single(m.Block(0, 0, m.Rows, n), false), single(m.Block(0, n, m.Rows, n), false)
}

func fresh(s sum[float64]) sum[float64] {
	s.terms[0].fresh = true
	return s
}

// separate returns, in room, the real parts of m beside its imaginary parts.
func separate(threads int, room []float64, m Matrix[complex128]) Matrix[float64] {
	parts := Matrix[float64]{m.Rows, 2 * m.Cols, room, 2 * m.Cols}
	shuffle{interleaved(m), parts}.run(threads)
	return parts
}

// A shuffle separates the parts in each row of a matrix into another. Without
// another, it interleaves them again, in place.
type shuffle struct{ from, to Matrix[float64] }

func (s shuffle) run(threads int) {
	if threads == 1 {
		s.band(0, 0, s.from.Rows)
	} else {
		eachBand(threads, s.from.Rows, s.band)
	}
}

func (s shuffle) band(_, from, end int) {
	n := s.from.Cols / 2
	pairs := func(i int) [][2]float64 { return unsafe.Slice((*[2]float64)(unsafe.Pointer(&s.from.Row(i)[0])), n) }
	if s.to.Data != nil {
		for i := from; i < end; i++ {
			re, im := s.to.Row(i)[:n], s.to.Row(i)[n:][:n]
			for j, pair := range pairs(i) {
				re[j], im[j] = pair[0], pair[1]
			}
		}
		return
	}
	stack := scratch.Get()
	defer stack.Put()
	re := scratch.Take[float64](stack, n)
	for i := from; i < end; i++ {
		// Pair j ends where imaginary part j lies, at the latest.
		copy(re, s.from.Row(i))
		row, im := pairs(i), s.from.Row(i)[n:][:n]
		for j, x := range re {
			row[j] = [2]float64{x, im[j]}
		}
	}
}
