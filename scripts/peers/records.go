package main

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// These have 24 bytes each.
type (
	numbered[K int64 | float64] struct {
		key        K
		place, tag int64
	}
	named struct {
		key   string
		place int64
	}
)

func recordContests() []contest {
	sizes := []int{1e3, 1e4, 1e5, 1e6, 1e7}
	few := func(rng *rand.Rand, _, _ int) int64 { return rng.Int64N(1000) }
	return []contest{
		{name: "SortStableByKey int64 / slices", sizes: sizes, at: numberedRecords(randomInt64)},
		{name: "SortStableByKey float64 / slices", sizes: sizes, at: numberedRecords(randomFloat64)},
		{name: "SortStableByKey 1,000 keys / slices", sizes: sizes, at: numberedRecords(few)},
		{name: "SortStableByKey string / slices", sizes: sizes[:4], at: namedRecords("")},
		{name: "SortStableByKey long prefix / slices", sizes: sizes[:3], at: namedRecords(strings.Repeat("a", 1000))},
	}
}

func namedRecords(prefix string) func(int) (harness.Experiment, int) {
	return records(
		func(rng *rand.Rand, i, n int) named { return named{prefix + randomString(rng, i, n), int64(i)} },
		func(r named) string { return r.key },
		func(a, b named) int { return cmp.Compare(a.key, b.key) })
}

func numberedRecords[K int64 | float64](key func(rng *rand.Rand, i, n int) K) func(int) (harness.Experiment, int) {
	return records(
		func(rng *rand.Rand, i, n int) numbered[K] { return numbered[K]{key(rng, i, n), int64(i), 0} },
		func(r numbered[K]) K { return r.key },
		func(a, b numbered[K]) int { return cmp.Compare(a.key, b.key) })
}

func records[E comparable, K cmp.Ordered](
	element func(rng *rand.Rand, i, n int) E, key func(E) K, compare func(a, b E) int,
) func(int) (harness.Experiment, int) {
	check := func(in, got []E) error {
		if kernels.SortStableFunc(in, compare); !slices.Equal(in, got) {
			return errors.New("the order differs from that of SortStableFunc")
		}
		return nil
	}
	return versus(keys(element, check),
		inPlace(func(s []E) { slices.SortStableFunc(s, compare) }),
		inPlace(func(s []E) { kernels.SortStableByKey(s, key) }))
}
