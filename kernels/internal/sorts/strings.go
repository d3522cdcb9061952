package sorts

import (
	"cmp"
	"math/bits"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/crossover/crossover/kernels/internal/scratch"
)

// Strings are sorted a few bytes at a time, as numbers. That passes over a shared start once, and has the vector
// sort do the work.

func sortStrings(c *Cutoffs, s []string) {
	if len(s) < c.Strings {
		slices.Sort(s)
		return
	}
	stack := scratch.Get()
	gather(stack, s, orderOf(c, stack, unsafe.Pointer(&s[0]), len(s), reflect.String, unsafe.Sizeof(s[0])))
	stack.Put()
}

// codeBytes of a string make a code, with a last byte that says how many there are, or that more follow.
const codeBytes = 7

// sortStrings sorts ascending places by their keys, which all start with the same depth bytes.
//
// A round may part only a few keys from the rest. So after that many rounds comparisons take over, which are quick
// on long equal stretches.
func (r *ranker) sortStrings(order []int64, keys []string, depth, rounds int) {
	if len(order) < r.Strings || rounds == 0 {
		slices.SortFunc(order, func(i, j int64) int {
			return cmp.Or(strings.Compare(keys[i][depth:], keys[j][depth:]), int(i-j))
		})
		return
	}
	depth = sharedLength(order, keys, depth)
	for _, place := range order {
		r.codes[place] = codeOf(keys[place][depth:])
	}
	r.sort(order)
	for start, end := 0, 1; start < len(order); start, end = end, end+1 {
		code := r.codes[order[start]]
		for end < len(order) && r.codes[order[end]] == code {
			end++
		}
		if goesOn := code&0xff > codeBytes; goesOn && end-start > 1 {
			r.sortStrings(order[start:end], keys, depth+codeBytes, rounds-1)
		}
	}
}

// roundsFor is enough for codes that only halve n keys.
func roundsFor(n int) int { return bits.Len(uint(n)) }

// sharedLength returns how many bytes start all the keys alike, of which depth are known. It tries ever longer
// stretches, so what it compares in vain is in proportion to what it finds.
func sharedLength(order []int64, keys []string, depth int) int {
	first := keys[order[0]]
	const longest = 1 << 20 // of the stretches that grow, so that no length overflows
	for length := 128; ; length = 8 * min(length, longest) {
		stretch := first[depth:min(depth+length, len(first))]
		for i := len(order) - 1; i > 0 && stretch != ""; i-- {
			if key := keys[order[i]][depth:]; !strings.HasPrefix(key, stretch) {
				stretch = stretch[:firstDifference(stretch, key)]
			}
		}
		if depth += len(stretch); len(stretch) < length {
			return depth
		}
	}
}

func firstDifference(a, b string) int {
	i := 0
	for i < len(a) && i < len(b) && a[i] == b[i] {
		i++
	}
	return i
}

func codeOf(s string) uint64 {
	if len(s) > codeBytes {
		return uint64(s[0])<<56 | uint64(s[1])<<48 | uint64(s[2])<<40 | uint64(s[3])<<32 |
			uint64(s[4])<<24 | uint64(s[5])<<16 | uint64(s[6])<<8 | (codeBytes + 1)
	}
	code := uint64(len(s))
	for i := range len(s) {
		code |= uint64(s[i]) << (56 - 8*i)
	}
	return code
}
