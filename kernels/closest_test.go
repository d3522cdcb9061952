package kernels

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/testkit"
)

func TestClosestPairMatchesBruteForce(t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		th := drawThresholds(t, 20, "closest.", "sort.")
		scale := rapid.SampledFrom([]float64{1, 1e200, 1e-200, 1e-320}).Draw(t, "scale")
		coordinate := rapid.SampledFrom([]func() float64{
			rng.NormFloat64,
			func() float64 { return float64(rng.IntN(200) - 100) },
			func() float64 { return math.Copysign(0, rng.NormFloat64()) },
			func() float64 { return 1 + 1e-13*rng.Float64() }, // alike in their leading bits
		})
		x, y, points := coordinate.Draw(t, "x"), coordinate.Draw(t, "y"), make([]Point, 2+rng.IntN(300))
		for i := range points {
			points[i] = Point{scale * x(), scale * y()}
		}
		distance := func(i, j int) float64 { return math.Hypot(points[i].X-points[j].X, points[i].Y-points[j].Y) }
		want, before := math.Inf(1), slices.Clone(points)
		for j := range points {
			for i := range j {
				want = min(want, distance(i, j))
			}
		}
		i, j, got, err := ClosestPairWith(th, points)
		if err != nil || i >= j || got != want || distance(i, j) != want || !slices.Equal(points, before) {
			t.Fatalf("got %d and %d at %v (error %v), want %v", i, j, got, err, want)
		}
	})
}

func TestClosestPairAtTheLimits(t *testing.T) {
	for _, scale := range []float64{0x1p660, 0x1p-660} {
		if _, _, got, _ := ClosestPair([]Point{{0, 0}, {3 * scale, 4 * scale}, {-9 * scale, 0}}); got != 5*scale {
			t.Errorf("got %v, want %v", got, 5*scale)
		}
	}
	farApart := []Point{{-1.7e308, -1.7e308}, {1.7e308, 1.7e308}, {-1e308, 1.7e308}}
	if i, j, got, _ := ClosestPair(farApart); i != 1 || j != 2 || !math.IsInf(got, 1) {
		t.Errorf("got %d and %d at %v", i, j, got)
	}
	if _, _, _, err := ClosestPair([]Point{{}}); !errors.Is(err, ErrTooFewPoints) {
		t.Errorf("one point: %v", err)
	}
	for _, p := range []Point{{math.NaN(), 0}, {0, math.Inf(-1)}} {
		_, _, _, err := ClosestPair([]Point{{}, {}, p})
		if testkit.WantError(t, err, "point 2"); !errors.Is(err, ErrNotFinite) {
			t.Errorf("%v: %v", p, err)
		}
	}
}
