package sorts

import (
	"cmp"
	"math"
	"math/bits"
	"reflect"
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// StableByKey sorts s by its keys, keeping equal ones in order. It finds the order as numbers, which the vector sort
// takes, and then moves each element once.
func StableByKey[E any, K cmp.Ordered](c *Cutoffs, s []E, key func(E) K) {
	if len(s) == 0 {
		return
	}
	stack := scratch.Get()
	var keys []K
	kind := reflect.TypeFor[K]().Kind()
	if kind == reflect.String { // which the collector must see
		keys = make([]K, len(s))
	} else {
		keys = scratch.Take[K](stack, len(s))
	}
	for i := range s {
		keys[i] = key(s[i])
	}
	order := orderOf(c, stack, unsafe.Pointer(&keys[0]), len(keys), kind, unsafe.Sizeof(keys[0]))
	if len(s) >= c.Gather {
		gather(stack, s, order)
	} else {
		followCycles(s, order)
	}
	stack.Put()
}

// gather sets s[i] to what s[order[i]] was, by way of a copy. No load waits for another.
func gather[E any](stack *scratch.Stack, s []E, order []int64) {
	var original []E
	if hasPointers(reflect.TypeFor[E]()) { // which the collector must see
		original = make([]E, len(s))
	} else {
		original = scratch.Take[E](stack, len(s))
	}
	scratch.Copy(original, s)
	for i, from := range order {
		s[i] = original[from]
	}
}

func hasPointers(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return hasPointers(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if hasPointers(t.Field(i).Type) {
				return true
			}
		}
		return false
	}
	return t.Kind() > reflect.Complex128
}

// followCycles is gather in place. It spoils order.
func followCycles[E any](s []E, order []int64) {
	for start := range s {
		if order[start] == int64(start) {
			continue
		}
		first, to := s[start], start
		for from := int(order[to]); from != start; from = int(order[to]) {
			s[to], order[to] = s[from], int64(to)
			to = from
		}
		s[to], order[to] = first, int64(to)
	}
}

// A ranker sorts the places of some keys.
type ranker struct {
	*Cutoffs
	codes     []uint64 // by place, in the order of the keys
	placeBits uint
}

// orderOf returns the places of n keys of one kind and size, in their stable order. It is not generic, so that it
// is compiled once, here.
func orderOf(c *Cutoffs, stack *scratch.Stack, keys unsafe.Pointer, n int, kind reflect.Kind, size uintptr) []int64 {
	r := ranker{Cutoffs: c, placeBits: uint(bits.Len(uint(n - 1)))}
	order := scratch.Take[int64](stack, n)
	for i := range order {
		order[i] = int64(i)
	}
	if size == 8 && kind != reflect.String { // each code takes the place of its key
		r.codes = unsafe.Slice((*uint64)(keys), n)
	} else {
		r.codes = scratch.Take[uint64](stack, n)
	}
	switch kind {
	case reflect.String:
		r.sortStrings(order, unsafe.Slice((*string)(keys), n), 0, roundsFor(n))
		return order
	case reflect.Float64:
		encodeFloats[float64](r.codes, keys)
	case reflect.Float32:
		encodeFloats[float32](r.codes, keys)
	default:
		encodeIntegers(r.codes, keys, size, kind < reflect.Uint)
	}
	r.sort(order)
	return order
}

func encodeFloats[F float32 | float64](codes []uint64, keys unsafe.Pointer) {
	for i, x := range unsafe.Slice((*F)(keys), len(codes)) {
		code := math.Float64bits(float64(x) + 0) // which makes -0 the same as 0
		code ^= uint64(int64(code)>>63) | 1<<63
		if x != x {
			code = 0
		}
		codes[i] = code
	}
}

func encodeIntegers(codes []uint64, keys unsafe.Pointer, size uintptr, signed bool) {
	sign := uint64(one(signed)) << (8*size - 1)
	switch size {
	case 1:
		widen[uint8](codes, keys, sign)
	case 2:
		widen[uint16](codes, keys, sign)
	case 4:
		widen[uint32](codes, keys, sign)
	default:
		widen[uint64](codes, keys, sign)
	}
}

func widen[U uint8 | uint16 | uint32 | uint64](codes []uint64, keys unsafe.Pointer, flip uint64) {
	for i, x := range unsafe.Slice((*U)(keys), len(codes)) {
		codes[i] = uint64(x) ^ flip
	}
}

// sort sorts ascending places by their codes.
//
// It sorts numbers that have a code above and its place below, so equal codes keep their order. If the codes have too
// many bits for that, it takes the top ones, and then sorts each run of ties by the rest. Each round takes 63 bits
// less those of a place, so there are at most three.
func (r *ranker) sort(order []int64) {
	codes, placeBits := r.codes, r.placeBits%64
	least, most := uint64(math.MaxUint64), uint64(0)
	for _, place := range order {
		least, most = min(least, codes[place]), max(most, codes[place])
	}
	if least == most {
		return
	}
	dropped := uint(max(bits.Len64(most-least)+int(placeBits)-63, 0)) % 64
	for i, place := range order {
		order[i] = int64((codes[place]-least)>>dropped)<<placeBits | place
	}
	Sort(r.Cutoffs, order)

	mask, start, top := int64(1)<<placeBits-1, 0, int64(-1)
	for i, x := range order {
		order[i] = x & mask
		if x&^mask != top {
			if i-start > 1 && dropped > 0 {
				r.sort(order[start:i])
			}
			start, top = i, x&^mask
		}
	}
	if dropped > 0 {
		r.sort(order[start:])
	}
}
