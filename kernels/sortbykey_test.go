package kernels

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/testkit"
)

// checkByKey sorts the places of some keys.
func checkByKey[K cmp.Ordered](t *rapid.T, draw func(*rand.Rand) K) {
	th := drawThresholds(t, 100, "sort.")
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	keys, places := make([]K, rng.IntN(1+rng.IntN(600))), []int{}
	for i := range keys {
		keys[i], places = draw(rng), append(places, i)
	}
	want := slices.Clone(places)
	slices.SortStableFunc(want, func(i, j int) int { return cmp.Compare(keys[i], keys[j]) })
	calls := 0
	SortStableByKeyWith(th, places, func(place int) K {
		calls++
		return keys[place]
	})
	if !slices.Equal(places, want) || calls != len(keys) {
		t.Fatalf("for the keys %v: got %v after %d calls, want %v", keys, places, calls, want)
	}
}

// clustered has keys that differ only in their top bits, their middle ones or their last.
func clustered(rng *rand.Rand) uint64 {
	return rng.Uint64N(4)<<62 | rng.Uint64N(3)<<31 | rng.Uint64N(2)<<15 | rng.Uint64N(3)<<7 | rng.Uint64N(4)
}

func edgyFloat(rng *rand.Rand) float64 {
	edges := []float64{math.NaN(), -math.NaN(), math.Inf(1), math.Inf(-1), 0, math.Copysign(0, -1), 5e-324, -5e-324}
	if rng.IntN(2) == 0 {
		return edges[rng.IntN(len(edges))]
	}
	return math.Float64frombits(clustered(rng))
}

func TestSortStableByKey(t *testing.T) {
	type name string
	for kind, check := range map[string]func(*rapid.T){
		"uint64":  func(t *rapid.T) { checkByKey(t, clustered) },
		"int":     func(t *rapid.T) { checkByKey(t, func(r *rand.Rand) int { return int(clustered(r)) }) },
		"int32":   func(t *rapid.T) { checkByKey(t, func(r *rand.Rand) int32 { return int32(clustered(r)) }) },
		"uint16":  func(t *rapid.T) { checkByKey(t, func(r *rand.Rand) uint16 { return uint16(clustered(r)) }) },
		"int8":    func(t *rapid.T) { checkByKey(t, func(r *rand.Rand) int8 { return int8(r.Uint32()) }) },
		"float64": func(t *rapid.T) { checkByKey(t, edgyFloat) },
		"float32": func(t *rapid.T) { checkByKey(t, func(r *rand.Rand) float32 { return float32(edgyFloat(r)) }) },
		"string": func(t *rapid.T) {
			checkByKey(t, func(r *rand.Rand) (s name) {
				for range r.IntN(4) {
					s += name(strings.Repeat("\x00a\xff"[r.IntN(3):][:1], []int{1, 6, 7, 8, 20}[r.IntN(5)]))
				}
				return s
			})
		},
	} {
		t.Run(kind, rapid.MakeCheck(check))
	}
}

func TestAKeyThatPanicsMovesNothing(t *testing.T) {
	s := []int{3, 2, 1, 0}
	testkit.WantPanic(t, "divide by zero", func() { SortStableByKey(s, func(x int) int { return -6 / x }) })
	testkit.WantEqual(t, "the slice", s, []int{3, 2, 1, 0})
}
