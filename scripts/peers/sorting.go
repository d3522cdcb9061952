package main

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// patterns gives element i of n.
var patterns = []struct {
	name string
	key  func(rng *rand.Rand, i, n int) int64
}{
	{"random", randomInt64},
	{"sorted", func(_ *rand.Rand, i, _ int) int64 { return int64(i) }},
	{"reversed", func(_ *rand.Rand, i, n int) int64 { return int64(n - i) }},
	{"few keys", func(rng *rand.Rand, _, _ int) int64 { return rng.Int64N(4) }},
	{"sawtooth", func(_ *rand.Rand, i, n int) int64 { return int64(i % (1 + int(math.Sqrt(float64(n))))) }},
	{"organ pipe", func(_ *rand.Rand, i, n int) int64 { return int64(min(i, n-1-i)) }},
}

func randomInt64(rng *rand.Rand, _, _ int) int64     { return int64(rng.Uint64()) }
func randomInt32(rng *rand.Rand, _, _ int) int32     { return int32(rng.Uint32()) }
func randomFloat64(rng *rand.Rand, _, _ int) float64 { return 2*rng.Float64() - 1 }
func randomFloat32(rng *rand.Rand, _, _ int) float32 { return 2*rng.Float32() - 1 }
func randomString(rng *rand.Rand, _, _ int) string   { return strconv.Itoa(rng.Int()) }

func sortContests() []contest {
	sizes := []int{1e3, 3e3, 1e4, 1e5, 1e6, 1e7}
	active, _ := kernels.Active()
	serial, _ := active.With("sort.threads", kernels.Never)
	merging, _ := active.With("sort.quick", kernels.Never)
	all := []contest{
		{name: "Sort int64 / slices", sizes: sizes, at: sorting(randomInt64, slices.Sort, kernels.Sort)},
		{name: "Sort float64 / slices", sizes: sizes, at: sorting(randomFloat64, slices.Sort, kernels.Sort)},
		{name: "Sort int32 / slices", sizes: sizes, at: sorting(randomInt32, slices.Sort, kernels.Sort)},
		{name: "Sort float32 / slices", sizes: sizes, at: sorting(randomFloat32, slices.Sort, kernels.Sort)},
		{
			name:  "Sort strings / slices",
			sizes: []int{5, 20, 100, 1e3, 1e4, 1e5, 1e6},
			at:    sorting(randomString, slices.Sort, kernels.Sort),
		},
		{
			name:  "Sort int64 / its mergesort",
			sizes: append([]int{200}, sizes[:5]...),
			at:    sorting(randomInt64, func(s []int64) { kernels.SortWith(merging, s) }, kernels.Sort),
		},
		{
			name:    "Sort on two threads / on one",
			sizes:   []int{1e7},
			threads: 2,
			at:      sorting(randomInt64, func(s []int64) { kernels.SortWith(serial, s) }, kernels.Sort),
		},
		{name: "SortStableFunc / slices", sizes: sizes[:5], at: sorting(randomInt64,
			func(s []int64) { slices.SortStableFunc(s, cmp.Compare) },
			func(s []int64) { kernels.SortStableFunc(s, cmp.Compare) })},
	}
	all = slices.Concat(all, vectorContests("int64", randomInt64), vectorContests("float64", randomFloat64),
		vectorContests("int32", randomInt32))
	for _, p := range patterns {
		all = append(all, contest{
			name:  "Sort pattern " + p.name + " / slices",
			sizes: []int{2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 50, 200, 1e4, 1e6},
			at:    sorting(p.key, slices.Sort, kernels.Sort),
		})
	}
	return all
}

// keys returns the workload whose element i of n is key(rng, i, n), fresh for
// every call.
func keys[E, Out any](key func(rng *rand.Rand, i, n int) E, check func([]E, Out) error) harness.Workload[[]E, Out] {
	refill := func(rng *rand.Rand, s []E) {
		for i := range s {
			s[i] = key(rng, i, len(s))
		}
	}
	return harness.Workload[[]E, Out]{
		Input: func(rng *rand.Rand, n int) []E {
			s := make([]E, n)
			refill(rng, s)
			return s
		},
		Refill: refill, Check: check,
	}
}

func inPlace[E any](sort func([]E)) func([]E) []E {
	return func(s []E) []E {
		sort(s)
		return s
	}
}

func sorting[E cmp.Ordered](
	key func(rng *rand.Rand, i, n int) E, peer, ours func([]E),
) func(int) (harness.Experiment, int) {
	return versus(keys(key, func(in, got []E) error {
		if slices.Sort(in); !slices.Equal(in, got) {
			return errors.New("the order differs from that of slices.Sort")
		}
		return nil
	}), inPlace(peer), inPlace(ours))
}
