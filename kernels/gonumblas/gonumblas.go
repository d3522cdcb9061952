// Package gonumblas puts gonum's matrix products and triangular solves on the kernels. One line, before
// a program first uses gonum, does it:
//
//	gonumblas.Use()
//
// The products are classical, as callers of BLAS expect, and follow the active
// profile. Unlike gonum's own they do not skip zeros, so 0·NaN is NaN. Small calls of trsm, trmm and
// syrk are left to gonum.
//
// The kernels take trsm and trmm with the triangle on the left from 64 rows, or from 32 rows with 16 vectors. With the
// triangle on the right they take them from 32 rows with 16 vectors, or from 8 rows with 64. They take syrk from 16
// rows, and for Aᵀ·A only if A also has 16 rows.
package gonumblas

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"

	_ "github.com/crossover/crossover/kernels" // which sets gemm.Active
	"github.com/crossover/crossover/kernels/internal/gemm"
)

// Use makes [Implementation] the BLAS of packages blas64 and blas32, and so of mat
// and lapack. Like blas64.Use, it must not run beside other uses of gonum.
func Use() {
	blas64.Use(Implementation{})
	blas32.Use(Implementation{})
}

// Implementation is gonum's BLAS with gemm, trsm, trmm and syrk replaced, in both precisions.
type Implementation struct {
	gonum.Implementation
}

// Dgemm sets C = alpha·A·B + beta·C, where A and B may each be transposed.
func (impl Implementation) Dgemm(
	tA, tB blas.Transpose, m, n, k int,
	alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int,
) {
	if !update(&gemm.Active().Float64, operand(blas.NoTrans, m, n, c, ldc),
		alpha, operand(tA, m, k, a, lda), operand(tB, k, n, b, ldb), beta) {
		impl.Implementation.Dgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
	}
}

// Sgemm is Dgemm for float32.
func (impl Implementation) Sgemm(
	tA, tB blas.Transpose, m, n, k int,
	alpha float32, a []float32, lda int, b []float32, ldb int, beta float32, c []float32, ldc int,
) {
	if !update(&gemm.Active().Float32, operand(blas.NoTrans, m, n, c, ldc),
		alpha, operand(tA, m, k, a, lda), operand(tB, k, n, b, ldb), beta) {
		impl.Implementation.Sgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
	}
}

// An argument is a matrix of a call, and whether it is valid and not empty.
type argument[T gemm.Real] struct {
	gemm.Operand[T]
	usable bool
}

func operand[T gemm.Real](t blas.Transpose, rows, cols int, data []T, stride int) argument[T] {
	transposed := t == blas.Trans || t == blas.ConjTrans
	if transposed {
		rows, cols = cols, rows
	}
	return argument[T]{
		gemm.Operand[T]{
			Matrix:     gemm.Matrix[T]{Rows: rows, Cols: cols, Data: data, Stride: stride},
			Transposed: transposed,
		},
		(transposed || t == blas.NoTrans) && rows > 0 && cols > 0 &&
			stride >= cols && len(data) >= cols && (len(data)-cols)/stride >= rows-1,
	}
}

// update reports false for a call that is empty or invalid. gonum takes those, and
// so panics as its callers expect.
func update[T gemm.Real](cut *gemm.Cutoffs, c argument[T], alpha T, a, b argument[T], beta T) bool {
	if !a.usable || !b.usable || !c.usable {
		return false
	}
	gemm.Update(cut, c.Matrix, alpha, a.Operand, b.Operand, beta)
	return true
}
