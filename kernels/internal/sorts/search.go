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
		// A loop of one comparison is a third slower where the linker lays it across two cache lines, so its
		// threshold would differ from program to program. A loop of four is limited by its work instead.
		i := 0
		for ; i+4 <= n; i += 4 {
			before += one(!(*at[E](data, i) >= target)) + one(!(*at[E](data, i+1) >= target)) +
				one(!(*at[E](data, i+2) >= target)) + one(!(*at[E](data, i+3) >= target))
		}
		if n&2 != 0 {
			before += one(!(*at[E](data, i) >= target)) + one(!(*at[E](data, i+1) >= target))
		}
		if n&1 != 0 {
			before += one(!(*at[E](data, n-1) >= target))
		}
		return before, before < n && s[before] == target
	}
	// The answer is from before to before+n.
	if n >= c.Prefetch {
		if before, n = approach(s, target); n == 0 {
			return before, *at[E](data, before) == target
		}
	}
	// Three probes at once make two steps wait for the cache once.
	for ; n >= 8; n -= 3 * (n / 4) {
		quarter := n / 4
		passed := one(!(*at[E](data, before+quarter) >= target)) +
			one(!(*at[E](data, before+2*quarter) >= target)) +
			one(!(*at[E](data, before+3*quarter) >= target))
		before += passed * quarter
	}
	// The last few are counted. Halving them would wait for each probe in turn, in a loop so short that its speed
	// depends on where the linker puts it.
	rest := unsafe.Pointer(at[E](data, before))
	if n&4 != 0 {
		before += one(!(*at[E](rest, 0) >= target)) + one(!(*at[E](rest, 1) >= target)) +
			one(!(*at[E](rest, 2) >= target)) + one(!(*at[E](rest, 3) >= target))
	}
	if n&2 != 0 {
		before += one(!(*at[E](rest, n&4) >= target)) + one(!(*at[E](rest, n&4+1) >= target))
	}
	if n&1 != 0 {
		before += one(!(*at[E](rest, n-1) >= target))
	}
	return before, before < len(s) && s[before] == target
}

const (
	// straight is how many elements of a long slice are likely to lie near a line. The
	// probes that find them are the same few for every target, and stay in the cache.
	straight = 1 << 14

	// window is how many elements round a guess are likely to hold the answer.
	window = 32

	// MinPrefetch is the fewest elements that hold a window.
	MinPrefetch = window + 1
)

// approach narrows a search to the answers from before to before+n. It guesses where
// the search will end and prefetches there, so that it waits for memory once, and not
// at every step. The guess is from a line through the ends of a part, if that passes
// near its middle, and is corrected once. A wrong one costs only time.
func approach[E cmp.Ordered](s []E, target E) (before, n int) {
	data := unsafe.Pointer(&s[0])
	// Keys of the whole range would overflow a difference, so take a quarter at most.
	for n = len(s); n > min(straight, len(s)/4+1); n -= n >> 1 {
		before += n >> 1 & -one(!(*at[E](data, before+n>>1) >= target))
	}
	key, first := bitsOf(&target), bitsOf(at[E](data, before))
	slope := float64(n) / float64(bitsOf(at[E](data, before+n-1))-first)
	if bend := int(slope*float64(bitsOf(at[E](data, before+n>>1))-first)) - n>>1; max(bend, -bend) > n/32+window {
		return before, n
	}
	guess := min(max(before+int(slope*float64(key-first)), 0), len(s)-1)
	prefetchAround(unsafe.Pointer(at[E](data, guess)))
	guess += int(slope * float64(key-bitsOf(at[E](data, guess))))
	from := min(max(guess-window/2, 0), len(s)-1-window)
	near := unsafe.Pointer(at[E](data, from))
	if *at[E](near, 0) >= target || !(*at[E](near, window) >= target) {
		return before, n
	}
	i := 8 * (one(!(*at[E](near, 8) >= target)) +
		one(!(*at[E](near, 16) >= target)) +
		one(!(*at[E](near, 24) >= target)))
	i += 4 * one(!(*at[E](near, i+4) >= target))
	i += 2 * one(!(*at[E](near, i+2) >= target))
	return from + i + 1 + one(!(*at[E](near, i+1) >= target)), 0
}

// bitsOf returns the bits of a number, at the top of a word. For numbers of any type
// that lie close, differences of these are in proportion to differences in value.
func bitsOf[E any](e *E) int64 {
	switch unsafe.Sizeof(*e) {
	case 1:
		return int64(*(*int8)(unsafe.Pointer(e))) << 56
	case 2:
		return int64(*(*int16)(unsafe.Pointer(e))) << 48
	case 4:
		return int64(*(*int32)(unsafe.Pointer(e))) << 32
	}
	return *(*int64)(unsafe.Pointer(e))
}
