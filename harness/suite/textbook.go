package suite

import (
	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// The kernels' own leaves are assembly and sorting networks, so their thresholds are not the crossovers that textbooks
// speak of. The pairs here are: each sets a plain algorithm against one level of a recursion over that very algorithm.

// A textbook returns the crossover of such a pair, on the sizes and the first input of a knob.
type textbook func(name string, knob Knob, p pair) harness.Experiment

type product = matrices[float64]

func textbookStrassen(name string, knob Knob, p pair) harness.Experiment {
	naive := harness.Func(p.lower, func(m product) kernels.Matrix[float64] {
		kernels.MatMulNaive(m.c, m.a, m.b)
		return m.c
	})
	strassen := harness.Candidate[product, kernels.Matrix[float64]]{
		Name: p.upper,
		Bind: func(_ harness.Values, size int) func(product) kernels.Matrix[float64] { return oneStrassenLevel(size) },
	}
	return harness.NewCrossover(name, naive, strassen, matMul64.workloads(knob, nil)[0])
}

// oneStrassenLevel returns the product of matrices of n rows by seven naive products of half the size.
func oneStrassenLevel(n int) func(product) kernels.Matrix[float64] {
	h := n / 2
	blank := func() kernels.Matrix[float64] { return kernels.NewMatrix[float64](h, h) }
	x, y := blank(), blank()
	m1, m2, m3, m4, m5, m6, m7 := blank(), blank(), blank(), blank(), blank(), blank(), blank()
	return func(m product) kernels.Matrix[float64] {
		if h == 0 {
			kernels.MatMulNaive(m.c, m.a, m.b)
			return m.c
		}
		a11, a12, a21, a22 := quadrants(m.a, h)
		b11, b12, b21, b22 := quadrants(m.b, h)
		c11, c12, c21, c22 := quadrants(m.c, h)
		kernels.MatMulNaive(m1, add(x, a11, a22), add(y, b11, b22))
		kernels.MatMulNaive(m2, add(x, a21, a22), b11)
		kernels.MatMulNaive(m3, a11, subtract(y, b12, b22))
		kernels.MatMulNaive(m4, a22, subtract(y, b21, b11))
		kernels.MatMulNaive(m5, add(x, a11, a12), b22)
		kernels.MatMulNaive(m6, subtract(x, a21, a11), add(y, b11, b12))
		kernels.MatMulNaive(m7, subtract(x, a12, a22), add(y, b21, b22))
		add(c11, subtract(c11, add(c11, m1, m4), m5), m7)
		add(c12, m3, m5)
		add(c21, m2, m4)
		add(c22, add(c22, subtract(c22, m1, m2), m3), m6)
		if n > 2*h {
			addFringe(m, 2*h)
		}
		return m.c
	}
}

// part returns the rows and columns of m from a corner on, without copying.
func part(m kernels.Matrix[float64], row, col, rows, cols int) kernels.Matrix[float64] {
	return kernels.Matrix[float64]{Rows: rows, Cols: cols, Data: m.Data[row*m.Stride+col:], Stride: m.Stride}
}

func quadrants(m kernels.Matrix[float64], h int) (q11, q12, q21, q22 kernels.Matrix[float64]) {
	return part(m, 0, 0, h, h), part(m, 0, h, h, h), part(m, h, 0, h, h), part(m, h, h, h, h)
}

func rowOf(m kernels.Matrix[float64], i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// add sets z = x + y, and returns z.
func add(z, x, y kernels.Matrix[float64]) kernels.Matrix[float64] {
	for i := range z.Rows {
		zs, xs, ys := rowOf(z, i), rowOf(x, i), rowOf(y, i)
		for j := range zs {
			zs[j] = xs[j] + ys[j]
		}
	}
	return z
}

// subtract sets z = x - y, and returns z.
func subtract(z, x, y kernels.Matrix[float64]) kernels.Matrix[float64] {
	for i := range z.Rows {
		zs, xs, ys := rowOf(z, i), rowOf(x, i), rowOf(y, i)
		for j := range zs {
			zs[j] = xs[j] - ys[j]
		}
	}
	return z
}

// addFringe completes a product of an odd size, whose quadrants left out the row and the column with that index.
func addFringe(m product, last int) {
	for i := range last {
		factor, cs := rowOf(m.a, i)[last], rowOf(m.c, i)
		for j, b := range rowOf(m.b, last)[:last] {
			cs[j] += factor * b
		}
	}
	n := last + 1
	kernels.MatMulNaive(part(m.c, 0, last, last, 1), part(m.a, 0, 0, last, n), part(m.b, 0, last, n, 1))
	kernels.MatMulNaive(part(m.c, last, 0, 1, n), part(m.a, last, 0, 1, n), m.b)
}

func textbookMergesort(name string, knob Knob, p pair) harness.Experiment {
	mergesort := harness.Candidate[[]int64, []int64]{
		Name: p.upper,
		Bind: func(_ harness.Values, size int) func([]int64) []int64 { return oneMergeLevel(size) },
	}
	return harness.NewCrossover(name, harness.Func(p.lower, insertionSort), mergesort, sortInts.workloads(knob, nil)[0])
}

// insertionSort sorts s, and returns it. It is never inlined, so that both sides of its pair run the same instructions.
//
//go:noinline
func insertionSort(s []int64) []int64 {
	for sorted := 1; sorted < len(s); sorted++ {
		x, i := s[sorted], sorted
		for ; i > 0 && x < s[i-1]; i-- {
			s[i] = s[i-1]
		}
		s[i] = x
	}
	return s
}

// oneMergeLevel returns the sort of n elements that merges two halves, each sorted by insertion.
func oneMergeLevel(n int) func([]int64) []int64 {
	left := make([]int64, n/2)
	return func(s []int64) []int64 {
		copy(left, insertionSort(s[:len(left)]))
		right := insertionSort(s[len(left):])
		// Once the left half is used up, the rest of the right one is in place.
		for i, j := 0, 0; i < len(left); {
			if j < len(right) && right[j] < left[i] {
				s[i+j] = right[j]
				j++
			} else {
				s[i+j] = left[i]
				i++
			}
		}
		return s
	}
}
