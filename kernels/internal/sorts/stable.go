package sorts

// StableFunc sorts s by compare, keeping equal elements in order:
//
//	T(n) = 2T(n/2) + O(n) = O(n log n)
//
// s holds every element whenever compare is called, so a panic loses none.
func StableFunc[E any](c *Cutoffs, s []E, compare func(a, b E) int) {
	var spare []E
	if len(s) >= c.Stable {
		spare = make([]E, len(s))
	}
	stableMergesort(s, spare, c.Stable, compare)
}

func stableMergesort[E any](s, spare []E, cutoff int, compare func(a, b E) int) {
	if len(s) < cutoff {
		stableInsertionSort(s, compare)
		return
	}
	half := len(s) / 2
	stableMergesort(s[:half], spare, cutoff, compare)
	stableMergesort(s[half:], spare, cutoff, compare)
	if compare(s[half], s[half-1]) < 0 {
		stableMerge(s, spare, half, compare)
	}
}

func stableInsertionSort[E any](s []E, compare func(a, b E) int) {
	for i := 1; i < len(s); i++ {
		for j := i; j > 0 && compare(s[j], s[j-1]) < 0; j-- {
			s[j], s[j-1] = s[j-1], s[j]
		}
	}
}

// stableMerge merges s[:mid] and s[mid:] by way of spare. The result of a
// comparison picks an index, never a branch.
func stableMerge[E any](s, spare []E, mid int, compare func(a, b E) int) {
	left, right, n := 0, mid, 0
	for ; left < mid && right < len(s); n++ {
		takeRight := one(compare(s[right], s[left]) < 0)
		spare[n] = s[left+(right-left)&-takeRight]
		left, right = left+1-takeRight, right+takeRight
	}
	copy(s[n:], s[left:mid]) // what is left of the right half is in place
	copy(s, spare[:n])
}
