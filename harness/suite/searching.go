package suite

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crossover/crossover/kernels"
)

var selectInts = kernel[[]int64, *int64]{
	name: "Select", unit: "elements", benchSizes: []int{50, 1000, 30000},
	inputs: sortInts.inputs, bytes: sortInts.bytes,
	call: func(t kernels.Thresholds) func([]int64) *int64 {
		return func(s []int64) *int64 {
			kernels.SelectWith(t, s, len(s)/2)
			return &s[len(s)/2]
		}
	},
	check: func(in []int64, got *int64) error {
		slices.Sort(in)
		if *got != in[len(in)/2] {
			return errors.New("the median differs from that by package slices")
		}
		return nil
	},
}

// queries is a sorted slice, a batch of targets, and room for their places.
type queries struct {
	sorted  []int64
	targets []int64
	places  []int
}

// randomQueries has the gaps of random keys. Even ones would flatter a guess.
func randomQueries(rng *rand.Rand, n int) queries {
	const batch, meanGap = 64, 1000
	q := queries{make([]int64, n), make([]int64, batch), make([]int, batch)}
	var key int64
	for i := range q.sorted {
		key += 1 + int64(meanGap*rng.ExpFloat64())
		q.sorted[i] = key
	}
	newTargets(rng, q)
	return q
}

func newTargets(rng *rand.Rand, q queries) {
	for i := range q.targets {
		q.targets[i] = rng.Int64N(q.sorted[len(q.sorted)-1] + 1)
	}
}

var searchInts = kernel[queries, []int]{
	name: "BinarySearch", unit: "elements", benchSizes: []int{8, 1000, 200000},
	inputs: []input[queries]{{"random", randomQueries, newTargets}},
	bytes:  sortInts.bytes,
	call: func(t kernels.Thresholds) func(queries) []int {
		return func(q queries) []int {
			for i, target := range q.targets {
				q.places[i], _ = kernels.BinarySearchWith(t, q.sorted, target)
			}
			return q.places
		}
	},
	check: func(q queries, got []int) error {
		for i, target := range q.targets {
			if want, _ := slices.BinarySearch(q.sorted, target); got[i] != want {
				return errors.New("a place differs from that by package slices")
			}
		}
		return nil
	},
}

var closestPair = kernel[[]kernels.Point, float64]{
	name: "ClosestPair", unit: "points", benchSizes: []int{20, 2000}, largest: 30000,
	inputs: []input[[]kernels.Point]{refilled("random",
		func(n int) []kernels.Point { return make([]kernels.Point, max(n, 2)) },
		func(rng *rand.Rand, points []kernels.Point) {
			for i := range points {
				points[i] = kernels.Point{X: rng.Float64(), Y: rng.Float64()}
			}
		})},
	bytes: func(n float64) float64 { return 24 * n },
	call: func(t kernels.Thresholds) func([]kernels.Point) float64 {
		return func(points []kernels.Point) float64 {
			_, _, distance, _ := kernels.ClosestPairWith(t, points) // a failure gives 0, which fails the check
			return distance
		}
	},
	check: checkClosestPair,
}

// checkClosestPair sweeps a line across the points, which is fast on random ones.
func checkClosestPair(points []kernels.Point, got float64) error {
	slices.SortFunc(points, func(p, q kernels.Point) int { return cmp.Compare(p.X, q.X) })
	want := math.Inf(1)
	for i, p := range points {
		for j := i + 1; j < len(points) && points[j].X-p.X < want; j++ {
			want = min(want, math.Hypot(p.X-points[j].X, p.Y-points[j].Y))
		}
	}
	if got != want {
		return errors.New("the distance differs from that by a sweep")
	}
	return nil
}
