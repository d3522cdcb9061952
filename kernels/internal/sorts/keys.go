package sorts

import (
	"cmp"
	"reflect"
	"slices"
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels/internal/parallel"
)

// A key is what a number is recoded as.
type key interface{ int8 | int16 | int32 | int64 }

// A task is to sort a slice that begins with a run, or to select from it.
type task struct {
	run    int
	choose bool
	k      int
}

// A code maps the bits of a number to a key of the same order:
//
//	key = (bits ^ flip, if bits is negative) + offset
//
// For floats the flip turns sign and magnitude into two's complement. The offset
// then wraps the NaNs above +Inf round to join those below -Inf. For unsigned
// integers it wraps the upper half to the top.
type code struct{ flip, offset int64 }

// onKeys does the task on s, recoded.
func onKeys[E cmp.Ordered](c *Cutoffs, s []E, t task) {
	var how code
	bits := 8 * unsafe.Sizeof(s[0])
	switch kind := reflect.TypeFor[E]().Kind(); {
	case kind == reflect.String:
		onStrings(c, as[string](s), t)
		return
	case kind == reflect.Float64:
		how = code{1<<63 - 1, 1<<52 - 1}
	case kind == reflect.Float32:
		how = code{1<<31 - 1, 1<<23 - 1}
	case kind >= reflect.Uint:
		how.offset = -1 << (bits - 1)
	}
	onBits(c, unsafe.Pointer(&s[0]), len(s), bits, how, t)
}

// as returns s as a slice of another type of the same size.
func as[To, From any](s []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), len(s))
}

func onStrings(c *Cutoffs, s []string, t task) {
	if !t.choose {
		sortStrings(c, s)
		return
	}
	r := sorter[string]{Cutoffs: c}
	r.quickselect(s, t.k)
}

// onBits is not generic, so that the algorithms are compiled once, here.
func onBits(c *Cutoffs, data unsafe.Pointer, n int, bits uintptr, how code, t task) {
	switch bits {
	case 8:
		onCoded(c, unsafe.Slice((*int8)(data), n), how, t)
	case 16:
		onCoded(c, unsafe.Slice((*int16)(data), n), how, t)
	case 32:
		onCoded(c, unsafe.Slice((*int32)(data), n), how, t)
	default:
		onCoded(c, unsafe.Slice((*int64)(data), n), how, t)
	}
}

func onCoded[K key](c *Cutoffs, s []K, how code, t task) {
	r := sorter[K]{Cutoffs: c, network: networkSize[K](c.Path), threads: parallel.Threads(len(s), c.Threads)}
	if how.flip != 0 && !t.choose && !r.keeps(t.run, len(s)) {
		r.sortAnyhow(s)
		orderFloats(c.Path, s, K(how.flip-how.offset))
		return
	}
	if how != (code{}) {
		recodeAll(c, r.threads, s, recoding{0, how.flip, how.offset})
		defer recodeAll(c, r.threads, s, recoding{-how.offset, how.flip, 0})
	}
	if t.choose {
		r.quickselect(s, t.k)
		return
	}
	// The two zeros are equal as floats, but not as keys.
	for i := 1; how.flip != 0 && i < t.run; i++ {
		if s[i] < s[i-1] {
			t.run = i
		}
	}
	r.sort(s, t.run)
}

// orderFloats finishes the sort of floats whose bits are in order as signed integers,
// which is cheaper than recoding them twice. The negative ones are first, but backwards,
// and NaNs without a sign follow the bits of infinity.
func orderFloats[K key](p cpu.Path, s []K, infinity K) {
	negative := 0
	for n := len(s); n > 0; n /= 2 { // a binary search, with no branch on the keys
		negative += (n + 1) / 2 & -one(s[negative+(n+1)/2-1] < 0)
	}
	reverse(p, s[:negative])
	if s[len(s)-1] > infinity {
		numbers, _ := slices.BinarySearch(s, infinity+1)
		reverse(p, s[:numbers])
		reverse(p, s)
	}
}

// A recoding adds, flips the negative, and adds again.
type recoding struct{ before, flip, after int64 }

// piece is how many keys go in one call of assembly, which cannot be preempted.
const piece = 1 << 16

func recodeAll[K key](c *Cutoffs, threads int, s []K, how recoding) {
	if threads > 1 {
		parallel.For(threads, (len(s)+piece-1)/piece, func(i int) {
			recode(c.Path, s[i*piece:min((i+1)*piece, len(s))], how)
		})
		return
	}
	for at := 0; at < len(s); at += piece {
		recode(c.Path, s[at:min(at+piece, len(s))], how)
	}
}

func recodeGo[K key](s []K, how recoding) {
	before, flip, after := K(how.before), K(how.flip), K(how.after)
	for i, k := range s {
		k += before
		s[i] = k ^ k>>(8*unsafe.Sizeof(k)-1)&flip + after
	}
}
