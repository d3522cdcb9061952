package main

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"sort"
	"strings"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/kernels"
)

// A pair finds its crossover as a user would: with the default budget.
type pair func(seed uint64) (result.Crossover, error)

var pairs = []pair{
	pairOf(scan, harness.Func("map", func(q *query) bool { return q.set[q.key] }), lookups),
	pairOf(scan, harness.Func("binary search", search), searches),
	pairOf(harness.Func("insertion sort", insertionSort), harness.Func("sort.Ints", sortInts), shuffled),
	pairOf(product("Toom-3", kernels.Never), product("transform", 0), factors),
	pairOf(harness.Func("+=", concatenate), harness.Func("strings.Builder", build), words),
}

func pairOf[In, Out any](a, b harness.Candidate[In, Out], w harness.Workload[In, Out]) pair {
	return func(seed uint64) (result.Crossover, error) {
		return harness.Crossover(context.Background(), harness.Options{Seed: seed}, a, b, w)
	}
}

type query struct {
	sorted []int
	set    map[int]bool
	key    int
}

var (
	searches = harness.Workload[*query, bool]{Min: 2, Max: 2000, Input: newQuery}
	lookups  = harness.Workload[*query, bool]{Min: 2, Max: 500, Input: queryWithSet, Refill: newKey}
)

func newKey(rng *rand.Rand, q *query) { q.key = rng.IntN(len(q.sorted)) }

func newQuery(rng *rand.Rand, n int) *query {
	q := &query{sorted: make([]int, n), key: rng.IntN(n)}
	for i := range q.sorted {
		q.sorted[i] = i
	}
	return q
}

func queryWithSet(rng *rand.Rand, n int) *query {
	q := newQuery(rng, n)
	q.set = map[int]bool{}
	for _, key := range q.sorted {
		q.set[key] = true
	}
	return q
}

var scan = harness.Func("scan", func(q *query) bool { return slices.Contains(q.sorted, q.key) })

func search(q *query) bool {
	_, found := slices.BinarySearch(q.sorted, q.key)
	return found
}

var shuffled = harness.Workload[[]int, []int]{
	Min:   2,
	Input: (*rand.Rand).Perm,
	Refill: func(rng *rand.Rand, s []int) {
		for i := range s {
			s[i] = rng.Int()
		}
	},
}

func insertionSort(s []int) []int {
	for end, x := range s {
		for ; end > 0 && x < s[end-1]; end-- {
			s[end] = s[end-1]
		}
		s[end] = x
	}
	return s
}

func sortInts(s []int) []int {
	sort.Ints(s)
	return s
}

var factors = harness.Workload[[3]*big.Int, *big.Int]{Min: 16, Max: 5000, Input: newFactors}

// newFactors returns room for a product, and its two factors.
func newFactors(rng *rand.Rand, n int) [3]*big.Int {
	return [3]*big.Int{randomInt(rng, 2*n), randomInt(rng, n), randomInt(rng, n)}
}

func randomInt(rng *rand.Rand, n int) *big.Int {
	bits := make([]big.Word, n)
	for i := range bits {
		bits[i] = big.Word(rng.Uint()) | 1
	}
	return new(big.Int).SetBits(bits)
}

// product multiplies on one thread, with the transform from that size up.
func product(name string, transformFrom int) harness.Candidate[[3]*big.Int, *big.Int] {
	t, _ := kernels.Thresholds{}.With("mul.ntt", transformFrom) // both names exist, and no value is negative
	t, _ = t.With("mul.threads", kernels.Never)
	return harness.Func(name, func(f [3]*big.Int) *big.Int { return kernels.MulWith(t, f[0], f[1], f[2]) })
}

var words = harness.Workload[[]string, string]{Min: 1, Max: 200, Input: func(rng *rand.Rand, n int) []string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = "abcdefghijklmnop"[:4+rng.IntN(12)]
	}
	return parts
}}

func concatenate(parts []string) string {
	joined := ""
	for _, part := range parts {
		joined += part
	}
	return joined
}

func build(parts []string) string {
	var joined strings.Builder
	for _, part := range parts {
		joined.WriteString(part)
	}
	return joined.String()
}
