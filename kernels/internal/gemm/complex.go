package gemm

import (
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// ComplexCutoffs chooses the algorithms for complex128.
type ComplexCutoffs struct {
	Gauss   int // the least dimension from which to use three real products
	Threads int // as in Cutoffs
}

// MulComplex is Mul by real products, under their block sizes and their threshold for
// Strassen. With a = p + qi and b = r + si, the classical product is
//
//	(pr - qs) + (ps + qr)i
//
// and Gauss saves one of the four:
//
//	(pr - qs) + ((p+q)(r+s) - pr - qs)i
//
// His sums are terms like Strassen's, which leaves room for one level of that.
func MulComplex(cut *ComplexCutoffs, reals *Cutoffs, method Method, c, a, b Matrix[complex128]) {
	if trivial(&c, a.Cols) {
		return
	}
	m := newMultiplier[float64](reals, c.Rows, a.Cols, c.Cols)
	m.threads = threadsFor(cut.Threads, c.Rows, a.Cols, c.Cols)
	stack, _ := m.borrow()
	defer m.finish()

	// Surveying the parts as columns of their own refuses Gauss's method where one
	// part is much smaller than the other, and would be lost.
	parts := func(x Matrix[complex128]) (re, im sum[float64], r report) {
		both := Matrix[float64]{x.Rows, 2 * x.Cols, scratch.Take[float64](stack, 2*x.Rows*x.Cols), 2 * x.Cols}
		re, im = halves(both)
		return re, im, m.survey(both, interleaved(x))
	}
	p, q, ofA := parts(a)
	r, s, ofB := parts(b)
	safe := method == Fastest && m.compatible(ofA, ofB, a.Cols)
	gauss := safe && min(c.Rows, c.Cols, a.Cols) >= cut.Gauss
	if rows, cols := m.share(c.Rows, c.Cols); safe && min(rows, cols, a.Cols) >= reals.Strassen {
		if m.splitFrom = reals.Strassen; gauss {
			m.splitFrom /= 2 // which strassen doubles, for sums of two terms
		}
	}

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
	if m.threads == 1 {
		m.reunite(stack, interleaved(c), 0, c.Rows)
		return
	}
	m.reuniteInParallel(m.threads, interleaved(c))
}

// interleaved returns m as a real matrix with two columns for each of its own.
func interleaved(m Matrix[complex128]) Matrix[float64] {
	parts := unsafe.Slice((*float64)(unsafe.Pointer(&m.Data[0])), 2*len(m.Data))
	return Matrix[float64]{m.Rows, 2 * m.Cols, parts, 2 * m.Stride}
}

func halves(m Matrix[float64]) (left, right sum[float64]) {
	n := m.Cols / 2
	return single(m.Block(0, 0, m.Rows, n), false), single(m.Block(0, n, m.Rows, n), false)
}

func fresh(s sum[float64]) sum[float64] {
	s.terms[0].fresh = true
	return s
}
