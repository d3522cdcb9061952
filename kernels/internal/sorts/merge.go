package sorts

import (
	"cmp"
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// mergesort sorts integers by sorting each half and merging the two:
//
//	T(n) = 2T(n/2) + O(n) = O(n log n)
func mergesort[E cmp.Ordered](c *Cutoffs, s []E) {
	if len(s) < c.Merge {
		insertionSort(s, s)
		return
	}
	stack := scratch.Get()
	mergesortInto(s, scratch.Take[E](stack, len(s)), s, c.Merge)
	stack.Put()
}

// mergesortInto sorts src into dst. src is dst or spare, which swap roles at
// each level, so that nothing is copied back.
func mergesortInto[E cmp.Ordered](dst, spare, src []E, cutoff int) {
	if len(src) < cutoff {
		insertionSort(dst, src)
		return
	}
	half := len(src) / 2
	mergesortInto(spare[:half], dst[:half], src[:half], cutoff)
	mergesortInto(spare[half:], dst[half:], src[half:], cutoff)
	mergeHalves(dst, spare)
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
