package search

import (
	"cmp"
	"math"
	"slices"
)

// Grid returns up to n integers from lo to hi in ascending order, evenly spaced
// on a logarithmic scale. If the range holds no more than n, it returns them all.
func Grid[I ~int](lo, hi I, n int) []I {
	// Shifting a range that starts below 1 gives it logarithms.
	shift := max(1-float64(lo), 0)
	grid := []I{lo}
	for last := lo; last < hi && len(grid) < n; grid = append(grid, last) {
		from, to := float64(last)+shift, float64(hi)+shift
		next := math.Round(from*math.Pow(to/from, 1/float64(n-len(grid)))) - shift
		if next >= float64(hi) {
			last = hi
		} else {
			last = max(I(next), last+1)
		}
	}
	return grid
}

// insert adds x to a sorted set.
func insert[E cmp.Ordered](set []E, x E) []E {
	i, found := slices.BinarySearch(set, x)
	if found {
		return set
	}
	return slices.Insert(set, i, x)
}
