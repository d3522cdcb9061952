package suite

import (
	"slices"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestTextbookAlgorithmsAreRightOnEvenAndOddSizes(t *testing.T) {
	for n := 1; n <= 20; n++ {
		matrices := func() product { return matMul64.inputs[0].make(testkit.Rand(1), n) }
		if err := checkMatMul(matrices(), oneStrassenLevel(n)(matrices())); err != nil {
			t.Errorf("Strassen on %d rows: %v", n, err)
		}
		for _, in := range sortInts.inputs {
			for _, sort := range []func([]int64) []int64{insertionSort, oneMergeLevel(n)} {
				keys := in.make(testkit.Rand(1), n)
				if err := sortInts.check(slices.Clone(keys), sort(keys)); err != nil {
					t.Errorf("%d %s keys: %v", n, in.name, err)
				}
			}
		}
	}
}
