package sorts

import (
	"cmp"
	"slices"
	"unsafe"
)

// Search is slices.BinarySearch with no branch that depends on the data:
//
//	T(n) = T(n/2) + O(1) = O(log n)
func Search[E cmp.Ordered](c *Cutoffs, s []E, target E) (int, bool) {
	// Comparing strings branches anyway.
	if unsafe.Sizeof(target) > 8 || target != target {
		return slices.BinarySearch(s, target)
	}
	// An element is before the target unless it is at least that, which puts NaN first.
	data, before, n := unsafe.Pointer(unsafe.SliceData(s)), 0, len(s)
	if n < c.Binary {
		for _, x := range s {
			before += one(!(x >= target))
		}
		return before, before < n && s[before] == target
	}
	if n >= c.Prefetch {
		// Both of the next probes are loaded beside this one, so that two steps wait
		// for memory once.
		for ; n >= 16; n -= 3 * (n / 4) {
			quarter := n / 4
			passed := one(!(*at[E](data, before+quarter) >= target)) +
				one(!(*at[E](data, before+2*quarter) >= target)) +
				one(!(*at[E](data, before+3*quarter) >= target))
			before += passed * quarter
		}
	}
	// The answer is from before to before+n.
	for ; n > 1; n -= n >> 1 {
		before += n >> 1 & -one(!(*at[E](data, before+n>>1) >= target))
	}
	before += one(!(s[before] >= target))
	return before, before < len(s) && s[before] == target
}
