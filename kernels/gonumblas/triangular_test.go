package gonumblas

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/blas/testblas"
	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/testkit"
)

// eager leaves no small call to gonum, whose suites would then test only gonum.
type eager struct{}

func (eager) Dtrsm(
	s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int,
	alpha float64, a []float64, lda int, b []float64, ldb int,
) {
	newTriangularCall(s, ul, tA, d, m, n, a, lda, b, ldb).solve(alpha)
}

func (eager) Dtrmm(
	s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int,
	alpha float64, a []float64, lda int, b []float64, ldb int,
) {
	newTriangularCall(s, ul, tA, d, m, n, a, lda, b, ldb).multiply(alpha)
}

func (eager) Dsyrk(
	ul blas.Uplo, tA blas.Transpose, n, k int, alpha float64, a []float64, lda int, beta float64, c []float64, ldc int,
) {
	gram(ul, operand(blas.NoTrans, n, n, c, ldc), alpha, operand(tA, n, k, a, lda), beta)
}

func TestGonumsOwnSuitesOfTriangles(t *testing.T) {
	for _, impl := range []interface {
		testblas.Dtrsmer
		testblas.Dtrmmer
		testblas.Dsyker
	}{Implementation{}, eager{}} {
		testblas.DtrsmTest(t, impl)
		testblas.DtrmmTest(t, impl)
		testblas.DsyrkTest(t, impl)
	}
}

// routines are those of one precision.
type routines[T float32 | float64] struct {
	trmm, trsm func(blas.Side, blas.Uplo, blas.Transpose, blas.Diag, int, int, T, []T, int, []T, int)
	syrk       func(blas.Uplo, blas.Transpose, int, int, T, []T, int, T, []T, int)
}

func checkAgainstGonum[T float32 | float64](t *rapid.T, rng *rand.Rand, ours, theirs routines[T]) {
	const stride = 100
	matrix := func() []T {
		data := make([]T, stride*stride)
		for i := range data {
			data[i] = [4]T{-2, -1, 1, 2}[rng.IntN(4)] // so that every order of sums is exact
		}
		return data
	}
	side, half := []blas.Side{blas.Left, blas.Right}[rng.IntN(2)], []blas.Uplo{blas.Upper, blas.Lower}[rng.IntN(2)]
	tA, d := []blas.Transpose{blas.NoTrans, blas.Trans}[rng.IntN(2)], []blas.Diag{blas.Unit, blas.NonUnit}[rng.IntN(2)]
	m, n, a, before := rng.IntN(stride), rng.IntN(stride), matrix(), matrix()
	got, want := slices.Clone(before), slices.Clone(before)
	theirs.trmm(side, half, tA, d, m, n, 2, a, stride, want, stride)
	if ours.trmm(side, half, tA, d, m, n, 2, a, stride, got, stride); !slices.Equal(got, want) {
		t.Fatal("trmm differs from gonum's")
	}
	if ours.trsm(side, half, tA, d, m, n, 0.5, a, stride, got, stride); !slices.Equal(got, before) {
		t.Fatal("trsm does not undo trmm")
	}
	theirs.syrk(half, tA, n, m, 2, a, stride, -1, before, stride)
	if ours.syrk(half, tA, n, m, 2, a, stride, -1, got, stride); !slices.Equal(got, before) {
		t.Fatal("syrk differs from gonum's")
	}
}

func TestTrianglesAgainstGonum(t *testing.T) {
	var ours Implementation
	var theirs gonum.Implementation
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		checkAgainstGonum(t, rng, routines[float64]{ours.Dtrmm, ours.Dtrsm, ours.Dsyrk},
			routines[float64]{theirs.Dtrmm, theirs.Dtrsm, theirs.Dsyrk})
		checkAgainstGonum(t, rng, routines[float32]{ours.Strmm, ours.Strsm, ours.Ssyrk},
			routines[float32]{theirs.Strmm, theirs.Strsm, theirs.Ssyrk})
	})
}

func TestBadTrianglesPanicAsInGonum(t *testing.T) {
	const n = 64
	s := make([]float64, n*n)
	testkit.WantPanic(t, "blas: insufficient length of b", func() {
		Implementation{}.Dtrsm(blas.Left, blas.Upper, blas.NoTrans, blas.Unit, n, n, 1, s, n, s[1:], n)
	})
	testkit.WantPanic(t, "blas: illegal triangle", func() {
		Implementation{}.Dsyrk(blas.All, blas.NoTrans, n, n, 1, s, n, 0, s, n)
	})
}
