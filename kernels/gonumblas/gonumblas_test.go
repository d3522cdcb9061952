package gonumblas_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/blas/testblas"
	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/kernels/gonumblas"
)

func TestGonumsOwnSuite(t *testing.T) {
	testblas.TestDgemm(t, gonumblas.Implementation{})
}

type gemmFunc[T any] func(
	tA, tB blas.Transpose, m, n, k int,
	alpha T, a []T, lda int, b []T, ldb int, beta T, c []T, ldc int,
)

func testAgainstGonum[T float32 | float64](t *testing.T, ours, theirs gemmFunc[T]) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		transpose := rapid.SampledFrom([]blas.Transpose{blas.NoTrans, blas.Trans, blas.ConjTrans})
		size, scalar := rapid.OneOf(rapid.IntRange(0, 9), rapid.IntRange(0, 450)), rapid.SampledFrom([]T{1, -2, 0.5, 0})
		tA, tB := transpose.Draw(t, "tA"), transpose.Draw(t, "tB")
		alpha, beta := scalar.Draw(t, "alpha"), scalar.Draw(t, "beta")
		m, n, k := size.Draw(t, "m"), size.Draw(t, "n"), size.Draw(t, "k")
		matrix := func(t blas.Transpose, rows, cols int) (data []T, stride int) {
			if t != blas.NoTrans {
				rows, cols = cols, rows
			}
			stride = max(cols, 1) + rng.IntN(3)
			for range rows * stride {
				data = append(data, T(rng.IntN(7)-3)) // so that every order of sums is exact
			}
			return data, stride
		}
		a, lda := matrix(tA, m, k)
		b, ldb := matrix(tB, k, n)
		want, ldc := matrix(blas.NoTrans, m, n)
		got := slices.Clone(want)
		theirs(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, want, ldc)
		if beta == 0 && m > 0 && n > 0 {
			got[0] = T(math.NaN())
		}
		if alpha == 0 && len(a) > 0 && len(b) > 0 && m > 0 && n > 0 && k > 0 {
			a[0] = T(math.NaN())
		}
		if ours(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, got, ldc); !slices.Equal(got, want) {
			t.Fatal("the results differ")
		}
	})
}

func TestAgainstGonum(t *testing.T) {
	testAgainstGonum(t, gonumblas.Implementation{}.Dgemm, gonum.Implementation{}.Dgemm)
	testAgainstGonum(t, gonumblas.Implementation{}.Sgemm, gonum.Implementation{}.Sgemm)
}

func TestBadArgumentsPanicAsInGonum(t *testing.T) {
	s := make([]float64, 4)
	testkit.WantPanic(t, "blas: insufficient length of b", func() {
		gonumblas.Implementation{}.Dgemm(blas.NoTrans, blas.NoTrans, 2, 2, 2, 1, s, 2, s[:3], 2, 0, s, 2)
	})
}
