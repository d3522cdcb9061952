package triangular

import (
	"math"

	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/parallel"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Gram sets one triangle of c to that of alpha·a·aᵀ + beta·c, and leaves the other alone. It does not read c if beta
// is 0, nor a if alpha is.
func Gram[T Float](f *gemm.Families, isUpper bool, c gemm.Matrix[T], alpha T, a gemm.Operand[T], beta T) {
	g := gram[T]{cut: cutoffs{products[T](f), f.Gram}, isUpper: isUpper, c: c, a: a, alpha: alpha, beta: beta}
	_, depth := a.Shape()
	if threads := g.cut.product.ThreadsFor(c.Rows, depth, c.Rows); threads > 1 {
		g.updateInParallel(threads)
		return
	}
	g.update(span{0, c.Rows})
}

type gram[T Float] struct {
	cut         cutoffs
	isUpper     bool
	c           gemm.Matrix[T]
	a           gemm.Operand[T]
	alpha, beta T
}

func (g *gram[T]) rowsOfA(part span) gemm.Operand[T] {
	_, depth := g.a.Shape()
	return g.a.Part(part.from, 0, part.n, depth)
}

// updateInParallel gives each thread a band of the triangle, and it works there alone. If threads were left to the
// products, smaller pieces would get none, and the best size of a piece would depend on whether the cores are free.
//
// The first r of n rows hold (r/n)² of the triangle, so equal shares end at n·√(i/threads). It takes a copy, so that
// only calls with threads allocate.
func (g gram[T]) updateInParallel(threads int) {
	g.cut.product = g.cut.product.OnOneThread()
	n := g.c.Rows
	start := func(i int) int {
		if i == threads {
			return n
		}
		row := int(float64(n) * math.Sqrt(float64(i)/float64(threads)))
		return min((row+tile/2)/tile*tile, n)
	}
	parallel.For(threads, threads, func(i int) {
		if band := (span{start(i), start(i+1) - start(i)}); band.n > 0 {
			g.updateRectangle(span{0, band.from}, band)
			g.update(band)
		}
	})
}

func (g *gram[T]) update(part span) {
	if part.n < g.cut.split {
		g.viaSquare(part)
		return
	}
	first, second := part.halves()
	g.updateRectangle(first, second)
	g.update(first)
	g.update(second)
}

// updateRectangle forms the part of the triangle that pairs two spans, of which the first ends where the second starts.
func (g *gram[T]) updateRectangle(first, second span) {
	if first.n == 0 {
		return
	}
	rows, cols := second, first
	if g.isUpper {
		rows, cols = first, second
	}
	rectangle := g.c.Block(rows.from, cols.from, rows.n, cols.n)
	gemm.Update(g.cut.product, rectangle, g.alpha, g.rowsOfA(rows), g.rowsOfA(cols).T(), g.beta)
}

// viaSquare forms both triangles in one product, and keeps one.
func (g *gram[T]) viaSquare(part span) {
	stack, n := scratch.Get(), part.n
	defer stack.Put()
	square := gemm.Matrix[T]{Rows: n, Cols: n, Data: scratch.Take[T](stack, n*n), Stride: n}
	gemm.Update(g.cut.product, square, g.alpha, g.rowsOfA(part), g.rowsOfA(part).T(), 0)
	target := g.c.Block(part.from, part.from, n, n)
	for i := range n {
		from, end := 0, i+1
		if g.isUpper {
			from, end = i, n
		}
		row := target.Row(i)[from:end]
		scaleRow(row, g.beta)
		for j, x := range square.Row(i)[from:end] {
			row[j] += x
		}
	}
}

// Mirror copies what is below the diagonal to above it.
func Mirror[T Float](c gemm.Matrix[T]) {
	const rows = 8 // at a time, which fill a line of the cache in each row that they go to
	for from := 0; from < c.Rows; from += rows {
		end := min(from+rows, c.Rows)
		for j := range end {
			row := c.Row(j)
			for i := max(from, j+1); i < end; i++ {
				row[i] = c.Data[i*c.Stride+j]
			}
		}
	}
}
