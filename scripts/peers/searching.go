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
			func(s []int64) int64 { slices.Sort(s); return s[len(s)/2] },
			func(s []int64) int64 { return kernels.Select(s, len(s)/2) })},
		{name: "BinarySearch / slices", sizes: []int{1e3, 1e4, 1e5, 3e5, 1e6}, at: searches(randomInt64)},
		{name: "BinarySearch in clusters / slices", sizes: []int{1e5, 1e6}, at: searches(clustered)},
		{name: "ClosestPair / slices.Sort of as many float64", sizes: []int{1e6}, at: closestPairs()},
	}
}

type queries struct{ sorted, targets []int64 }

// clustered gives keys in tight clusters, so that a key says little of its place.
func clustered(rng *rand.Rand, _, _ int) int64 {
	cluster := rng.Int64N(1000)
	return int64(uint64(cluster*cluster)*0x9e3779b97f4a7c15)&^(1<<32-1) + rng.Int64N(1<<32)
}

func searches(key func(rng *rand.Rand, i, n int) int64) func(int) (harness.Experiment, int) {
	const batch = 1000
	refill := func(rng *rand.Rand, q queries) {
		for i := range q.targets {
			q.targets[i] = key(rng, i, batch)
		}
	}
	peer := func(q queries) (sum int) {
		for _, target := range q.targets {
			at, _ := slices.BinarySearch(q.sorted, target)
			sum += at
		}
		return sum
	}
	at := versus(harness.Workload[queries, int]{
		Input: func(rng *rand.Rand, n int) queries {
			q := queries{keys[int64, int](key, nil).Input(rng, n), make([]int64, batch)}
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
	})
	return func(size int) (harness.Experiment, int) {
		e, _ := at(size)
		return e, batch
	}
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
