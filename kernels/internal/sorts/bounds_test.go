package sorts

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/testkit"
)

// adversaries pick pivots as badly as any input could make a sample pick them.
var adversaries = map[string]func([]int64) int64{
	"least":    slices.Min[[]int64],
	"greatest": slices.Max[[]int64],
	"first":    func(s []int64) int64 { return s[0] },
	"none":     nil,
}

var patterns = map[string]func(i, n int) int{
	"random":     func(i, _ int) int { return int(uint64(i+1) * 0x9e3779b97f4a7c15 >> 34) },
	"rising":     func(i, _ int) int { return i },
	"organ pipe": func(i, n int) int { return min(i, n-i) },
	"sawtooth":   func(i, n int) int { return i % (n / 32) },
	"two keys":   func(i, _ int) int { return i & 1 },
}

// eachCase passes a sorter that counts its work, and keys for it.
func eachCase(t *testing.T, n int, test func(t *testing.T, r *sorter[int64], s []int64)) {
	for _, path := range []cpu.Path{cpu.Best(), cpu.Portable} {
		for pattern, key := range patterns {
			for adversary, pivot := range adversaries {
				t.Run(path.String()+"/"+pattern+"/"+adversary, func(t *testing.T) {
					s := make([]int64, n)
					for i := range s {
						s[i] = int64(key(i, n))
					}
					c := &Cutoffs{Path: path, Merge: 8, Quick: 8, Select: 8, Threads: math.MaxInt}
					test(t, &sorter[int64]{
						Cutoffs: c, network: networkSize[int64](path), threads: 1, spy: &spy[int64]{pivot: pivot},
					}, s)
				})
			}
		}
	}
}

func TestQuicksortIsNLogNAgainstAnyPivots(t *testing.T) {
	const log = 15
	eachCase(t, 1<<log, func(t *testing.T, r *sorter[int64], s []int64) {
		want, passes := slices.Sorted(slices.Values(s)), 2.5*log
		if r.spy.pivot == nil {
			// A good pivot halves the distinct keys, however many there are of each.
			passes = 1.1*math.Log2(float64(len(slices.Compact(slices.Clone(want))))) + 3
		}
		if r.sortAnyhow(s); !slices.Equal(s, want) || float64(r.spy.work) > passes*float64(len(s)) {
			t.Errorf("%d passes, want at most %.0f; sorted: %v", r.spy.work/len(s), passes, slices.Equal(s, want))
		}
	})
}

func TestQuickselectIsLinearAgainstAnyPivots(t *testing.T) {
	for _, n := range []int{1 << 11, 1 << 16} {
		eachCase(t, n, func(t *testing.T, r *sorter[int64], s []int64) {
			want, passes := slices.Sorted(slices.Values(s))[n/2], 40
			if r.spy.pivot == nil {
				passes = 4
			}
			if r.quickselect(s, n/2); s[n/2] != want || r.spy.work > passes*n {
				t.Errorf("got %d in %d passes, want %d in at most %d", s[n/2], r.spy.work/n, want, passes)
			}
		})
	}
}

func TestStableFuncUsesRuns(t *testing.T) {
	const n, log = 1 << 12, 12
	for name, test := range map[string]struct {
		key    func(i int) int
		passes float64
	}{
		"rising":          {func(i int) int { return i / 3 }, 1},
		"falling":         {func(i int) int { return -i }, 1},
		"four runs":       {func(i int) int { return i % (n / 4) }, 3.3},
		"two uneven runs": {func(i int) int { return i % (n - 300) * (1 + i/(n-300)*12) }, 2.01},
		"random":          {nil, log + 1},
	} {
		s, comparisons := testkit.Rand(1).Perm(n), 0
		for i := range s {
			if test.key != nil {
				s[i] = test.key(i)
			}
		}
		StableFunc(&Cutoffs{Stable: 8}, s, func(a, b int) int { comparisons++; return a - b })
		if !slices.IsSorted(s) || float64(comparisons) > test.passes*n {
			t.Errorf("%s: %d comparisons", name, comparisons)
		}
	}
}

// paths returns those of this machine that differ in their sorts.
func paths() []cpu.Path { return (cpu.Best() &^ (cpu.ADX | cpu.IFMA)).Subsets() }

// Every length that a network takes, and the partitions and merges above that, with
// the keys that padding could be mistaken for, against an unmapped page.
func testEveryLength[K int32 | int64](t *testing.T, least K) {
	rng := testkit.Rand(1)
	for _, path := range paths() {
		for n := range 600 {
			s := make([]K, n)
			for i := range s {
				s[i] = []K{K(rng.Uint64()), K(rng.Uint64()), least, least - 1}[rng.IntN(2+n%2*2)]
			}
			want, inRuns := slices.Sorted(slices.Values(s)), slices.Clone(s)
			slices.Sort(inRuns[:n/2+rng.IntN(n/2+1)])
			for _, quick := range []int{2, math.MaxInt} {
				for _, s := range [][]K{testkit.Fenced(t, s, n%3 > 0), testkit.Fenced(t, inRuns, n%3 > 0)} {
					Sort(&Cutoffs{Path: path, Merge: 2, Quick: quick, Threads: math.MaxInt}, s)
					if !slices.Equal(s, want) {
						t.Fatalf("%d keys on %v with quicksort from %d: got %v", n, path, quick, s)
					}
				}
			}
		}
	}
}

func TestEveryLength(t *testing.T) {
	testEveryLength[int32](t, math.MinInt32)
	testEveryLength[int64](t, math.MinInt64)
}

func TestMergesOfManyPieces(t *testing.T) {
	const n = 3*piece + 77
	for _, path := range paths() {
		for pattern, key := range patterns {
			s := make([]int32, n)
			for i := range s {
				s[i] = math.MaxInt32 - int32(key(i, n))
			}
			slices.Sort(s[:n/2])
			want := slices.Sorted(slices.Values(s))
			Sort(&Cutoffs{Path: path, Merge: 8, Quick: math.MaxInt, Threads: math.MaxInt}, s)
			if !slices.Equal(s, want) {
				t.Errorf("%s on %v is not sorted", pattern, path)
			}
		}
	}
}

// The networks look at the keys before they sort them: for a NaN among floats, and for integers that cannot be sorted
// as floats. So one such key is put in each place.
func TestOneOddKeyInEachPlace(t *testing.T) {
	rng := testkit.Rand(1)
	for _, path := range paths() {
		c := &Cutoffs{Path: path, Merge: 2, Quick: 2, Threads: math.MaxInt}
		for n := 1; n <= 130; n++ {
			for place := range n + 1 { // the last of which leaves it out
				sortWithOddKey(t, c, n, place, math.NaN(), rng.NormFloat64)
				sortWithOddKey(t, c, n, place, float32(math.NaN()), rng.Float32)
				sortWithOddKey(t, c, n, place, -1, func() int64 { return rng.Int64N(1 << 62) })
			}
		}
	}
}

func sortWithOddKey[E cmp.Ordered](t *testing.T, c *Cutoffs, n, place int, odd E, usual func() E) {
	t.Helper()
	s := make([]E, n)
	for i := range s {
		if s[i] = usual(); i == place {
			s[i] = odd
		}
	}
	want := slices.Sorted(slices.Values(s))
	if Sort(c, s); slices.Compare(s, want) != 0 {
		t.Fatalf("%d keys on %v, with %v at %d: got %v", n, c.Path, odd, place, s)
	}
}
