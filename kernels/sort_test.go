package kernels

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/testkit"
)

// patterns gives the rank of element i of n, in the ways that sorts treat specially.
var patterns = []func(rng *rand.Rand, i, n, period int) int{
	func(rng *rand.Rand, _, n, _ int) int { return rng.IntN(n) },
	func(rng *rand.Rand, _, n, _ int) int { return rng.IntN(min(n, 4)) },
	func(_ *rand.Rand, i, _, _ int) int { return i },
	func(_ *rand.Rand, i, n, _ int) int { return (n - 1 - i) / 2 },
	func(_ *rand.Rand, i, n, _ int) int { return n - 1 - i },
	func(_ *rand.Rand, i, _, period int) int { return i % period },
	func(_ *rand.Rand, i, n, period int) int { return (n - 1 - i) % period },
	func(_ *rand.Rand, i, n, _ int) int { return min(i, n-1-i) },
	func(rng *rand.Rand, i, n, _ int) int { return []int{i, rng.IntN(n)}[rng.IntN(20)/19] },
	func(rng *rand.Rand, i, n, period int) int { return []int{i, rng.IntN(n)}[min(i/period, 1)] }, // a run, then noise
}

func ranksOf(rng *rand.Rand, pattern, n int) []int {
	ranks, period := make([]int, n), 1+rng.IntN(n+1)
	for i := range ranks {
		ranks[i] = patterns[pattern](rng, i, n, period)
	}
	return ranks
}

// drawRanks draws up to most numbers in one of the patterns.
func drawRanks(t *rapid.T, rng *rand.Rand, most int) []int {
	n := rapid.OneOf(rapid.IntRange(0, 70), rapid.IntRange(0, most), rapid.IntRange(most/2, most)).Draw(t, "length")
	return ranksOf(rng, rng.IntN(len(patterns)), n)
}

func TestEveryPatternAtEveryLengthUnderTheDefaults(t *testing.T) {
	rng := testkit.Rand(1)
	for _, th := range []Thresholds{{}, onPath(cpu.Portable)} {
		for pattern := range patterns {
			for n := 1; n < 1500; n += 1 + n/40 {
				s := ranksOf(rng, pattern, n)
				stable := slices.Clone(s)
				selected := slices.Clone(s)
				want := slices.Sorted(slices.Values(s))
				k := rng.IntN(n)
				SortWith(th, s)
				SortStableFuncWith(th, stable, cmp.Compare)
				if !slices.Equal(s, want) || !slices.Equal(stable, want) || SelectWith(th, selected, k) != want[k] {
					t.Fatalf("pattern %d of length %d", pattern, n)
				}
			}
		}
	}
}

// drawKeys draws keys in a pattern, from random values and the special ones.
func drawKeys[E cmp.Ordered](t *rapid.T, rng *rand.Rand, random func(*rand.Rand) E, special []E) []E {
	ranks := drawRanks(t, rng, 3000)
	values := make([]E, len(ranks))
	share := rapid.SampledFrom([]float64{0, 0.02, 0.7}).Draw(t, "share of special values")
	for i := range values {
		if values[i] = random(rng); rng.Float64() < share {
			values[i] = special[rng.IntN(len(special))]
		}
	}
	slices.Sort(values)
	keys := make([]E, len(ranks))
	for i, rank := range ranks {
		keys[i] = values[rank]
	}
	if _, isString := any(keys).([]string); isString {
		return keys
	}
	return testkit.Fenced(t, keys, rapid.Bool().Draw(t, "fence at end"))
}

// exactly tells apart what == does not: the two zeros, and NaNs.
func exactly[E cmp.Ordered](s []E) map[[2]E]int {
	counts := map[[2]E]int{}
	for _, x := range s {
		var key [2]E
		switch f := any(x).(type) {
		case float64:
			bits := math.Float64bits(f)
			key = any([2]float64{float64(bits >> 32), float64(uint32(bits))}).([2]E)
		case float32:
			bits := math.Float32bits(f)
			key = any([2]float32{float32(bits >> 16), float32(uint16(bits))}).([2]E)
		default:
			key[0] = x
		}
		counts[key]++
	}
	return counts
}

func wantPermutation[E cmp.Ordered](t *rapid.T, got, of []E) {
	t.Helper()
	counts := exactly(got)
	for key, want := range exactly(of) {
		if counts[key] != want {
			t.Fatalf("%v occurs %d times, want %d", key, counts[key], want)
		}
	}
}

func testOrdered[E cmp.Ordered](random func(*rand.Rand) E, special ...E) func(*testing.T) {
	return func(t *testing.T) {
		testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
			th := drawThresholds(t, rapid.SampledFrom([]int{20, 300}).Draw(t, "limit"), "sort", "se")
			s := drawKeys(t, rng, random, special)
			want, selected := slices.Sorted(slices.Values(s)), slices.Clone(s)
			SortWith(th, s)
			if slices.Compare(s, want) != 0 {
				t.Fatalf("got  %v\nwant %v", s, want)
			}
			wantPermutation(t, s, want)

			for _, target := range slices.Concat(special, selected[:min(len(s), 20)], []E{random(rng)}) {
				wantAt, wantFound := slices.BinarySearch(s, target)
				if at, found := BinarySearchWith(th, s, target); at != wantAt || found != wantFound {
					t.Fatalf("search for %v: got %d, %v, want %d, %v", target, at, found, wantAt, wantFound)
				}
			}

			pair := slices.Clone(selected[:min(len(s), 2)])
			if Sort(pair); !slices.IsSorted(pair) {
				t.Fatalf("%v is not sorted", pair)
			}

			if len(s) == 0 {
				return
			}
			k := rapid.IntRange(0, len(s)-1).Draw(t, "k")
			copy(s, selected)
			got := SelectWith(th, s, k)
			for i, x := range s {
				if cmp.Compare(got, want[k]) != 0 || i <= k && cmp.Less(got, x) || i >= k && cmp.Less(x, got) {
					t.Fatalf("rank %d is %v, want %v; element %d is %v", k, got, want[k], i, x)
				}
			}
			wantPermutation(t, s, want)
		})
	}
}

