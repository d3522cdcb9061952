package kernels

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/kernels/internal/gemm"
	"github.com/crossover/crossover/kernels/internal/triangular"
)

// wholeNumbers has elements of ±1 and ±2, with which every order of sums is exact, and gaps between its rows.
func wholeNumbers[T triangular.Float](rng *rand.Rand, rows, cols int) gemm.Matrix[T] {
	m := gemm.Matrix[T]{Rows: rows, Cols: cols, Stride: cols + rng.IntN(3)}
	for range rows * m.Stride {
		m.Data = append(m.Data, [4]T{-2, -1, 1, 2}[rng.IntN(4)])
	}
	return m
}

func flag[T any](isSet bool, set, unset T) T {
	if isSet {
		return set
	}
	return unset
}

type trmmFunc[T triangular.Float] func(
	s blas.Side, ul blas.Uplo, tA blas.Transpose, d blas.Diag, m, n int, alpha T, a []T, lda int, b []T, ldb int,
)

func checkTriangles[T triangular.Float](t *rapid.T, rng *rand.Rand, trmm trmmFunc[T]) {
	f := &drawThresholds(t, 40, "solve.", "matmul").cutoffs().gemm
	n, vectors, side := 1+rng.IntN(70), 1+rng.IntN(1+rng.IntN(300)), triangular.Side(rng.IntN(2) == 0)
	a := triangular.Triangle[T]{IsUpper: rng.IntN(2) == 0, IsUnit: rng.IntN(2) == 0}
	a.Matrix, a.Transposed = wholeNumbers[T](rng, n, n), rng.IntN(2) == 0
	for i := range n {
		for j := range n {
			if i == j && a.IsUnit || i != j && i < j != a.IsUpper {
				a.Row(i)[j] = T(math.NaN())
			}
		}
	}
	isRight := side == triangular.Right
	b := wholeNumbers[T](rng, flag(isRight, vectors, n), flag(isRight, n, vectors))
	before, want, alpha := slices.Clone(b.Data), slices.Clone(b.Data), []T{1, -2, 0.5}[rng.IntN(3)]
	trmm(flag(isRight, blas.Right, blas.Left), flag(a.IsUpper, blas.Upper, blas.Lower),
		flag(a.Transposed, blas.Trans, blas.NoTrans), flag(a.IsUnit, blas.Unit, blas.NonUnit),
		b.Rows, b.Cols, alpha, a.Data, a.Stride, want, b.Stride)
	if triangular.Multiply(f, side, alpha, a, b); !slices.Equal(b.Data, want) {
		t.Fatal("the product differs from gonum's")
	}
	if triangular.Solve(f, side, 1/alpha, a, b); !slices.Equal(b.Data, before) {
		t.Fatal("solving does not undo the product")
	}
	b.Data[0] = T(math.NaN())
	if triangular.Solve(f, side, 0, a, b); b.Data[0] != 0 {
		t.Fatal("a factor of 0 does not clear the result")
	}
}

type syrkFunc[T triangular.Float] func(
	ul blas.Uplo, tA blas.Transpose, n, k int, alpha T, a []T, lda int, beta T, c []T, ldc int,
)

func checkGram[T triangular.Float](t *rapid.T, rng *rand.Rand, syrk syrkFunc[T]) {
	f := &drawThresholds(t, 40, "gram.", "matmul").cutoffs().gemm
	a := gemm.Operand[T]{Matrix: wholeNumbers[T](rng, 1+rng.IntN(90), 1+rng.IntN(90)), Transposed: rng.IntN(2) == 0}
	n, k := a.Shape()
	c, isUpper, scalars := wholeNumbers[T](rng, n, n), rng.IntN(2) == 0, []T{1, -2, 0.5, 0}
	want, alpha, beta := slices.Clone(c.Data), scalars[rng.IntN(4)], scalars[rng.IntN(4)]
	syrk(flag(isUpper, blas.Upper, blas.Lower), flag(a.Transposed, blas.Trans, blas.NoTrans), n, k,
		alpha, a.Data, a.Stride, beta, want, c.Stride)
	c.Data[0], a.Data[0] = flag(beta == 0, T(math.NaN()), c.Data[0]), flag(alpha == 0, T(math.NaN()), a.Data[0])
	if triangular.Gram(f, isUpper, c, alpha, a, beta); !slices.Equal(c.Data, want) {
		t.Fatal("the result differs from gonum's")
	}
}

