package kernels

import (
	"cmp"

	"github.com/crossover/crossover/kernels/internal/sorts"
)

// Sort sorts s in ascending order, NaNs first, as slices.Sort does.
func Sort[S ~[]E, E cmp.Ordered](s S) { SortWith(active(), s) }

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
