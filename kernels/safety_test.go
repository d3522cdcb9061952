package kernels

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/testkit"
)

// eager returns t with Strassen's and Gauss's methods on from that size, and
// threads off.
func eager(t Thresholds, from int) Thresholds {
	for _, name := range t.Names() {
		switch _, algorithm, _ := strings.Cut(name, "."); algorithm {
		case "strassen", "gauss":
			t = with(t, name, from)
		case "threads":
			t = with(t, name, Never)
		}
	}
	return t
}

func isClassical[T Number](th Thresholds, a, b Matrix[T]) bool {
	got, want := NewMatrix[T](a.Rows, b.Cols), NewMatrix[T](a.Rows, b.Cols)
	MatMulWith(th, got, a, b)
	MatMulClassicalWith(th, want, a, b)
	return slices.EqualFunc(got.Data, want.Data, same)
}

func testHazards[T Number](t *testing.T, huge float64) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		th := eager(drawThresholds(t, 40, "matmul"), 4)
		th = with(th, "matmul.threads", rapid.SampledFrom([]int{0, Never}).Draw(t, "threads"))
		n := rapid.IntRange(33, 45).Draw(t, "n")
		a, b := noise[T](rng, n, n), noise[T](rng, n, n)
		if isClassical(th, a, b) {
			t.Fatal("plain noise takes the classical path")
		}
		victim, line := rapid.SampledFrom([]Matrix[T]{a, b}).Draw(t, "victim").Data, rng.IntN(n)
		scale := func(s []T, factor float64, first, step, count int) {
			for i := range count {
				s[first+i*step] *= number[T](factor, 0)
			}
		}
		factor := rapid.SampledFrom([]float64{0, 1e-4, 1e4}).Draw(t, "factor")
		switch rapid.SampledFrom([]string{"row", "column", "element", "not finite", "overflow"}).Draw(t, "hazard") {
		case "row":
			scale(victim, factor, line*n, 1, n)
		case "column":
			scale(victim, factor, line, n, n)
		case "element":
			victim[rng.IntN(n*n)] = 1e4
		case "not finite":
			victim[rng.IntN(n*n)] = number[T]([]float64{math.NaN(), math.Inf(1), math.Inf(-1)}[rng.IntN(3)], 1)
		case "overflow":
			scale(a.Data, huge, 0, 1, n*n)
			scale(b.Data, huge, 0, 1, n*n)
		}
		if !isClassical(th, a, b) {
			t.Fatal("the result is not the classical one")
		}
	})
}

func TestHazardsTakeTheClassicalPath(t *testing.T) {
	t.Run("float64", func(t *testing.T) { testHazards[float64](t, 1e153) })
	t.Run("float32", func(t *testing.T) { testHazards[float32](t, 1e18) })
	t.Run("complex128", func(t *testing.T) { testHazards[complex128](t, 1e153) })

	a := noise[complex128](testkit.Rand(1), 20, 20)
	for i, z := range a.Data {
		a.Data[i] = complex(real(z), 1e-12*imag(z))
	}
	if !isClassical(eager(Thresholds{}, 4), a, a) {
		t.Error("Gauss's method is used on tiny imaginary parts")
	}
}

func testZeroTimesNaN[T Number](t *testing.T) {
	for _, path := range cpu.Best().Subsets() {
		const n = 37
		a, b, c := NewMatrix[T](n, n), noise[T](testkit.Rand(1), n, n), NewMatrix[T](n, n)
		b.Data[5*n+7] = number[T](math.NaN(), 0)
		MatMulWith(eager(onPath(path), 2), c, a, b)
		for at, x := range c.Data {
			if (x != x) != (at%n == 7) {
				t.Fatalf("on %v, element (%d, %d) is %v", path, at/n, at%n, x)
			}
		}
	}
}

func TestZeroTimesNaNIsNaNInItsColumnOnly(t *testing.T) {
	testZeroTimesNaN[float64](t)
	testZeroTimesNaN[float32](t)
	testZeroTimesNaN[complex128](t)
}

func testSameBits[T Number](t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		th, size := drawThresholds(t, 30, "matmul"), rapid.IntRange(1, 90)
		m, k, n := size.Draw(t, "m"), size.Draw(t, "k"), size.Draw(t, "n")
		a, b, one, many := noise[T](rng, m, k), noise[T](rng, k, n), NewMatrix[T](m, n), NewMatrix[T](m, n)
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		MatMulClassicalWith(th, one, a, b)
		runtime.GOMAXPROCS(rapid.IntRange(2, 9).Draw(t, "threads"))
		if MatMulClassicalWith(th, many, a, b); !slices.Equal(one.Data, many.Data) {
			t.Fatal("threads change the result")
		}
	})
}

