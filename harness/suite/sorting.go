package suite

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/kernels"
)

// sortInputs returns the distributions of keys, as elements that element makes
// from a key and its place.
func sortInputs[E any](element func(key int64, place int) E) []input[[]E] {
	keyed := func(name string, key func(random stream, i, n int) int64) input[[]E] {
		return refilled(name, func(n int) []E { return make([]E, n) }, func(rng *rand.Rand, s []E) {
			random := streamFrom(rng)
			for i := range s {
				s[i] = element(key(random, i, len(s)), i)
			}
		})
	}
	return []input[[]E]{
		keyed("random", func(random stream, i, _ int) int64 { return int64(random.at(i)) }),
		keyed("sorted", func(_ stream, i, _ int) int64 { return int64(i) }),
		keyed("reversed", func(_ stream, i, n int) int64 { return int64(n - i) }),
		keyed("few-distinct", func(random stream, i, _ int) int64 { return int64(random.below(i, 8)) }),
		keyed("nearly-sorted", func(random stream, i, n int) int64 {
			if random.below(i, 32) == 0 {
				return int64(random.below(n+i, uint64(n)))
			}
			return int64(i)
		}),
	}
}

// afterInsertion names what Sort takes from sort.merge up. With vectors, mergesort starts only past the networks.
func afterInsertion() string {
	if cpu.Best().Has(cpu.AVX2) {
		return "sorting network"
	}
	return "branch-free mergesort"
}

var errOrder = errors.New("the order differs from that of package slices")

var sortInts = kernel[[]int64, []int64]{
	name: "Sort", unit: "elements", benchSizes: []int{20, 1000, 30000},
	inputs: sortInputs(func(key int64, _ int) int64 { return key }),
	bytes:  func(n float64) float64 { return 8 * n },
	call: func(t kernels.Thresholds) func([]int64) []int64 {
		return func(s []int64) []int64 {
			kernels.SortWith(t, s)
			return s
		}
	},
	check: func(in, got []int64) error {
		slices.Sort(in)
		if !slices.Equal(in, got) {
			return errOrder
		}
		return nil
	},
}

// words is some strings, and the bytes that they lie in.
type words struct {
	s     []string
	bytes []byte
}

const longestWord = 16

var sortStrings = kernel[words, []string]{
	name: "SortStrings", unit: "elements", benchSizes: []int{20, 1000},
	inputs: []input[words]{refilled("random",
		func(n int) words { return words{make([]string, n), make([]byte, longestWord*n)} },
		func(rng *rand.Rand, w words) {
			random := streamFrom(rng)
			for i := range w.bytes {
				w.bytes[i] = byte('a' + random.below(i, 26))
			}
			for i := range w.s {
				w.s[i] = unsafe.String(&w.bytes[i*longestWord], 1+random.below(len(w.bytes)+i, longestWord))
			}
		})},
	bytes: func(n float64) float64 { return (16 + longestWord) * n },
	call: func(t kernels.Thresholds) func(words) []string {
		return func(w words) []string {
			kernels.SortWith(t, w.s)
			return w.s
		}
	},
	check: func(in words, got []string) error {
		slices.Sort(in.s)
		if !slices.Equal(in.s, got) {
			return errOrder
		}
		return nil
	},
}

type record struct {
	key   int64
	place int
}

func byKey(a, b record) int { return cmp.Compare(a.key, b.key) }

// stableSorts returns the kernel of a stable sort of records.
func stableSorts(name string, sort func(kernels.Thresholds, []record), benchSizes ...int) kernel[[]record, []record] {
	return kernel[[]record, []record]{
		name: name, unit: "elements", benchSizes: benchSizes,
		inputs: sortInputs(func(key int64, place int) record { return record{key, place} }),
		bytes:  func(n float64) float64 { return 16 * n },
		call: func(t kernels.Thresholds) func([]record) []record {
			return func(s []record) []record {
				sort(t, s)
				return s
			}
		},
		check: func(in, got []record) error {
			slices.SortFunc(in, func(a, b record) int { return cmp.Or(byKey(a, b), cmp.Compare(a.place, b.place)) })
			if !slices.Equal(in, got) {
				return errOrder
			}
			return nil
		},
	}
}

var (
	sortRecords = stableSorts("SortStableFunc", func(t kernels.Thresholds, s []record) {
		kernels.SortStableFuncWith(t, s, byKey)
	}, 20, 1000, 10000)
	sortByKey = stableSorts("SortStableByKey", func(t kernels.Thresholds, s []record) {
		kernels.SortStableByKeyWith(t, s, func(r record) int64 { return r.key })
	}, 100, 10000)
)
