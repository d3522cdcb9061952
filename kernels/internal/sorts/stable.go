package sorts

import (
	"math/bits"
	"slices"
	"unsafe"
)

// StableFunc sorts s by compare, keeping equal elements in order:
//
//	T(n) = 2T(n/2) + O(n) = O(n log n)
//
// s holds every element whenever compare is called, so a panic loses none.
func StableFunc[E any](c *Cutoffs, s []E, compare func(a, b E) int) {
	m := stableSorter[E]{s: s, compare: compare, cutoff: c.Stable}
	m.sort(0, len(s))
}

type stableSorter[E any] struct {
	s, spare []E
	compare  func(a, b E) int
	cutoff   int
	runEnd   int // from the leaf last visited up to here, s is sorted already
}

// sort goes top down, which keeps small merges in the cache and all merges even.
// Any part that lies within a run is skipped.
func (m *stableSorter[E]) sort(from, end int) {
	if m.runEnd <= from && end-from > 1 {
		m.findRun(from)
	}
	switch {
	case m.runEnd >= end:
	case end-from < m.cutoff:
		m.insert(m.s[from:end], max(m.runEnd-from, 1))
	default:
		mid := from + (end-from)/2
		m.sort(from, mid)
		m.sort(mid, end)
		if m.compare(m.s[mid], m.s[mid-1]) < 0 {
			m.merge(m.s[from:end])
		}
	}
}

// findRun extends the run at from as far as it goes. One that falls strictly is
// reversed, which is stable since it has no equal elements.
func (m *stableSorter[E]) findRun(from int) {
	s, end := m.s, from+2
	falling := m.compare(s[from+1], s[from]) < 0
	for end < len(s) && (m.compare(s[end], s[end-1]) < 0) == falling {
		end++
	}
	if m.runEnd = end; falling {
		slices.Reverse(s[from:end])
	}
}

func (m *stableSorter[E]) insert(s []E, sorted int) {
	for compare := m.compare; sorted < len(s); sorted++ {
		x, at := s[sorted], sorted
		for ; at > 0 && compare(x, s[at-1]) < 0; at-- {
			s[at], s[at-1] = s[at-1], x
		}
	}
}

// merge merges the halves of s from both ends at once, as mergeHalves does. The
// result of a comparison picks an index, never a branch. It is copied back only if
// the two merges met, as they must unless compare is inconsistent.
func (m *stableSorter[E]) merge(s []E) {
	if m.spare == nil {
		m.spare = make([]E, len(m.s))
	}
	compare, out := m.compare, m.spare[:len(s)]
	from, to := unsafe.Pointer(&s[0]), unsafe.Pointer(&out[0])
	left, right, leftEnd, rightEnd := 0, len(s)/2, len(s)/2-1, len(s)-1
	front, back := 0, len(s)-1
	// Every variable is saved and restored round a call, so both calls come first.
	for ; front < back; front, back = front+1, back-1 {
		first := compare(*at[E](from, right), *at[E](from, left))
		last := compare(*at[E](from, rightEnd), *at[E](from, leftEnd))

		first >>= bits.UintSize - 1 // all ones if the right is less
		*at[E](to, front) = *at[E](from, left+(right-left)&first)
		left, right = left+1+first, right-first

		last >>= bits.UintSize - 1
		*at[E](to, back) = *at[E](from, rightEnd+(leftEnd-rightEnd)&last)
		leftEnd, rightEnd = leftEnd+last, rightEnd-1-last
	}
	if front == back && left <= leftEnd {
		out[front], left = s[left], left+1
	} else if front == back {
		out[front] = s[min(right, len(s)-1)]
	}
	if left == leftEnd+1 {
		copy(s, out)
	}
}
