// Package suggest answers a mistyped name with the nearest valid one. [Unknown] makes the error:
// it asks "did you mean" if a name is near, and else lists them all. The kernels use it, so it
// imports only the standard library.
package suggest

import (
	"fmt"
	"strings"
)

// The costs of turning one name into another.
const (
	editCost = 5 // to add, drop or change a letter, or to swap two

	// Adding a letter to either end is nearly free, so that "karatsuba" finds "mul.karatsuba".
	extendCost = 1
)

const (
	maxListed   = 50  // a longer list of names would hide the message
	maxCompared = 100 // letters of a typed name, which bounds the work on absurd input
)

// Unknown returns the error for a name of some kind ("flag", "threshold") that is not among valid.
func Unknown(kind, name string, valid []string) error {
	if len(valid) == 0 {
		return fmt.Errorf("unknown %s %q", kind, name)
	}
	best, cost := nearest(name, valid)

	// A name is near if no more than half of its letters need an edit.
	letters := len(strings.TrimLeft(name, "-"))
	isNear := cost <= editCost*letters/2
	if isNear || len(valid) > maxListed {
		return fmt.Errorf("unknown %s %q; did you mean %q?", kind, name, best)
	}
	all := strings.Join(valid, ", ")
	return fmt.Errorf("unknown %s %q; the nearest is %q, of %s", kind, name, best, all)
}

// nearest returns the first of valid that is closest to name, and its distance.
func nearest(name string, valid []string) (best string, least int) {
	typed := []rune(strings.ToLower(name))
	typed = typed[:min(len(typed), maxCompared)]
	for i, candidate := range valid {
		cost := distance(typed, []rune(strings.ToLower(candidate)))
		if i == 0 || cost < least {
			best, least = candidate, cost
		}
	}
	return best, least
}

// distance returns the least cost of turning a into b.
func distance(a, b []rune) int {
	// cost[i][j] is that of turning a[:i] into b[:j].
	cost := make([][]int, len(a)+1)
	for i := range cost {
		cost[i] = make([]int, len(b)+1)
		cost[i][0] = i * editCost
	}
	for j := range cost[0] {
		cost[0][j] = j * extendCost
	}

	for i := 1; i <= len(a); i++ {
		addCost := editCost
		if i == len(a) {
			addCost = extendCost
		}
		for j := 1; j <= len(b); j++ {
			add := cost[i][j-1] + addCost
			drop := cost[i-1][j] + editCost
			change := cost[i-1][j-1]
			if a[i-1] != b[j-1] {
				change += editCost
			}
			cost[i][j] = min(add, drop, change)
			if endsSwapped(a[:i], b[:j]) {
				cost[i][j] = min(cost[i][j], cost[i-2][j-2]+editCost)
			}
		}
	}
	return cost[len(a)][len(b)]
}

// endsSwapped reports whether a and b end in the same two letters, in opposite orders.
func endsSwapped(a, b []rune) bool {
	i, j := len(a), len(b)
	if i < 2 || j < 2 {
		return false
	}
	return a[i-1] == b[j-2] && a[i-2] == b[j-1]
}
