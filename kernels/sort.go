package kernels

import (
	"cmp"
	"fmt"
	"slices"
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/sorts"
)

// Sort sorts s in ascending order, NaNs first, as slices.Sort does, in O(n log n)
// at worst. Integers and floats of 32 and 64 bits, named types too, take the vector
// path. So do strings, a few bytes at a time, for which it allocates len(s) of them.
func Sort[S ~[]E, E cmp.Ordered](s S) {
	switch {
	case unsafe.Sizeof(s[0]) > 8 && (len(s) <= 2 || len(s) < activeCutoffs().sorts.Strings): // a few strings
		slices.Sort(s)
	case len(s) != 2:
		sorts.Sort(&activeCutoffs().sorts, []E(s))
	case cmp.Less(s[1], s[0]): // which takes less time than finding the thresholds
		s[0], s[1] = s[1], s[0]
	}
}

// SortWith is [Sort] under the thresholds t.
func SortWith[S ~[]E, E cmp.Ordered](t Thresholds, s S) { sorts.Sort(&t.cutoffs().sorts, []E(s)) }

// SortStableFunc sorts s in the order that cmp gives, and keeps equal elements
// in their order, as slices.SortStableFunc does. It calls cmp from the calling
// goroutine only, and allocates room for at most len(s) elements. If cmp is
// inconsistent or panics, s is left a permutation of what it was.
func SortStableFunc[S ~[]E, E any](s S, cmp func(a, b E) int) { SortStableFuncWith(active(), s, cmp) }

// SortStableFuncWith is [SortStableFunc] under the thresholds t.
func SortStableFuncWith[S ~[]E, E any](t Thresholds, s S, cmp func(a, b E) int) {
	sorts.StableFunc(&t.cutoffs().sorts, []E(s), cmp)
}

// SortStableByKey sorts s by the keys of its elements, and keeps those with equal keys in their order. NaNs come
// first, and the two zeros are equal. It calls key once for each element, in order and before it moves any, from the
// calling goroutine only. It allocates room for at most len(s) elements, and as many keys if those are strings.
func SortStableByKey[S ~[]E, E any, K cmp.Ordered](s S, key func(E) K) {
	SortStableByKeyWith(active(), s, key)
}

// SortStableByKeyWith is [SortStableByKey] under the thresholds t.
func SortStableByKeyWith[S ~[]E, E any, K cmp.Ordered](t Thresholds, s S, key func(E) K) {
	sorts.StableByKey(&t.cutoffs().sorts, []E(s), key)
}

// Select returns the k-th smallest element of s, counting from 0 and with NaNs
// first, in O(n) at worst. It leaves that element at s[k], with none greater before
// it and none less after it. It panics if k is out of range. For strings it may allocate, as [Sort] does.
func Select[S ~[]E, E cmp.Ordered](s S, k int) E {
	// A short slice is sorted, in so little time that two more calls would add a fifth.
	if c := &activeCutoffs().sorts; len(s) < c.Select && uint(k) < uint(len(s)) {
		sorts.Sort(c, []E(s))
		return s[k]
	}
	return SelectWith(active(), s, k)
}

// SelectWith is [Select] under the thresholds t.
func SelectWith[S ~[]E, E cmp.Ordered](t Thresholds, s S, k int) E {
	if k < 0 || k >= len(s) {
		panic(fmt.Sprintf("kernels: Select: k is %d, out of range for %d elements", k, len(s)))
	}
	sorts.Select(&t.cutoffs().sorts, []E(s), k)
	return s[k]
}

// BinarySearch returns the first place in the sorted s at which target is, or would
// be inserted, and whether it is there, as slices.BinarySearch does.
func BinarySearch[S ~[]E, E cmp.Ordered](s S, target E) (int, bool) {
	return sorts.Search(&activeCutoffs().sorts, []E(s), target)
}

// BinarySearchWith is [BinarySearch] under the thresholds t.
func BinarySearchWith[S ~[]E, E cmp.Ordered](t Thresholds, s S, target E) (int, bool) {
	return sorts.Search(&t.cutoffs().sorts, []E(s), target)
}
