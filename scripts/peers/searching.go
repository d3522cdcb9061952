package main

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

func searchContests() []contest {
	medians := keys(randomInt64, func(in []int64, got int64) error {
		if slices.Sort(in); got != in[len(in)/2] {
			return errors.New("not the median")
		}
		return nil
	})
	return []contest{
		{name: "Select / slices.Sort", sizes: []int{1e3, 1e6}, at: versus(medians,
			func(s []int64) int64 { slices.Sort(s); return s[len(s)/2] }, func(s []int64) int64 { return kernels.Select(s, len(s)/2) })},
		{name: "BinarySearch / slices", sizes: []int{1e3, 1e4, 1e5, 3e5, 1e6}, at: searches},
		{name: "ClosestPair / slices.Sort of as many float64", sizes: []int{1e6}, at: closestPairs()},
	}
}

type queries struct{ sorted, targets []int64 }

func searches(size int) (harness.Experiment, int) {
	const batch = 1000
	refill := func(rng *rand.Rand, q queries) {
		for i := range q.targets {
			q.targets[i] = int64(rng.Uint64())
		}
	}
	peer := func(q queries) (sum int) {
		for _, target := range q.targets {
			at, _ := slices.BinarySearch(q.sorted, target)
			sum += at
		}
		return sum
	}
	e, _ := versus(harness.Workload[queries, int]{
		Input: func(rng *rand.Rand, n int) queries {
			q := queries{keys[int64, int](randomInt64, nil).Input(rng, n), make([]int64, batch)}
			slices.Sort(q.sorted)
			refill(rng, q)
			return q
		},
		Refill: refill,
		Check: func(q queries, got int) error {
			if got != peer(q) {
				return errors.New("the places differ from those of slices.BinarySearch")
			}
			return nil
		},
	}, peer, func(q queries) (sum int) {
		for _, target := range q.targets {
			at, _ := kernels.BinarySearch(q.sorted, target)
			sum += at
		}
		return sum
	})(size)
	return e, batch
}

type cloud struct {
	points  []kernels.Point
	numbers []float64
}

func closestPairs() func(int) (harness.Experiment, int) {
	refill := func(rng *rand.Rand, c cloud) {
		for i := range c.points {
			c.points[i], c.numbers[i] = kernels.Point{X: rng.Float64(), Y: rng.Float64()}, rng.Float64()
		}
	}
	return versus(harness.Workload[cloud, float64]{
		Input: func(rng *rand.Rand, n int) cloud {
			c := cloud{make([]kernels.Point, n), make([]float64, n)}
			refill(rng, c)
			return c
		},
		Refill: refill,
	}, func(c cloud) float64 { slices.Sort(c.numbers); return c.numbers[0] }, func(c cloud) float64 {
		_, _, distance, _ := kernels.ClosestPair(c.points)
		return distance
	})
}
