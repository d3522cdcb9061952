//go:build !purego

package sorts

import (
	"math"
	"reflect"
	"slices"
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
)

// networkSize returns how many keys fill sixteen vectors.
func networkSize[K key](p cpu.Path) int {
	switch bytes := int(unsafe.Sizeof(K(0))); {
	case bytes < 4 || !p.Has(cpu.AVX2):
		return 0
	case p.Has(cpu.AVX512):
		return 16 * 64 / bytes
	default:
		return 16 * 32 / bytes
	}
}

// sortByNetwork sorts src into dst, which may be src. E is int32 or int64.
func sortByNetwork[E any](p cpu.Path, dst, src []E) {
	to, from, n := unsafe.Pointer(&dst[:len(src)][0]), unsafe.Pointer(&src[0]), len(src)
	switch wide, avx512 := unsafe.Sizeof(src[0]) == 8, p.Has(cpu.AVX512); {
	case wide && avx512:
		network64AVX512(to, from, n)
	case wide:
		network64AVX2(to, from, n)
	case avx512:
		network32AVX512(to, from, n)
	default:
		network32AVX2(to, from, n)
	}
}

// tryShort sorts over 12 numbers of the commonest kinds, if a network takes them as they are. It calls the assembly
// itself, since each call between would add a tenth to the time.
func tryShort(p cpu.Path, keys unsafe.Pointer, n int, kind reflect.Kind) bool {
	const mostFloats = 128 // of 64 bits, with either set of instructions
	avx512 := p.Has(cpu.AVX512)
	switch kind {
	case reflect.Int, reflect.Int64:
		switch {
		case n > networkSize[int64](p):
			return false
		case avx512:
			network64AVX512(keys, keys, n)
		default:
			network64AVX2(keys, keys, n)
		}
		return true
	case reflect.Int32:
		switch {
		case n > networkSize[int32](p):
			return false
		case avx512 && n > 16: // fewer would leave one of two rows empty
			network32AVX512(keys, keys, n)
		default:
			network32AVX2(keys, keys, n)
		}
		return true
	case reflect.Float64:
		switch {
		case n > mostFloats || !p.Has(cpu.AVX2):
			return false
		case avx512:
			return floatNetwork64AVX512(keys, keys, n)
		}
		return floatNetwork64AVX2(keys, keys, n)
	case reflect.Float32:
		switch {
		case n > networkSize[int32](p):
			return false
		case avx512 && n > 16:
			return floatNetwork32AVX512(keys, keys, n)
		}
		return floatNetwork32AVX2(keys, keys, n)
	}
	return false
}

// reverse is slices.Reverse, a vector at a time.
func reverse[K key](p cpu.Path, s []K) {
	for len(s) >= 16 && networkSize[K](p) > 0 {
		n := min(len(s)/2&^7, piece)
		exchangePiece(unsafe.Pointer(&s[0]), unsafe.Pointer(&s[len(s)-1]), n, unsafe.Sizeof(s[0]) == 8)
		s = s[n : len(s)-n]
	}
	slices.Reverse(s)
}

// exchangePiece is not inlined, so that a goroutine can be preempted here.
//
//go:noinline
func exchangePiece(low, high unsafe.Pointer, n int, wide bool) {
	if wide {
		exchange64AVX2(low, high, n)
	} else {
		exchange32AVX2(low, high, n)
	}
}

// mergePiece merges a and b into dst. It is not inlined, so that a goroutine can be
// preempted here.
//
//go:noinline
func mergePiece[E any](p cpu.Path, dst, a, b []E) {
	to := unsafe.Pointer(&dst[:len(a)+len(b)][0])
	x, y := unsafe.Pointer(unsafe.SliceData(a)), unsafe.Pointer(unsafe.SliceData(b))
	switch wide, avx512 := unsafe.Sizeof(dst[0]) == 8, p.Has(cpu.AVX512); {
	case wide && avx512:
		merge64AVX512(to, x, len(a), y, len(b))
	case wide:
		merge64AVX2(to, x, len(a), y, len(b))
	case avx512:
		merge32AVX512(to, x, len(a), y, len(b))
	default:
		merge32AVX2(to, x, len(a), y, len(b))
	}
}

// One call of the assembly makes so many steps, each of at least leastStep keys.
const partitionSteps, leastStep = piece / 32, 16

// A cursor is the state of a partition between two calls of the assembly.
type cursor [4 + 8*8]uint64