func TestClassicalBitsDoNotDependOnThreads(t *testing.T) {
	t.Run("float64", testSameBits[float64])
	t.Run("float32", testSameBits[float32])
	t.Run("complex128", testSameBits[complex128])
}

func TestInt64WrapsExactly(t *testing.T) {
	rng, a, c := testkit.Rand(1), NewMatrix[int64](67, 67), NewMatrix[int64](67, 67)
	for i := range a.Data {
		a.Data[i] = int64(rng.Uint64())
	}
	MatMulWith(eager(Thresholds{}, 2), c, a, a)
	wantProduct(t, c, a, a)
}

// exactDot returns the dot product of row i of a and column j of b, in twice the
// precision and then rounded.
func exactDot(a, b func(k int) float64, n int) float64 {
	var sum, lost float64
	for k := range n {
		p := float64(a(k) * b(k))
		s := sum + p
		z := s - sum
		sum, lost = s, lost+(sum-(s-z))+(p-z)+math.FMA(a(k), b(k), -p)
	}
	return sum + lost
}

// worstError returns the largest error in the product of two n×n matrices of noise
// in (-1, 1), in units of roundoff. It looks at every 7th row.
func worstError[T Number](th Thresholds, n int, roundoff float64, asComplex func(T) complex128) (worst float64) {
	rng, a, b, c := testkit.Rand(1), NewMatrix[T](n, n), NewMatrix[T](n, n), NewMatrix[T](n, n)
	for i := range a.Data {
		a.Data[i] = number[T](2*rng.Float64()-1, 2*rng.Float64()-1)
		b.Data[i] = number[T](2*rng.Float64()-1, 2*rng.Float64()-1)
	}
	MatMulWith(th, c, a, b)
	for i := 0; i < n; i += 7 {
		for j := range n {
			dot := func(of, by func(complex128) float64) float64 {
				return exactDot(
					func(k int) float64 { return of(asComplex(a.Data[i*n+k])) },
					func(k int) float64 { return by(asComplex(b.Data[k*n+j])) },
					n,
				)
			}
			re, im := func(z complex128) float64 { return real(z) }, func(z complex128) float64 { return imag(z) }
			want := complex(dot(re, re), 0)
			if im(asComplex(a.Data[0])) != 0 {
				want += complex(-dot(im, im), dot(re, im)+dot(im, re))
			}
			worst = max(worst, cmplx.Abs(asComplex(c.Data[i*n+j])-want)/roundoff)
		}
	}
	return worst
}

// docs/kernels.md has the figures that this logs.
func TestErrorsStayWithinTheirBounds(t *testing.T) {
	const n = 256
	for levels, from := range []int{Never, n, n / 4, n / 8} {
		th, leaf := eager(Thresholds{}, from), float64(int(n)>>levels)
		bound := math.Pow(12, float64(levels))*(leaf*leaf+5*leaf) - 5*n
		double := worstError(th, n, 0x1p-53, func(x float64) complex128 { return complex(x, 0) })
		single := worstError(th, n, 0x1p-24, func(x float32) complex128 { return complex(float64(x), 0) })
		t.Logf("%d levels: float64 %.0f, float32 %.0f, bound %.0f", levels, double, single, bound)
		// Errors of random signs grow as the square root of the worst case.
		if max(double, single) > 2*math.Sqrt(bound) {
			t.Errorf("the error with %d levels is too large", levels)
		}
	}
	for _, gauss := range []int{Never, 0} {
		th := with(eager(Thresholds{}, Never), "matmulcomplex.gauss", gauss)
		worst := worstError(th, n, 0x1p-53, func(z complex128) complex128 { return z })
		if t.Logf("complex128, Gauss from %d: %.0f", gauss, worst); worst > 4*n {
			t.Error("the complex error is too large")
		}
	}
}

func testScratch[T Number](t *testing.T, bytes int) {
	const n = 300
	th := eager(Thresholds{}, 8)
	a, c, small := noise[T](testkit.Rand(1), n, n), NewMatrix[T](n, n), NewMatrix[T](40, 40)
	square := Matrix[T]{40, 40, a.Data, n}
	testkit.WantNoAllocs(t, "a small product", func() { MatMul(small, square, square) })
	testkit.WantNoAllocs(t, "a small product by Strassen", func() { MatMulWith(th, small, square, square) })
	var before, after runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&before)
	MatMulWith(th, c, a, a)
	runtime.ReadMemStats(&after)
	packing := 2 * 8 * n * n / 4 // for the leaves of one level
	if used := int(after.TotalAlloc - before.TotalAlloc); used > 3*n*n*bytes+packing {
		t.Errorf("%d bytes of scratch, for matrices of %d", used, 3*n*n*bytes)
	}
}

func TestMatMulScratch(t *testing.T) {
	testScratch[float64](t, 8)
	testScratch[float32](t, 4)
	testScratch[complex128](t, 16)
}
