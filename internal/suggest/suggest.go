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
	return fmt.Errorf("unknown %s %q; did you mean %q?", kind, name, Nearest(name, valid))
}

// Nearest returns the first of valid that is fewest edits from name. Adding to
// either end is nearly free, so that "karatsuba" finds "mul.karatsuba".
func Nearest(name string, valid []string) string {
	const longest = 100 // bounds the work on absurd input
	typed := []rune(strings.ToLower(name))
	typed = typed[:min(len(typed), longest)]
	var best string
	least := -1
	for _, v := range valid {
		if d := distance(typed, []rune(strings.ToLower(v))); least < 0 || d < least {
			best, least = v, d
		}
	}
	return best
}

// distance is the edit distance from a to b, with swaps of neighbours.
func distance(a, b []rune) int {
	const edit, extend = 5, 1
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
