package sorts

import (
	"cmp"
	"slices"
	"sort"
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// mergesort sorts keys by sorting each half and merging the two:
//
//	T(n) = 2T(n/2) + O(n) = O(n log n)
func (r *sorter[E]) mergesort(s []E) {
	if r.isLeaf(len(s)) {
		r.sortLeaf(s, s)
		return
	}
	stack := scratch.Get()
	r.mergesortInto(s, scratch.Take[E](stack, len(s)), s)
	stack.Put()
}

// mergesortInto sorts src into dst. src is dst or spare, which swap roles at
// each level, so that nothing is copied back.
func (r *sorter[E]) mergesortInto(dst, spare, src []E) {
	if r.isLeaf(len(src)) {
		r.sortLeaf(dst, src)
		return
	}
	half := len(src) / 2
	r.mergesortInto(spare[:half], dst[:half], src[:half])
	r.mergesortInto(spare[half:], dst[half:], src[half:])
	r.count(len(src))
	if r.network > 0 {
		r.mergeVector(dst, spare[:half], spare[half:])
	} else {
		mergeHalves(dst, spare)
	}
}

// mergeVector merges a and b into dst, a piece at a time. b may be the end of dst.
func (r *sorter[E]) mergeVector(dst, a, b []E) {
	for len(dst) > piece {
		// The next piece takes i keys from a, and the rest from b.
		least := max(piece-len(b), 0)
		i := least + sort.Search(min(len(a), piece)-least, func(more int) bool {
			return a[least+more] >= b[piece-least-more-1]
		})
		mergePiece(r.Path, dst, a[:i], b[:piece-i])
		dst, a, b = dst[piece:], a[i:], b[piece-i:]
	}
	mergePiece(r.Path, dst, a, b)
}

func (r *sorter[E]) isLeaf(n int) bool { return n < r.Merge || n <= r.network }

func (r *sorter[E]) sortLeaf(dst, src []E) {
	if len(src) >= r.Merge && len(src) <= r.network {
		sortByNetwork(r.Path, dst, src)
	} else {
		insertionSort(dst, src)
	}
}

// mergeRuns merges the keys s[:mid] and s[mid:], of any lengths, in place. What is
// in place already at either end stays there.
func (r *sorter[E]) mergeRuns(s []E, mid int) {
	start, _ := slices.BinarySearch(s[:mid], s[mid])
	length, _ := slices.BinarySearch(s[mid:], s[mid-1])
	s, mid = s[start:mid+length], mid-start

	stack := scratch.Get()
	defer stack.Put()
	lopsided := length < mid/16
	if r.network > 0 && !lopsided && length > 0 {
		left := scratch.Take[E](stack, mid)
		scratch.Copy(left, s[:mid])
		r.mergeVector(s, left, s[mid:])
		return
	}
	right := scratch.Take[E](stack, length)
	scratch.Copy(right, s[mid:])
	i, j := mid-1, length-1
	if lopsided { // long stretches of the left run make branches predictable
		for ; j >= 0; j-- {
			for ; i >= 0 && s[i] > right[j]; i-- {
				s[i+j+1] = s[i]
			}
			s[i+j+1] = right[j]
		}
	}
	for i >= 0 && j >= 0 {
		x, y := s[i], right[j]
		s[i+j+1] = max(x, y)
		took := one(x > y)
		i, j = i-took, j-1+took
	}
	scratch.Copy(s, right[:j+1])
}

// insertionSort sorts src into dst, which may be src. It takes two elements at
// a time past all those before them, so no branch depends on the data.
func insertionSort[E cmp.Ordered](dst, src []E) {
	dst = dst[:len(src)]
	sorted := len(src) & 1
	if sorted == 1 {
		dst[0] = src[0]
	}
	for ; sorted+1 < len(src); sorted += 2 {
		lo, hi := min(src[sorted], src[sorted+1]), max(src[sorted], src[sorted+1])
		for i, x := range dst[:sorted] {
			dst[i], x = min(x, lo), max(x, lo)
			lo, hi = min(x, hi), max(x, hi)
		}
		dst[sorted], dst[sorted+1] = lo, hi
	}
}

// mergeHalves merges src[:n/2] and src[n/2:] into dst. Two merges run side by
// side, from the front and from the back, which halves the chain of dependent
// loads. Each makes n/2 steps, so neither can run off a half.
func mergeHalves[E cmp.Ordered](dst, src []E) {
	n := len(src)
	from, to := unsafe.Pointer(&src[0]), unsafe.Pointer(&dst[:n][0])
	left, right, leftEnd, rightEnd := 0, n/2, n/2-1, n-1
	front, back := 0, n-1
	for ; front < back; front, back = front+1, back-1 {
		x, y := *at[E](from, left), *at[E](from, right)
		*at[E](to, front) = min(x, y)
		took := one(y < x)
		left, right = left+1-took, right+took

		x, y = *at[E](from, leftEnd), *at[E](from, rightEnd)
		*at[E](to, back) = max(x, y)
		took = one(y < x)
		leftEnd, rightEnd = leftEnd-took, rightEnd-1+took
	}
	if front == back {
		dst[front] = src[right+(left-right)*one(left <= leftEnd)]
	}
}

// at returns the address of element i, unchecked.
func at[E any](base unsafe.Pointer, i int) *E {
	var e E
	return (*E)(unsafe.Add(base, i*int(unsafe.Sizeof(e))))
}

// one returns 1 if b, else 0, without a branch. It is generic because the
// compiler inlines no other kind of function into code that is instantiated in
// a package which does not import this one.
func one[B ~bool](b B) int {
	if b {
		return 1
	}
	return 0
}
