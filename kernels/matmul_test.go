package kernels

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/testkit"
	"github.com/crossover/crossover/kernels/internal/gemm"
)

// number returns the element with the given parts, as far as T has them. int64
// has no NaN, so it gets a value that spoils any sum.
func number[T Number](re, im float64) (x T) {
	switch p := any(&x).(type) {
	case *float32:
		*p = float32(re)
	case *float64:
		*p = re
	case *complex128:
		*p = complex(re, im)
	case *int64:
		*p = 1<<40 + 1
		if !math.IsNaN(re) {
			*p = int64(re)
		}
	}
	return x
}

func same[T Number](x, y T) bool { return x == y || x != x && y != y }

// poisoned returns a view full of NaN, with NaN between its rows, that lies
// against an unmapped page.
func poisoned[T Number](t *rapid.T, rows, cols int) Matrix[T] {
	m := Matrix[T]{Rows: rows, Cols: cols, Stride: cols + rapid.IntRange(0, 9).Draw(t, "gap")}
	if !m.empty() {
		m.Data = testkit.Fenced(t, make([]T, (rows-1)*m.Stride+cols), rapid.Bool().Draw(t, "fence at end"))
	}
	for i := range m.Data {
		m.Data[i] = number[T](math.NaN(), math.NaN())
	}
	return m
}

// smallIntegers fills m with values whose products every path computes exactly.
func smallIntegers[T Number](rng *rand.Rand, m Matrix[T]) Matrix[T] {
	for i := range m.Rows {
		for j := range m.Cols {
			m.Data[i*m.Stride+j] = number[T](float64(rng.IntN(7)-3), float64(rng.IntN(7)-3))
		}
	}
	return m
}

// noise returns a matrix of normal noise.
func noise[T Number](rng *rand.Rand, rows, cols int) Matrix[T] {
	m := NewMatrix[T](rows, cols)
	for i := range m.Data {
		m.Data[i] = number[T](rng.NormFloat64(), rng.NormFloat64())
	}
	return m
}

// wantProduct holds c to the definition, and the gaps in c to their NaN.
func wantProduct[T Number](t rapid.TB, c, a, b Matrix[T]) {
	t.Helper()
	for at, got := range c.Data {
		i, j := at/c.Stride, at%c.Stride
		want := number[T](math.NaN(), math.NaN())
		if j < c.Cols {
			want = 0
			for k := range a.Cols {
				want += a.Data[i*a.Stride+k] * b.Data[k*b.Stride+j]
			}
		}
		if !same(got, want) {
			t.Fatalf("%d×%d×%d: element (%d, %d) is %v, want %v", c.Rows, a.Cols, c.Cols, i, j, got, want)
		}
	}
}

func testMatMul[T Number](t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		th := drawThresholds(t, 40, "matmul")
		block := rapid.IntRange(1, 100)
		th.set.gemm.Int64.Blocks = gemm.Blocks{
			Depth: block.Draw(t, "depth"),
			Cols:  block.Draw(t, "cols"),
			Rows:  block.Draw(t, "rows"),
		}
		th.set.gemm.Float64.Rows, th.set.gemm.Float32.Rows = th.set.gemm.Int64.Rows, th.set.gemm.Int64.Rows
		th.set.gemm.Float64.Depth, th.set.gemm.Float32.Depth = th.set.gemm.Int64.Depth, th.set.gemm.Int64.Depth
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(rapid.SampledFrom([]int{1, 2, 5, 16}).Draw(t, "threads")))
		dimension := rapid.OneOf(rapid.IntRange(0, 12), rapid.IntRange(8, 75), rapid.IntRange(32, 140))
		m, k, n := dimension.Draw(t, "m"), dimension.Draw(t, "k"), dimension.Draw(t, "n")
		a, b := smallIntegers(rng, poisoned[T](t, m, k)), smallIntegers(rng, poisoned[T](t, k, n))
		c, naive := poisoned[T](t, m, n), poisoned[T](t, m, n)
		MatMulWith(th, c, a, b)
		wantProduct(t, c, a, b)
		MatMulNaive(naive, a, b)
		wantProduct(t, naive, a, b)
	})
}

// Up to four last columns go as dot products, in pieces of rows and of depth. One row, one column and tiny products
// have routines of their own.
func testThinEdges[T Number](t *testing.T) {
	rng := testkit.Rand(1)
	shapes := [][3]int{
		{1, 77, 45}, {1, 9, 9000}, {19, 45, 1}, {5, 9000, 1}, {9, 20000, 1}, {20, 20, 20}, {3, 1, 7},
		{1, 32, 1}, {133, 300, 2}, {7, 513, 17}, {65, 65, 65}, {130, 33, 130}, {14, 256, 4}, {5, 257, 35},
	}
	for i := range 64 { // every count of columns with every part of a vector of depth
		shapes = append(shapes, [3]int{1 + i%13, 32 + i%16, 17 + i/16})
	}
	for _, shape := range shapes {
		fenced := func(rows, cols int) Matrix[T] {
			return smallIntegers(rng, Matrix[T]{rows, cols, testkit.Fenced(t, make([]T, rows*cols), true), cols})
		}
		a, b, c := fenced(shape[0], shape[1]), fenced(shape[1], shape[2]), fenced(shape[0], shape[2])
		MatMul(c, a, b)
		wantProduct(t, c, a, b)
	}
}

func TestThinEdgesGiveTheSameBitsOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for _, shape := range [][3]int{
		{65, 65, 65}, {9, 600, 530}, {301, 300, 34}, {100, 100, 100}, {1, 301, 99}, {45, 301, 1}, {13, 17, 19},
	} {
		a, b := noise[float32](testkit.Rand(1), shape[0], shape[1]), noise[float32](testkit.Rand(2), shape[1], shape[2])
		always, _ := Thresholds{}.With("matmul32.threads", 1)
		var products [][]float32
		for _, threads := range []int{1, 2, 7} {
			runtime.GOMAXPROCS(threads)
			c := NewMatrix[float32](shape[0], shape[2])
			MatMulClassicalWith(always, c, a, b)
			if products = append(products, c.Data); !slices.Equal(c.Data, products[0]) {
				t.Errorf("%v differs on %d threads", shape, threads)
			}
		}
	}
}

func TestAColumnThatUnderflowsHasOneSignOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	a, b := NewMatrix[float32](16, 32), NewMatrix[float32](32, 1)
	copy(a.Data, slices.Repeat([]float32{-1e-30}, len(a.Data)))
	copy(b.Data, slices.Repeat([]float32{1e-30}, len(b.Data)))
	always, _ := Thresholds{}.With("matmul32.threads", 1)
	var signs []bool
	for _, threads := range []int{1, 4} {
		runtime.GOMAXPROCS(threads)
		c := NewMatrix[float32](16, 1)
		MatMulClassicalWith(always, c, a, b)
		signs = append(signs, math.Signbit(float64(c.Data[0])))
	}
	testkit.WantEqual(t, "the sign on four threads", signs[1], signs[0])
}

func TestThinEdges(t *testing.T) {
	testThinEdges[float64](t)
	testThinEdges[float32](t)
	testThinEdges[complex128](t)
}

func TestMatMulMatchesTheDefinition(t *testing.T) {
	t.Run("float64", testMatMul[float64])
	t.Run("float32", testMatMul[float32])
	t.Run("complex128", testMatMul[complex128])
	t.Run("int64", testMatMul[int64])
}

func TestStrassenOnSeveralBandsOfRows(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	rng, th := testkit.Rand(1), with(with(Thresholds{}, "matmul.strassen", 16), "matmul.cols", 8)
	th.set.gemm.Float64.Rows, th.set.gemm.Float64.Depth = 16, 8
	a, b := smallIntegers(rng, NewMatrix[float64](801, 70)), smallIntegers(rng, NewMatrix[float64](70, 91))
	got, want := NewMatrix[float64](801, 91), NewMatrix[float64](801, 91)
	MatMulWith(th, got, a, b)
	MatMulNaive(want, a, b)
	testkit.WantEqual(t, "the product", got.Data, want.Data)
}

func TestMatMulTakesGonumViews(t *testing.T) {
	whole := mat.NewDense(2, 6, []float64{1, 2, 5, 6, 0, 0, 3, 4, 7, 8, 0, 0})
	view := func(col int) Matrix[float64] {
		return Matrix[float64](whole.Slice(0, 2, col, col+2).(*mat.Dense).RawMatrix())
	}
	MatMul(view(4), view(0), view(2))
	if want := mat.NewDense(2, 6, []float64{1, 2, 5, 6, 19, 22, 3, 4, 7, 8, 43, 50}); !mat.Equal(whole, want) {
		t.Errorf("got %v", mat.Formatted(whole))
	}
}

func TestMatMulNamesACallersMistake(t *testing.T) {
	type matrix = Matrix[float64]
	c, a := NewMatrix[float64](3, 3), NewMatrix[float64](3, 3)
	c.Data[0] = 7
	for want, b := range map[string]matrix{
		"mismatched shapes: c is 3×3, a is 3×3, b is 2×3": NewMatrix[float64](2, 3),
		"b has a negative dimension":                      {Rows: -1},
		"b has stride 2":                                  {3, 3, a.Data, 2},
		"b has 8 elements":                                {3, 3, a.Data[:8], 3},
		"b has 9 elements":                                {3, 3, a.Data, math.MaxInt/2 + 1},
		"c overlaps b":                                    c,
	} {
		testkit.WantPanic(t, want, func() { MatMul(c, a, b) })
	}
	if c.Data[0] != 7 {
		t.Error("c was written")
	}
	testkit.WantPanic(t, "no matrix is -1×2", func() { NewMatrix[int64](-1, 2) })
}

func TestOverlapsMatchesTheDefinition(t *testing.T) {
	data := make([]int64, 200)
	testkit.Check(t, func(t *rapid.T, _ *rand.Rand) {
		uses := map[*int64]int{}
		view := func() Matrix[int64] {
			size := rapid.IntRange(0, 5)
			m := Matrix[int64]{
				Rows: size.Draw(t, "rows"),
				Cols: size.Draw(t, "cols"),
				Data: data[rapid.IntRange(0, 20).Draw(t, "start"):],
			}
			m.Stride = m.Cols + rapid.IntRange(0, 9).Draw(t, "gap")
			for at := range m.Rows * m.Cols {
				uses[&m.Data[at/m.Cols*m.Stride+at%m.Cols]]++
			}
			return m
		}
		a, b := view(), view()
		if want := len(uses) < a.Rows*a.Cols+b.Rows*b.Cols; a.overlaps(&b) != want {
			t.Fatalf("overlaps is %v", !want)
		}
	})
}
