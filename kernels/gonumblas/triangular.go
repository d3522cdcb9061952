package gonumblas

import (
	"gonum.org/v1/gonum/blas"

	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/triangular"
)

// Dtrsm solves A·X = alpha·B, or X·A = alpha·B, into B. A is triangular, and may be transposed.
func (impl Implementation) Dtrsm(
	s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int,
	alpha float64, a []float64, lda int, b []float64, ldb int,
) {
	if !repaysTriangle(s, m, n) || !newTriangularCall(s, ul, tA, d, m, n, a, lda, b, ldb).solve(alpha) {
		impl.Implementation.Dtrsm(s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
	}
}

// Strsm is Dtrsm for float32.
func (impl Implementation) Strsm(
	s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int,
	alpha float32, a []float32, lda int, b []float32, ldb int,
) {
	if !repaysTriangle(s, m, n) || !newTriangularCall(s, ul, tA, d, m, n, a, lda, b, ldb).solve(alpha) {
		impl.Implementation.Strsm(s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
	}
}

// Dtrmm sets B = alpha·A·B, or alpha·B·A. A is triangular, and may be transposed.
func (impl Implementation) Dtrmm(
	s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int,
	alpha float64, a []float64, lda int, b []float64, ldb int,
) {
	if !repaysTriangle(s, m, n) || !newTriangularCall(s, ul, tA, d, m, n, a, lda, b, ldb).multiply(alpha) {
		impl.Implementation.Dtrmm(s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
	}
}

// Strmm is Dtrmm for float32.
func (impl Implementation) Strmm(
	s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int,
	alpha float32, a []float32, lda int, b []float32, ldb int,
) {
	if !repaysTriangle(s, m, n) || !newTriangularCall(s, ul, tA, d, m, n, a, lda, b, ldb).multiply(alpha) {
		impl.Implementation.Strmm(s, ul, tA, d, m, n, alpha, a, lda, b, ldb)
	}
}

// Dsyrk sets one triangle of C to that of alpha·A·Aᵀ + beta·C, where A may be transposed.
func (impl Implementation) Dsyrk(
	ul blas.Uplo, tA blas.Transpose, n, k int, alpha float64, a []float64, lda int, beta float64, c []float64, ldc int,
) {
	if !repaysGram(tA, n, k) || !gram(ul, operand(blas.NoTrans, n, n, c, ldc), alpha, operand(tA, n, k, a, lda), beta) {
		impl.Implementation.Dsyrk(ul, tA, n, k, alpha, a, lda, beta, c, ldc)
	}
}

// Ssyrk is Dsyrk for float32.
func (impl Implementation) Ssyrk(
	ul blas.Uplo, tA blas.Transpose, n, k int, alpha float32, a []float32, lda int, beta float32, c []float32, ldc int,
) {
	if !repaysGram(tA, n, k) || !gram(ul, operand(blas.NoTrans, n, n, c, ldc), alpha, operand(tA, n, k, a, lda), beta) {
		impl.Implementation.Ssyrk(ul, tA, n, k, alpha, a, lda, beta, c, ldc)
	}
}

// A small call takes gonum less time than the recursion takes to set up. So does one with a few vectors that are rows,
// which gonum runs along.

func repaysTriangle(s blas.Side, m, n int) bool {
	if s == blas.Right {
		return m >= 16 && n >= 32 || m >= 64 && n >= 8
	}
	return m >= 64 || m >= 32 && n >= 16
}

func repaysGram(tA blas.Transpose, n, k int) bool { return n >= 16 && (tA == blas.NoTrans || k >= 16) }

func isHalf(ul blas.Uplo) bool { return ul == blas.Upper || ul == blas.Lower }

// gram reports false for a call that is empty or invalid, as update does.
func gram[T triangular.Float](ul blas.Uplo, c argument[T], alpha T, a argument[T], beta T) bool {
	if !isHalf(ul) || !a.usable || !c.usable {
		return false
	}
	triangular.Gram(gemm.Active(), ul == blas.Upper, c.Matrix, alpha, a.Operand, beta)
	return true
}

type triangularCall[T triangular.Float] struct {
	side   triangular.Side
	a      triangular.Triangle[T]
	b      gemm.Matrix[T]
	usable bool // as of an argument
}

func newTriangularCall[T triangular.Float](
	s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, a []T, lda int, b []T, ldb int,
) triangularCall[T] {
	side, order := triangular.Left, m
	if s == blas.Right {
		side, order = triangular.Right, n
	}
	square, vectors := operand(tA, order, order, a, lda), operand(blas.NoTrans, m, n, b, ldb)
	triangle := triangular.Triangle[T]{Operand: square.Operand, IsUpper: ul == blas.Upper, IsUnit: d == blas.Unit}
	areFlagsValid := (s == blas.Left || s == blas.Right) && isHalf(ul) && (d == blas.Unit || d == blas.NonUnit)
	return triangularCall[T]{side, triangle, vectors.Matrix, areFlagsValid && square.usable && vectors.usable}
}

// solve reports false for a call that is empty or invalid, as update does.
func (c triangularCall[T]) solve(alpha T) bool {
	if c.usable {
		triangular.Solve(gemm.Active(), c.side, alpha, c.a, c.b)
	}
	return c.usable
}

// multiply is like solve.
func (c triangularCall[T]) multiply(alpha T) bool {
	if c.usable {
		triangular.Multiply(gemm.Active(), c.side, alpha, c.a, c.b)
	}
	return c.usable
}
