//go:build !purego

package gemm

import "unsafe"

// vectorPairs returns how many of n pairs the assembly takes.
func (k *kernel[T]) vectorPairs(n int) int {
	if k.routines != float64AVX2 && k.routines != float64AVX512 {
		return 0
	}
	return min(n, maxLeaf) &^ 3
}

// separateVectors separates the first pairs, and returns how many.
func (k *kernel[T]) separateVectors(re, im []T, pairs [][2]T) int {
	n := k.vectorPairs(len(pairs))
	if n > 0 {
		separateAVX2(unsafe.Pointer(&re[0]), unsafe.Pointer(&im[0]), unsafe.Pointer(&pairs[0]), n)
	}
	return n
}

// reuniteVectors reunites the first pairs, and returns how many.
func (k *kernel[T]) reuniteVectors(pairs [][2]T, re, im []T) int {
	n := k.vectorPairs(len(pairs))
	if n > 0 {
		reuniteAVX2(unsafe.Pointer(&pairs[0]), unsafe.Pointer(&re[0]), unsafe.Pointer(&im[0]), n)
	}
	return n
}

//go:noescape
func separateAVX2(re, im, pairs unsafe.Pointer, n int)

//go:noescape
func reuniteAVX2(pairs, re, im unsafe.Pointer, n int)