type celsius int64

func TestOrderedKernelsMatchSlices(t *testing.T) {
	nan, inf, negativeZero := math.NaN(), math.Inf(1), math.Copysign(0, -1)
	t.Run("int64", testOrdered(func(r *rand.Rand) int64 { return int64(r.Uint64()) },
		math.MinInt64, math.MaxInt64, 0, -1))
	t.Run("uint64", testOrdered((*rand.Rand).Uint64, 0, math.MaxUint64, 1<<63, 1<<63-1))
	t.Run("int32", testOrdered(func(r *rand.Rand) int32 { return int32(r.Uint32()) },
		math.MinInt32, math.MaxInt32, 0, -1))
	t.Run("uint32", testOrdered((*rand.Rand).Uint32, 0, math.MaxUint32, 1<<31))
	t.Run("int", testOrdered(func(r *rand.Rand) int { return int(r.Uint()) }, math.MinInt, math.MaxInt))
	t.Run("int16", testOrdered(func(r *rand.Rand) int16 { return int16(r.Uint32()) }, math.MinInt16, math.MaxInt16))
	t.Run("uint8", testOrdered(func(r *rand.Rand) uint8 { return uint8(r.Uint32()) }, 0, math.MaxUint8))
	t.Run("named", testOrdered(func(r *rand.Rand) celsius { return celsius(r.Uint64()) }, math.MaxInt64))
	t.Run("float64", testOrdered((*rand.Rand).NormFloat64,
		nan, math.Copysign(nan, -1), inf, -inf, 0, negativeZero, 5e-324))
	t.Run("float32", testOrdered(func(r *rand.Rand) float32 { return float32(r.NormFloat64()) },
		float32(nan), math.Float32frombits(0xffc00001), float32(inf), float32(-inf), 0, float32(negativeZero)))
	t.Run("string", testOrdered(func(r *rand.Rand) string { return strconv.Itoa(r.IntN(1e6)) },
		"", "\xff", "a\x00", "a"))
}

// Long slices take several calls of the assembly for a pass, and several threads.
func TestSortAndSelectOfLongSlices(t *testing.T) {
	rng, floats := testkit.Rand(1), make([]float32, 300001)
	for i := range floats {
		floats[i] = float32(rng.NormFloat64())
	}
	ints, sorted := rng.Perm(len(floats)), slices.Sorted(slices.Values(floats))
	for i, path := range cpu.Best().Subsets() {
		th, s, n := with(onPath(path), "sort.threads", []int{0, Never}[i%2]), slices.Clone(floats), slices.Clone(ints)
		SortWith(th, s)
		if !slices.Equal(s, sorted) || SelectWith(th, n, 1234) != 1234 {
			t.Errorf("wrong on %v", path)
		}
	}
	testkit.WantPanic(t, "k is 3, out of range for 3 elements", func() { Select([]int{1, 2, 3}, 3) })
	s := make([]float32, len(floats))
	testkit.WantNoAllocs(t, "Sort", func() { Sort(s[:copy(s, floats)]) })
}

type record struct{ key, place int }

func byKey(a, b record) int { return cmp.Compare(a.key, b.key) }

func drawRecords(t *rapid.T, rng *rand.Rand) []record {
	var records []record
	for place, key := range drawRanks(t, rng, 1000) {
		records = append(records, record{key, place})
	}
	return records
}

func TestSortStableFuncMatchesSlices(t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		th, s := drawThresholds(t, 40, "sort"), drawRecords(t, rng)
		want := slices.SortedStableFunc(slices.Values(s), byKey)
		if SortStableFuncWith(th, s, byKey); !slices.Equal(s, want) {
			t.Fatalf("got  %v\nwant %v", s, want)
		}
	})
}

func TestSortStableFuncKeepsEveryElementUnderABadComparison(t *testing.T) {
	testkit.Check(t, func(t *rapid.T, rng *rand.Rand) {
		th, s := drawThresholds(t, 40, "sort"), drawRecords(t, rng)
		want, untilPanic, lies := slices.Clone(s), rng.IntN(20*len(s)+1), rapid.Float64Range(0, 1).Draw(t, "lies")
		func() {
			defer func() {
				if r := recover(); r != nil && r != "comparison" {
					panic(r)
				}
			}()
			SortStableFuncWith(th, s, func(a, b record) int {
				if untilPanic--; untilPanic < 0 {
					panic("comparison")
				}
				if rng.Float64() < lies {
					return rng.IntN(3) - 1
				}
				return byKey(a, b)
			})
		}()
		if slices.SortFunc(s, func(a, b record) int { return a.place - b.place }); !slices.Equal(s, want) {
			t.Fatalf("left with %v", s)
		}
	})
}
