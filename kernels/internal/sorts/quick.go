package sorts

import (
	"cmp"
	"math/bits"

	"github.com/crossover/crossover/kernels/internal/parallel"
)

// A sorter is the state of one call, on keys or on strings.
type sorter[E cmp.Ordered] struct {
	*Cutoffs
	network int // the most keys that a sorting network takes; 0 if there is none
	threads int
	grain   int     // the fewest keys to share among threads
	spy     *spy[E] // nil but in tests
}

// A spy counts the work of a call, and may play the adversary by picking pivots.
type spy[E any] struct {
	work  int // elements passed over
	pivot func(s []E) E
}

func (r *sorter[E]) count(elements int) {
	if r.spy != nil {
		r.spy.work += elements
	}
}

// A floor is a value that no element of a part is below, if one is known.
type floor[E any] struct {
	value E
	known bool
}

func (r *sorter[E]) sortAnyhow(s []E) {
	if r.threads > 1 {
		r.grain = max(len(s)/(16*r.threads), 1<<10)
	}
	r.quicksort(s, floor[E]{}, bits.Len(uint(len(s))))
}

// quicksort splits s round a pivot, and sorts each part:
//
//	T(n) = 2T(n/2) + O(n) = O(n log n)
//
// If the pivot is the floor, its equals are split off and are done, so many equal
// keys take a pass or two. After too many uneven splits, mergesort takes over.
func (r *sorter[E]) quicksort(s []E, least floor[E], chances int) {
	for len(s) >= r.Quick && len(s) >= r.Merge && len(s) > r.network && chances > 0 {
		pivot := r.pivot(s, len(s)/2)
		equals := least.known && pivot == least.value
		below := r.partition(s, pivot, equals)
		left, right := s[:below], s[below:]
		if len(right) > len(s)-len(s)/8-1 || !equals && len(left) > len(s)-len(s)/8-1 {
			chances--
		}
		switch {
		case equals:
		case r.threads > 1 && len(s) >= r.grain:
			r.sortBoth([2][]E{left, right}, [2]floor[E]{least, {pivot, true}}, chances)
			return
		default:
			r.quicksort(left, least, chances)
		}
		s, least = right, floor[E]{pivot, true}
	}
	if len(s) <= r.network && len(s) >= r.Merge { // as mergesort would, two calls further down
		sortByNetwork(r.Path, s, s)
		return
	}
	r.mergesort(s)
}

// sortBoth takes a copy of r, so that only calls with threads allocate.
func (r sorter[E]) sortBoth(parts [2][]E, floors [2]floor[E], chances int) {
	parallel.For(2, 2, func(i int) { r.quicksort(parts[i], floors[i], chances) })
}

// pivot returns an element of about that rank, from a sample.
func (r *sorter[E]) pivot(s []E, rank int) E {
	if r.spy != nil && r.spy.pivot != nil {
		return r.spy.pivot(s)
	}
	if len(s) >= 2048 {
		return r.sampled(s, rank)
	}
	// The median of three medians of three.
	step, last := (len(s)-1)/8, len(s)-1
	return median(
		median(s[0], s[3*step], s[last-2*step]),
		median(s[step], s[last/2], s[last-step]),
		median(s[2*step], s[last-3*step], s[last]))
}

func median[E cmp.Ordered](a, b, c E) E { return max(min(a, b), min(max(a, b), c)) }

// sampled takes one element from a scattered place in each of some strides, so
// that no period in the data matches it.
func (r *sorter[E]) sampled(s []E, rank int) E {
	var sample [32]E
	stride, scatter := len(s)/len(sample), uint64(len(s))
	for i := range sample {
		scatter = scatter*0x9e3779b97f4a7c15 + 1
		within, _ := bits.Mul64(scatter, uint64(stride))
		sample[i] = s[i*stride+int(within)]
	}
	r.sortLeaf(sample[:], sample[:])
	return sample[min(rank/stride, len(sample)-1)]
}

// partition moves the elements below the pivot to the front, and its equals too if
// asked to, and returns their number.
func (r *sorter[E]) partition(s []E, pivot E, equals bool) int {
	r.count(len(s))
	if r.network > 0 && len(s) > r.network/2 {
		return partitionVector(r.Path, s, pivot, equals)
	}
	// Lomuto's scheme, swapping always so that it need not branch.
	below := 0
	if equals {
		for i, x := range s {
			s[i], s[below] = s[below], x
			below += one(x <= pivot)
		}
		return below
	}
	for i, x := range s {
		s[i], s[below] = s[below], x
		below += one(x < pivot)
	}
	return below
}