// partitionVector is sorter.partition for over half as many keys as a network takes.
func partitionVector[E any](p cpu.Path, s []E, pivot E, equals bool) int {
	wide, bound, largest := unsafe.Sizeof(pivot) == 8, int64(*(*int32)(unsafe.Pointer(&pivot))), int64(math.MaxInt32)
	if wide {
		bound, largest = *(*int64)(unsafe.Pointer(&pivot)), math.MaxInt64
	}
	if equals {
		if bound == largest {
			return len(s)
		}
		bound++
	}
	if len(s) <= leastStep*partitionSteps { // one call will do, and clearing a cursor would add a tenth to a short one
		return partitionPiece(p, wide, unsafe.Pointer(&s[0]), len(s), bound, nil)
	}
	var state cursor
	for n := len(s); ; n = 0 {
		if below := partitionPiece(p, wide, unsafe.Pointer(&s[0]), n, bound, &state); below >= 0 {
			return below
		}
	}
}

// partitionPiece is not inlined, so that a goroutine can be preempted here.
//
//go:noinline
func partitionPiece(p cpu.Path, wide bool, keys unsafe.Pointer, n int, bound int64, state *cursor) int {
	const steps = partitionSteps
	switch avx512 := p.Has(cpu.AVX512); {
	case wide && avx512:
		return partition64AVX512(keys, n, bound, state, steps)
	case wide:
		return partition64AVX2(keys, n, bound, state, steps)
	case avx512:
		return partition32AVX512(keys, n, bound, state, steps)
	default:
		return partition32AVX2(keys, n, bound, state, steps)
	}
}

func recode[K key](p cpu.Path, s []K, how recoding) {
	whole := len(s) &^ 7
	switch keys := unsafe.Pointer(&s[0]); {
	case networkSize[K](p) == 0:
		whole = 0
	case unsafe.Sizeof(s[0]) == 8:
		recode64AVX2(keys, whole, how.before, how.flip, how.after)
	default:
		recode32AVX2(keys, whole, how.before, how.flip, how.after)
	}
	recodeGo(s[whole:], how)
}

//go:noescape
func network32AVX2(dst, src unsafe.Pointer, n int)

//go:noescape
func merge32AVX2(dst, a unsafe.Pointer, na int, b unsafe.Pointer, nb int)

//go:noescape
func partition32AVX2(keys unsafe.Pointer, n int, pivot int64, cursor *cursor, steps int) (below int)

//go:noescape
func network32AVX512(dst, src unsafe.Pointer, n int)

//go:noescape
func merge32AVX512(dst, a unsafe.Pointer, na int, b unsafe.Pointer, nb int)

//go:noescape
func partition32AVX512(keys unsafe.Pointer, n int, pivot int64, cursor *cursor, steps int) (below int)

//go:noescape
func recode32AVX2(keys unsafe.Pointer, n int, before, flip, after int64)

//go:noescape
func network64AVX2(dst, src unsafe.Pointer, n int)

//go:noescape
func merge64AVX2(dst, a unsafe.Pointer, na int, b unsafe.Pointer, nb int)

//go:noescape
func partition64AVX2(keys unsafe.Pointer, n int, pivot int64, cursor *cursor, steps int) (below int)

//go:noescape
func network64AVX512(dst, src unsafe.Pointer, n int)

//go:noescape
func merge64AVX512(dst, a unsafe.Pointer, na int, b unsafe.Pointer, nb int)

//go:noescape
func partition64AVX512(keys unsafe.Pointer, n int, pivot int64, cursor *cursor, steps int) (below int)

//go:noescape
func recode64AVX2(keys unsafe.Pointer, n int, before, flip, after int64)

//go:noescape
func floatNetwork32AVX2(dst, src unsafe.Pointer, n int) (sorted bool)

//go:noescape
func floatNetwork64AVX2(dst, src unsafe.Pointer, n int) (sorted bool)

//go:noescape
func floatNetwork32AVX512(dst, src unsafe.Pointer, n int) (sorted bool)

//go:noescape
func floatNetwork64AVX512(dst, src unsafe.Pointer, n int) (sorted bool)

//go:noescape
func exchange32AVX2(low, high unsafe.Pointer, n int)

//go:noescape
func exchange64AVX2(low, high unsafe.Pointer, n int)

//go:noescape
func prefetchAround(p unsafe.Pointer)
