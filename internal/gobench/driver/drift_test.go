package driver

import (
	"math"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestWithoutDriftOutlastsANeighborThatComesAndGoes(t *testing.T) {
	rng := testkit.Rand(1)
	want := []float64{0, 0.01, 0.02, 0.5, 0, -0.01, 0.1, 0.03}
	var turns []turn
	slowed := 0.0
	for range 20 {
		for _, arm := range rng.Perm(len(want)) {
			if rng.IntN(12) == 0 {
				slowed = 0.5 - slowed
			}
			turns = append(turns, turn{arm, want[arm] + slowed + 0.003*rng.NormFloat64()})
		}
	}
	got := withoutDrift(turns, len(want))
	for arm := range want {
		if loss := got[arm] - got[0]; math.Abs(loss-want[arm]) > 0.005 {
			t.Errorf("arm %d: got %.4f, want %v", arm, loss, want[arm])
		}
	}
}
