package names

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// roles says which columns of a family are which.
type roles struct{ candidate, size int }

// A Doubt is the error of names that could be read in several ways.
type Doubt struct {
	Example string   // one of the names
	Role    string   // "candidate" or "size"
	Choices []string // a flag for each way, with the values that it means
}

func (d *Doubt) Error() string {
	choices := strings.Join(d.Choices, " or ")
	return fmt.Sprintf("cannot tell which part of %s is the %s; say %s", d.Example, d.Role, choices)
}

func (f family) doubt(role, flag string, columns []int) *Doubt {
	d := &Doubt{Example: f[0].Text, Role: role}
	for _, column := range columns {
		d.Choices = append(d.Choices, fmt.Sprintf("%s %s %s", flag, f.hintFor(column), f.examples(column)))
	}
	return d
}

// options returns the columns that set names apart. Of those that restate each other it keeps the one of most merit.
func (f family) options(areNumbers bool, merit func(column int) int) []int {
	return f.columns(func(column int) bool {
		isBetter := func(other int) bool {
			isAlike := f.first(other).isNumber == areNumbers
			return isAlike && cmp.Or(merit(other)-merit(column), column-other) > 0 || !areNumbers && !isAlike
		}
		return f.first(column).isNumber == areNumbers && f.separates(column) &&
			!slices.ContainsFunc(f.withRestatements(column), isBetter)
	})
}

// best returns the columns of most merit.
func best(columns []int, merit func(column int) int) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(column int) bool {
		return slices.ContainsFunc(columns, func(other int) bool { return merit(other) > merit(column) })
	})
}

func (f family) meritAsSize(column int) int {
	switch key := f.key(column); {
	case sizeWords.has(key) || slices.ContainsFunc(f, func(p parsed) bool { return p.parts[column].number.power > 0 }):
		return 1
	case settingKeys.has(key):
		return -1
	}
	return 0
}

func (f family) meritAsCandidate(column int) int {
	p := f.first(column)
	switch {
	case candidateKeys.has(p.key):
		return 5
	case inputKeys.has(p.key):
		return -5
	case p.level == 0: // a function more often has its candidates below it
		return 2*likeness(f.values(column)) - 1
	}
	return 2 * likeness(f.values(column))
}

// hasSize reports whether a column that is all numbers may well be the size.
func (f family) hasSize(hints Hints) bool {
	return slices.ContainsFunc(f.options(true, f.meritAsSize), func(column int) bool {
		if hints.Size != "" {
			return f.isNamedBy(column, hints.Size)
		}
		return f.meritAsSize(column) >= 0 && (hints.By == "" || !f.isNamedBy(column, hints.By))
	})
}

// chooseRoles returns none if the family lacks a size or a candidate.
func (f family) chooseRoles(hints Hints) (*roles, error) {
	sizes, candidates := f.options(true, f.meritAsSize), f.options(false, f.meritAsCandidate)
	if hints.By != "" {
		candidates = f.columns(func(c int) bool { return f.isNamedBy(c, hints.By) && f.separates(c) })
		words := slices.DeleteFunc(slices.Clone(candidates), func(c int) bool { return f.first(c).isNumber })
		if len(words) > 0 {
			candidates = words
		}
		sizes = slices.DeleteFunc(sizes, func(c int) bool { return slices.Contains(candidates, c) })
	}
	numbers := sizes
	if hints.Size != "" {
		sizes = f.columns(func(c int) bool { return f.first(c).isNumber && f.isNamedBy(c, hints.Size) && f.varies(c) })
	}
	sizes = best(sizes, f.meritAsSize)
	switch {
	case len(sizes) == 0:
		return nil, nil
	case len(sizes) > 2 || len(sizes) == 2 && len(candidates) == 0: // two would else make a map, whichever is taken
		return nil, f.doubt("size", "--size", sizes)
	}
	slices.Reverse(sizes)
	size := slices.MaxFunc(sizes, func(a, b int) int { return len(f.values(a)) - len(f.values(b)) })
	if len(candidates) == 0 && hints.By == "" { // such as block=32 and block=64
		candidates = slices.DeleteFunc(numbers, func(c int) bool { return c == size || f.restates(c, size) })
	}
	switch candidates = best(candidates, f.meritAsCandidate); len(candidates) {
	case 0:
		return nil, nil
	case 1:
		return &roles{candidates[0], size}, nil
	}
	return nil, f.doubt("candidate", "--by", candidates)
}
