package sorts

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

// testGuesses searches slices on which a guess is good, bad or not a number, against
// an unmapped page at either end.
func testGuesses[E cmp.Ordered](t *testing.T, key func(*rand.Rand) E) {
	rng, c := testkit.Rand(1), &Cutoffs{Binary: 1, Prefetch: MinPrefetch}
	for _, n := range []int{MinPrefetch, MinPrefetch + 1, 500, 3*straight + 1} {
		s := make([]E, n)
		for i := range s {
			s[i] = key(rng)
		}
		slices.Sort(s)
		for _, atEnd := range []bool{false, true} {
			s := testkit.Fenced(t, s, atEnd)
			for range 500 {
				for _, target := range []E{key(rng), s[rng.IntN(n)], s[0], s[n-1]} {
					want, there := slices.BinarySearch(s, target)
					if got, found := Search(c, s, target); got != want || found != there {
						t.Fatalf("%v among %d of %T: got %d, %v; want %d, %v",
							target, n, target, got, found, want, there)
					}
				}
			}
		}
	}
}

func TestAWrongGuessCostsOnlyTime(t *testing.T) {
	testGuesses(t, func(rng *rand.Rand) int64 { return int64(rng.Uint64()) })
	testGuesses(t, func(rng *rand.Rand) uint64 { return rng.Uint64() >> rng.IntN(64) })
	testGuesses(t, func(*rand.Rand) int64 { return 7 })
	testGuesses(t, (*rand.Rand).Uint32)
	testGuesses(t, func(rng *rand.Rand) int16 { return int16(rng.Uint32()) })
	testGuesses(t, func(rng *rand.Rand) uint8 { return uint8(rng.Uint32()) })
	testGuesses(t, func(rng *rand.Rand) float32 { return float32(rng.NormFloat64()) })
	testGuesses(t, func(rng *rand.Rand) float64 {
		return []float64{math.NaN(), math.Inf(-1), math.Inf(1), 0, math.Copysign(0, -1), rng.NormFloat64()}[rng.IntN(6)]
	})
}

// The scan takes four elements at a time, and then two and one.
func TestAScanReadsEveryElementAndNoMore(t *testing.T) {
	const longest = 13
	c := &Cutoffs{Binary: longest + 1, Prefetch: MinPrefetch}
	var odd []int
	for n := range longest + 1 {
		s := testkit.Fenced(t, odd, true)
		for target := range 2*n + 1 {
			if got, found := Search(c, s, target); got != target/2 || found != (target%2 == 1) {
				t.Errorf("%d among %v: got %d, %v", target, s, got, found)
			}
		}
		odd = append(odd, 2*n+1)
	}
}
