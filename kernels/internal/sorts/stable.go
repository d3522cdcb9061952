package sorts

import (
	"math/bits"
	"slices"
	"unsafe"
)

// StableFunc sorts s by compare, keeping equal elements in order:
//
//	T(n) = T(n/3) + T(2n/3) + O(n) = O(n log n)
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

// sort goes top down, which keeps small merges in the cache. Any part that lies
// within a run is skipped, and one that starts with a long run is split after it.
//
// It splits off a third, not a half. Most comparisons branch on their result, and
// in an even merge that is a coin toss. In an uneven one the longer side wins two
// times in three, which spares a quarter of the mispredictions for 9% more calls.
func (m *stableSorter[E]) sort(from, end int) {
	if m.runEnd <= from && end-from > 1 {
		m.findRun(from)
	}
	switch {
	case m.runEnd >= end:
	case end-from < m.cutoff:
		m.insert(m.s[from:end], max(m.runEnd-from, 1))
	default:
		mid := from + (end-from+1)/3
		if m.runEnd-from >= max((end-from)/4, m.cutoff) {
			mid = m.runEnd
		}
		m.sort(from, mid)
		m.sort(mid, end)
		if m.compare(m.s[mid], m.s[mid-1]) < 0 {
			m.merge(m.s[from:end], mid-from)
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

// merge merges s[:mid] and s[mid:] from both ends at once. The result of a
// comparison picks an index, never a branch. Each step takes elements that no
// other has taken, whatever compare says.
func (m *stableSorter[E]) merge(s []E, mid int) {
	if m.spare == nil {
		m.spare = make([]E, len(m.s))
	}
	compare, out := m.compare, m.spare[:len(s)]
	from, to := unsafe.Pointer(&s[0]), unsafe.Pointer(&out[0])
	left, right, leftEnd, rightEnd := 0, mid, mid-1, len(s)-1
	front, back := 0, len(s)-1
	// Every variable is saved and restored round a call, so both calls come first.
	for ; left < leftEnd && right < rightEnd; front, back = front+1, back-1 {
		first := compare(*at[E](from, right), *at[E](from, left))
		last := compare(*at[E](from, rightEnd), *at[E](from, leftEnd))

		first >>= bits.UintSize - 1 // all ones if the right is less
		*at[E](to, front) = *at[E](from, left+(right-left)&first)
		left, right = left+1+first, right-first

		last >>= bits.UintSize - 1
		*at[E](to, back) = *at[E](from, rightEnd+(leftEnd-rightEnd)&last)
		leftEnd, rightEnd = leftEnd+last, rightEnd-1-last
	}
	for ; left <= leftEnd && right <= rightEnd; front++ { // one side has one element left
		if compare(s[right], s[left]) < 0 {
			out[front], right = s[right], right+1
		} else {
			out[front], left = s[left], left+1
		}
	}
	front += copy(out[front:], s[left:leftEnd+1])
	copy(out[front:], s[right:rightEnd+1])
	copy(s, out)
}
