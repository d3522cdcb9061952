package triangular

import (
	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Gram sets one triangle of c to that of alpha·a·aᵀ + beta·c, and leaves the other alone. It does not read c if beta
// is 0, nor a if alpha is.
func Gram[T Float](f *gemm.Families, isUpper bool, c gemm.Matrix[T], alpha T, a gemm.Operand[T], beta T) {
	g := gram[T]{cut: cutoffs{products[T](f), f.Gram}, isUpper: isUpper, c: c, a: a, alpha: alpha, beta: beta}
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

func (g *gram[T]) update(part span) {
	if part.n < g.cut.split {
		g.viaSquare(part)
		return
	}
	cols, rows := part.halves()
	if g.isUpper {
		rows, cols = cols, rows
	}
	rectangle := g.c.Block(rows.from, cols.from, rows.n, cols.n)
	gemm.Update(g.cut.product, rectangle, g.alpha, g.rowsOfA(rows), g.rowsOfA(cols).T(), g.beta)
	g.update(rows)
	g.update(cols)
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