func TestTrianglesInEveryForm(t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		var peer gonum.Implementation
		checkTriangles(t, rng, peer.Dtrmm)
		checkTriangles(t, rng, peer.Strmm)
		checkGram(t, rng, peer.Dsyrk)
		checkGram(t, rng, peer.Ssyrk)
	})
}

func TestGramIsTheWholeProduct(t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		n, k := 1+rng.IntN(40), 1+rng.IntN(20)
		a, got, want := wholeNumbers[float64](rng, n, k), NewMatrix[float64](n, n), NewMatrix[float64](n, n)
		gonum.Implementation{}.Dgemm(blas.NoTrans, blas.Trans, n, n, k,
			1, a.Data, a.Stride, a.Data, a.Stride, 0, want.Data, n)
		if GramWith(drawThresholds(t, 20, "gram."), got, Matrix[float64](a)); !slices.Equal(got.Data, want.Data) {
			t.Fatalf("got %v, want %v", got.Data, want.Data)
		}
	})
}

// Each thread takes a band of rows, and some bands of a small triangle are empty.
func TestGramOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	th := with(with(Thresholds{}, "matmul.threads", 1), "gram.split", 10)
	for _, threads := range []int{2, 3, 7} {
		runtime.GOMAXPROCS(threads)
		for n := 1; n < 70; n++ {
			a := Matrix[float64](wholeNumbers[float64](testkit.Rand(1), n, 5))
			got, want := NewMatrix[float64](n, n), NewMatrix[float64](n, n)
			GramWith(with(th, "matmul.threads", Never), want, a)
			if GramWith(th, got, a); !slices.Equal(got.Data, want.Data) {
				t.Fatalf("%d rows on %d threads: got %v, want %v", n, threads, got.Data, want.Data)
			}
		}
	}
}

func TestGramOfNoColumnsIsZero(t *testing.T) {
	dst := Matrix[float64]{Rows: 1, Cols: 1, Stride: 1, Data: []float64{7}}
	Gram(dst, NewMatrix[float64](1, 0))
	testkit.WantEqual(t, "the product", dst.Data, []float64{0})
}

func TestTrianglesRefuseBadShapes(t *testing.T) {
	square, wide := NewMatrix[float64](2, 2), NewMatrix[float64](2, 3)
	testkit.WantPanic(t, "mismatched shapes: l is 2×3, b is 2×2", func() { SolveLower(square, wide) })
	testkit.WantPanic(t, "dst overlaps a", func() { Gram(square, square) })
}

func TestSolveLowerDividesByWhatHasNoReciprocal(t *testing.T) {
	const tiny = 0x1p-1060
	l, b := NewMatrix[float64](1, 1), NewMatrix[float64](1, 9)
	l.Data[0] = tiny
	copy(b.Data, slices.Repeat([]float64{3 * tiny}, 9))
	SolveLower(b, l)
	testkit.WantEqual(t, "the solution", b.Data, slices.Repeat([]float64{3}, 9))
}

func TestTrianglesDoNotAllocate(t *testing.T) {
	th, l, b := with(Thresholds{}, "matmul.threads", Never), NewMatrix[float64](100, 100), NewMatrix[float64](100, 100)
	for i := range l.Rows {
		l.Data[i*l.Stride+i] = 1
	}
	testkit.WantNoAllocs(t, "SolveLower", func() { SolveLowerWith(th, b, l) })
	testkit.WantNoAllocs(t, "Gram", func() { GramWith(th, b, l) })
}
