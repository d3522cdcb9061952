package main

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

func sortContests() []contest {
	sizes := []int{1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6}
	random := func(rng *rand.Rand, _, _ int) int64 { return int64(rng.Uint64()) }
	return []contest{
		{name: "Sort int64 / slices", sizes: sizes, at: sorting(random, slices.Sort[[]int64], kernels.Sort[[]int64])},
	}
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

func sorting[E cmp.Ordered](key func(rng *rand.Rand, i, n int) E, peer, ours func([]E)) func(int) (harness.Experiment, int) {
	return versus(keys(key, func(in, got []E) error {
		if slices.Sort(in); !slices.Equal(in, got) {
			return errors.New("the order differs from that of slices.Sort")
		}
		return nil
	}), inPlace(peer), inPlace(ours))
}
