package kernels

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/testkit"
)

// branches returns strings that leave one stem at any depth, or end on it.
func branches(rng *rand.Rand, n int) []string {
	stem := strings.Repeat([]string{"\x00", "a", "ab\xff"}[rng.IntN(3)], rng.IntN(1+rng.IntN(1500)))
	shared := []int{0, rng.IntN(len(stem) + 1), len(stem)}[rng.IntN(3)]
	s := make([]string, n)
	for i := range s {
		s[i] = stem[:shared+rng.IntN(len(stem)-shared+1)]
		for range rng.IntN(10) {
			s[i] += "\x00a\xff"[rng.IntN(3):][:1]
		}
	}
	return s
}

func TestStringsWithLongSharedStarts(t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		th, s := drawThresholds(t, 30, "sort."), branches(rng, rng.IntN(400))
		places := rng.Perm(len(s))
		want := slices.Clone(places)
		slices.SortStableFunc(want, func(i, j int) int { return strings.Compare(s[i], s[j]) })
		if SortStableByKeyWith(th, places, func(i int) string { return s[i] }); !slices.Equal(places, want) {
			t.Fatalf("by key: got %v, want %v", places, want)
		}
		sorted := slices.Sorted(slices.Values(s))
		if SortWith(th, s); !slices.Equal(s, sorted) {
			t.Fatalf("got %q, want %q", s, sorted)
		}
	})
}

// The stretches in which a shared start is sought grow eightfold, and would pass what an int of 32 bits holds.
func TestSortOfStringsWithAVeryLongSharedStart(t *testing.T) {
	if bits.UintSize > 32 {
		t.Skip("an int of 64 bits holds any length")
	}
	long := strings.Repeat("a", 310_000_000)
	s := []string{long[:len(long)-1], long, long[:len(long)-2]}
	SortWith(with(with(Thresholds{}, "sort.strings", 0), "sort.merge", 0), s)
	shortBy := []int{len(long) - len(s[0]), len(long) - len(s[1]), len(long) - len(s[2])}
	testkit.WantEqual(t, "the bytes that each lacks", shortBy, []int{2, 1, 0})
}
