package layout

import (
	"slices"
	"sort"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

// shared returns the most functions that both sides have in the same order, by their index in each.
// That is the longest increasing subsequence of the second side's indexes.
func shared(functions [2][]objfile.Placed) [][2]int {
	places := map[string][]int{}
	for j, f := range functions[1] {
		places[f.Name] = append(places[f.Name], j)
	}
	type chain struct {
		last   [2]int
		before *chain
	}
	var best []*chain // of each length, the one that ends earliest
	for i, f := range functions[0] {
		if len(places[f.Name]) == 0 {
			continue
		}
		j := places[f.Name][0]
		places[f.Name] = places[f.Name][1:]
		c := &chain{last: [2]int{i, j}}
		shorter := sort.Search(len(best), func(k int) bool { return best[k].last[1] > j })
		if shorter > 0 {
			c.before = best[shorter-1]
		}
		if shorter == len(best) {
			best = append(best, nil)
		}
		best[shorter] = c
	}
	if len(best) == 0 {
		return nil
	}
	var pairs [][2]int
	for c := best[len(best)-1]; c != nil; c = c.before {
		pairs = append(pairs, c.last)
	}
	slices.Reverse(pairs)
	return pairs
}
