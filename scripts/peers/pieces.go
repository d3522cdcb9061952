package main

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// A vectorKey is a type that the vector sorts in C are built for.
type vectorKey interface{ int64 | int32 | float64 }

// vectorContests returns those against the vector sorts in C, for one type of key.
func vectorContests[E vectorKey](kind string, key func(rng *rand.Rand, i, n int) E) []contest {
	sizes := []int{16, 20, 32, 50, 70, 100, 300, 1e3, 3e3, 1e4, 1e5, 1e6, 1e7}
	sortEach := func(s []E, n int) {
		for piece := range slices.Chunk(s, n) {
			kernels.Sort(piece)
		}
	}
	selectEach := func(s []E, n int) {
		for piece := range slices.Chunk(s, n) {
			kernels.Select(piece, n/2)
		}
	}
	sameMedian := func(want, got []E) bool { return want[len(want)/2] == got[len(got)/2] }
	all := []contest{
		{name: "Sort " + kind + " / vqsort", sizes: sizes, at: inPieces(key, vqsort, sortEach, slices.Equal)},
	}
	if !hasSimdSort() {
		return all
	}
	return append(all,
		contest{
			name: "Sort " + kind + " / x86-simd-sort", sizes: sizes,
			at: inPieces(key, simdSort, sortEach, slices.Equal),
		},
		contest{
			name: "Select " + kind + " / x86-simd-sort", sizes: []int{20, 100, 1e3, 1e6},
			at: inPieces(key, simdMedian, selectEach, sameMedian),
		})
}

// inPieces is contest.at for functions that work on each piece of n keys in a slice. Short pieces come many to a
// call, so that a peer does not pay for cgo.
func inPieces[E vectorKey](
	key func(rng *rand.Rand, i, n int) E, peer, ours func(s []E, n int), agree func(sorted, got []E) bool,
) func(int) (harness.Experiment, int) {
	const leastKeys = 4000
	return func(n int) (harness.Experiment, int) {
		count := max(leastKeys/n, 1)
		check := func(in, got []E) error {
			for at := 0; at < len(in); at += n {
				if slices.Sort(in[at : at+n]); !agree(in[at:at+n], got[at:at+n]) {
					return errors.New("the answer differs from that of slices.Sort")
				}
			}
			return nil
		}
		e, _ := versus(keys(key, check),
			inPlace(func(s []E) { peer(s, n) }), inPlace(func(s []E) { ours(s, n) }))(count * n)
		return e, count
	}
}
