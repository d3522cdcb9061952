package gemm

import (
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

func asPairs[T Real](row []T) [][2]T {
	return unsafe.Slice((*[2]T)(unsafe.Pointer(&row[0])), len(row)/2)
}

// separate sets the two halves of dst to the first and the second of each pair.
func (k *kernel[T]) separate(dst, row []T) {
	pairs := asPairs(row)
	re, im := dst[:len(pairs)], dst[len(pairs):][:len(pairs)]
	for j := k.separateVectors(re, im, pairs); j < len(pairs); j++ {
		re[j], im[j] = pairs[j][0], pairs[j][1]
	}
}

// reunite undoes separate, in place, for some rows.
func (k *kernel[T]) reunite(stack *scratch.Stack, m Matrix[T], from, end int) {
	re := scratch.Take[T](stack, m.Cols/2)
	for i := from; i < end; i++ {
		// Pair j ends where imaginary part j lies, at the latest.
		copy(re, m.Row(i))
		pairs, im := asPairs(m.Row(i))[:len(re)], m.Row(i)[len(re):][:len(re)]
		for j := k.reuniteVectors(pairs, re, im); j < len(re); j++ {
			pairs[j] = [2]T{re[j], im[j]}
		}
	}
}

func (k kernel[T]) reuniteInParallel(threads int, m Matrix[T]) {
	eachBand(threads, m.Rows, func(_, from, end int) {
		stack := scratch.Get()
		defer stack.Put()
		k.reunite(stack, m, from, end)
	})
}
