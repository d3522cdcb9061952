package gemm

import (
	"math"
	"runtime"

	"github.com/crossover/crossover/kernels/internal/parallel"
)

func threadsFor(threshold, rows, depth, cols int) int {
	if n := float64(threshold); float64(rows)*float64(depth)*float64(cols) < n*n*n {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// ThreadsFor returns how many threads a product of that shape gets.
func (c *Cutoffs) ThreadsFor(rows, depth, cols int) int {
	return threadsFor(c.Threads, rows, depth, cols)
}

// OnOneThread returns c for a caller that has threads of its own.
func (c *Cutoffs) OnOneThread() *Cutoffs {
	alone := *c
	alone.Threads = math.MaxInt
	return &alone
}

// run adds a·b to c. Each thread takes a block of c and works alone, so nothing
// is shared, and Strassen's threshold means the same with threads as without.
func (m *multiplier[T]) run(c, a, b *sum[T]) {
	switch {
	case m.threads > 1:
		m.runInParallel(*c, *a, *b)
	case m.splitFrom == math.MaxInt: // which spares small products the copies
		m.blocked(c, a, b)
	default:
		m.strassen(*c, *a, *b)
	}
}

// runInParallel takes copies, so that only products with threads allocate.
func (m multiplier[T]) runInParallel(c, a, b sum[T]) {
	rows, cols := m.share(c.rows, c.cols)
	across := ceilDiv(c.cols, cols)
	parallel.For(m.threads, ceilDiv(c.rows, rows)*across, func(task int) {
		i, j := task/across*rows, task%across*cols
		of := block{i, j, min(rows, c.rows-i), min(cols, c.cols-j)}
		m := m
		m.stack = nil
		defer m.finish()
		m.strassen(c.part(of), a.part(block{i, 0, of.rows, a.cols}), b.part(block{0, j, b.rows, of.cols}))
	})
}

// share returns the size of a thread's block of C. Its time goes with its area,
// and with its edges, along which the operands are packed.
func (m *multiplier[T]) share(allRows, allCols int) (rows, cols int) {
	const edge = 40 // packing an element takes as long as that many products
	cost := func(rows, cols int) float64 { return float64(rows+edge) * float64(cols+edge) }
	rows, cols = allRows, allCols
	for down := m.threads; down >= 1 && m.threads > 1; down-- {
		r := min(roundUp(ceilDiv(allRows, down), 2), allRows)
		c := min(roundUp(ceilDiv(allCols, m.threads/down), m.line), allCols)
		if cost(r, c) < cost(rows, cols) {
			rows, cols = r, c
		}
	}
	return rows, cols
}

// eachBand calls do for bands of that many rows, one for each thread.
func eachBand(threads, rows int, do func(band, from, end int)) {
	height := ceilDiv(rows, threads)
	parallel.For(threads, ceilDiv(rows, height), func(band int) { do(band, band*height, min((band+1)*height, rows)) })
}
