package poly

import (
	"testing"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/modular"
	"github.com/crossover/crossover/kernels/internal/ntt"
)

// With AVX2, a transform of short residues is twice as fast as one of doubles. Two segments in a double then gain
// nothing, and packing them is a loss.
func TestOperandsArePackedOnlyWhereThatGains(t *testing.T) {
	m := multiplier{Cutoffs: &Cutoffs{Path: cpu.AVX2, Narrow: 330, Pack: 50}, mod: modular.New(3)}
	if !cpu.Best().Has(m.Path) || ntt.ShortSpeed(m.Path, 4000) != 2 {
		t.Skip("this processor or build has no transform of short residues")
	}
	for _, test := range []struct {
		name             string
		length, segments int
	}{
		{"below the threshold", 40, 1},
		{"for the schoolbook method", 240, 3},
		{"for a transform", 2000, 1},
		{"for a long transform", 200000, 1},
	} {
		t.Run(test.name, func(t *testing.T) {
			n := test.length
			if got := n / m.segmentLength(n, n, narrowWidth(m.mod, n, n)); got != test.segments {
				t.Errorf("%d coefficients are cut into %d segments, want %d", n, got, test.segments)
			}
		})
	}
}
