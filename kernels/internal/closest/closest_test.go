package closest

import (
	"math"
	"testing"

	"github.com/crossover/crossover/kernels/internal/sorts"
)

func TestCrowdedPointsTakeNLogN(t *testing.T) {
	const side, log = 128, 14
	for name, test := range map[string]struct {
		point    func(i float64) Point
		distance float64
	}{
		"an upright line": {func(i float64) Point { return Point{5, math.Mod(i*4099, side*side)} }, 1},
		"a level line":    {func(i float64) Point { return Point{i, 5} }, 1},
		"two close lines": {func(i float64) Point { return Point{math.Mod(i, 2) * 1e-9, -i} }, 1},
		"a grid":          {func(i float64) Point { return Point{math.Mod(i, side), math.Floor(i / side)} }, 1},
		"one point":       {func(float64) Point { return Point{1, 1} }, 0},
		"closing in": {
			func(i float64) Point { return Point{0, math.Log(i + 1)} },
			math.Log(side*side) - math.Log(side*side-1),
		},
	} {
		points := make([]Point, side*side)
		for i := range points {
			points[i] = test.point(float64(i))
		}
		s := search{distance: math.Inf(1), cutoffs: Cutoffs{Divide: 4, Split: 4}}
		s.run(&sorts.Cutoffs{Merge: 8, Quick: 8, Stable: 8, Threads: math.MaxInt}, points)
		if math.Abs(s.distance-test.distance) > 1e-12 || s.examined > len(points)*log {
			t.Errorf("%s: distance %v after %d pairs", name, s.distance, s.examined)
		}
	}
}
