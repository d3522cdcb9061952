// Package sorts sorts slices.
package sorts

import (
	"cmp"
	"reflect"
	"strings"
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
)

// Cutoffs chooses the algorithms. Each applies from that many elements.
type Cutoffs struct {
	Path   cpu.Path
	Merge  int // mergesort over insertion sort, for Sort; at least MinMerge
	Stable int // the same for StableFunc
}

// MinMerge is the fewest elements that can be split in two.
const MinMerge = 2

// Sort sorts s in ascending order, NaNs first.
func Sort[E cmp.Ordered](c *Cutoffs, s []E) {
	if len(s) < 2 {
		return
	}
	switch reflect.TypeFor[E]().Kind() {
	case reflect.String:
		StableFunc(c, as[string](s), strings.Compare)
	case reflect.Float64:
		floats[float64, int64](c, as[float64](s))
	case reflect.Float32:
		floats[float32, int32](c, as[float32](s))
	default:
		mergesort(c, s)
	}
}

// as returns s as a slice of another type of the same size.
func as[To, From any](s []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), len(s))
}

// floats sorts s by sorting its bits as integers, for which the compiler emits
// conditional moves.
func floats[F float32 | float64, I int32 | int64](c *Cutoffs, s []F) {
	keys, nans := as[I](s), 0
	for i, x := range s {
		if x != x {
			keys[i], keys[nans] = keys[nans], keys[i]
			nans++
		}
	}
	keys = keys[nans:]
	flipNegatives(keys)
	mergesort(c, keys)
	flipNegatives(keys)
}

// flipNegatives turns sign and magnitude into an integer of the same order, and
// back.
func flipNegatives[I int32 | int64](keys []I) {
	top := 8*unsafe.Sizeof(keys[0]) - 1
	magnitude := I(1)<<top - 1
	for i, k := range keys {
		keys[i] = k ^ k>>top&magnitude
	}
}
