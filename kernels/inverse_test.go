package kernels

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/testkit"
)

func dense(m Matrix[float64]) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Data) }

// conditioned returns a random matrix whose singular values fall evenly, on a
// logarithmic scale, from 1 to 1/condition.
func conditioned(rng *rand.Rand, n int, condition float64) Matrix[float64] {
	orthogonal := func() *mat.Dense {
		var qr mat.QR
		var q mat.Dense
		qr.Factorize(dense(noise[float64](rng, n, n)))
		qr.QTo(&q)
		return &q
	}
	values, a := make([]float64, n), NewMatrix[float64](n, n)
	for i := range values {
		values[i] = math.Pow(condition, -float64(i)/float64(max(n-1, 1)))
	}
	dense(a).Product(orthogonal(), mat.NewDiagDense(n, values), orthogonal())
	return a
}

// residual returns ‖x·y - I‖ in units of roundoff times ‖x‖·‖y‖.
func residual(x, y *mat.Dense) float64 {
	var r mat.Dense
	r.Mul(x, y)
	for i := range r.RawMatrix().Rows {
		r.Set(i, i, r.At(i, i)-1)
	}
	return mat.Norm(&r, 2) / mat.Norm(x, 2) / mat.Norm(y, 2) / 0x1p-53
}

func TestInverseResidualsAreAsSmallAsGonums(t *testing.T) {
	var left, right, trials float64 // logarithms of ours over gonum's
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		th, n := drawThresholds(t, 30, "inverse.", "matmul."), 1+rng.IntN(90)
		a, x := conditioned(rng, n, math.Pow(10, 13*rng.Float64())), NewMatrix[float64](n, n)
		var theirs mat.Dense
		if err := errors.Join(InverseWith(th, x, a), theirs.Inverse(dense(a))); err != nil {
			t.Fatal(err)
		}
		if r := residual(dense(x), dense(a)); !(r < 4) {
			t.Fatalf("the left residual is %.1f", r)
		}
		if trials++; n > 4 {
			left += math.Log(residual(dense(x), dense(a)) / residual(&theirs, dense(a)))
			right += math.Log(residual(dense(a), dense(x)) / residual(dense(a), &theirs))
		}
	})
	left, right = math.Exp(left/trials), math.Exp(right/trials)
	if t.Logf("residuals over gonum's: left %.2f, right %.2f", left, right); !(max(left, right) < 1.15) {
		t.Error("the residuals are larger than gonum's")
	}
}

func TestInverseOfAScaledPermutationIsExact(t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		th, n := drawThresholds(t, 20, "inverse.", "matmul."), rapid.IntRange(0, 70).Draw(t, "n")
		scale := math.Ldexp(1, rapid.SampledFrom([]int{0, 1023, -1023}).Draw(t, "exponent"))
		a, dst := poisoned[float64](t, n, n), poisoned[float64](t, n, n)
		if rapid.Bool().Draw(t, "in place") {
			dst = a
		}
		order := rng.Perm(n)
		for i := range n {
			clear(a.Data[i*a.Stride:][:n])
			a.Data[i*a.Stride+order[i]] = scale
		}
		if err := InverseWith(th, dst, a); err != nil {
			t.Fatal(err)
		}
		for at, got := range dst.Data {
			want := math.NaN()
			if i, j := at/dst.Stride, at%dst.Stride; j < n && order[j] == i {
				want = 1 / scale
			} else if j < n {
				want = 0
			}
			if !same(got, want) {
				t.Fatalf("element %d is %v, want %v", at, got, want)
			}
		}
	})
}

func TestInverseRefusesAndLeavesDst(t *testing.T) {
	square := func(data ...float64) Matrix[float64] {
		n := int(math.Sqrt(float64(len(data))))
		return Matrix[float64]{n, n, data, n}
	}
	rng, lowRank, hilbert := testkit.Rand(1), NewMatrix[float64](60, 60), NewMatrix[float64](14, 14)
	MatMul(lowRank, noise[float64](rng, 60, 59), noise[float64](rng, 59, 60))
	for at := range hilbert.Data {
		hilbert.Data[at] = 1 / float64(at/14+at%14+1)
	}
	for want, matrices := range map[error][]Matrix[float64]{
		ErrSingular:  {square(0), square(1, 2, 2, 4), square(1, 2, 3, 4, 5, 6, 7, 8, 9), lowRank, hilbert},
		ErrNotFinite: {square(1, 0, math.NaN(), 1), square(1, math.Inf(-1), 0, 1), square(1e-320)},
	} {
		for i, a := range matrices {
			dst := noise[float64](rng, a.Rows, a.Cols)
			before := slices.Clone(dst.Data)
			if err := Inverse(dst, a); !errors.Is(err, want) || !slices.Equal(dst.Data, before) {
				t.Errorf("matrix %d: got %v, want %v and dst unchanged", i, err, want)
			}
		}
	}
	testkit.WantPanic(t, "mismatched shapes", func() {
		_ = Inverse(NewMatrix[float64](2, 3), NewMatrix[float64](2, 3))
	})
	testkit.WantPanic(t, "dst overlaps a", func() {
		_ = Inverse(Matrix[float64]{2, 2, hilbert.Data[1:], 14}, Matrix[float64]{2, 2, hilbert.Data, 14})
	})
}
