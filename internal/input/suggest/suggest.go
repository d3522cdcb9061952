// Package suggest answers a mistyped name with the nearest valid one. The
// kernels use it, so it imports only the standard library.
package suggest

import (
	"fmt"
	"strings"
)

// Unknown returns the error for a name of some kind ("flag", "threshold") that
// is not among valid.
func Unknown(kind, name string, valid []string) error {
	if len(valid) == 0 {
		return fmt.Errorf("unknown %s %q", kind, name)
	}
	best, distance := nearest(name, valid)
	if distance > edit*len(strings.TrimLeft(name, "-"))/2 && len(valid) <= 50 {
		return fmt.Errorf("unknown %s %q; the nearest is %q, of %s", kind, name, best, strings.Join(valid, ", "))
	}
	return fmt.Errorf("unknown %s %q; did you mean %q?", kind, name, best)
}

// The costs of an edit, and of adding a letter to either end. That is nearly
// free, so that "karatsuba" finds "mul.karatsuba".
const edit, extend = 5, 1

// nearest returns the first of valid that is closest to name.
func nearest(name string, valid []string) (best string, least int) {
	const longest = 100 // bounds the work on absurd input
	typed := []rune(strings.ToLower(name))
	typed = typed[:min(len(typed), longest)]
	for i, v := range valid {
		if d := distance(typed, []rune(strings.ToLower(v))); i == 0 || d < least {
			best, least = v, d
		}
	}
	return best, least
}

// distance is the edit distance from a to b, with swaps of neighbours.
func distance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		d[i][0] = i * edit
		insert := edit
		if i == 0 || i == len(a) {
			insert = extend
		}
		for j := 1; j <= len(b); j++ {
			d[i][j] = d[i][j-1] + insert
			if i == 0 {
				continue
			}
			d[i][j] = min(d[i][j], d[i-1][j]+edit, d[i-1][j-1]+edit)
			if a[i-1] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-1][j-1])
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+edit)
			}
		}
	}
	return d[len(a)][len(b)]
}
