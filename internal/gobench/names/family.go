package names

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A family is names of one shape. The parts at one index make a column.
type family []parsed

// families groups names, in order of first appearance.
func families(all []parsed) (found []family) {
	places := map[string]int{}
	for _, name := range all {
		if _, seen := places[name.shape()]; !seen {
			places[name.shape()] = len(found)
			found = append(found, nil)
		}
		found[places[name.shape()]] = append(found[places[name.shape()]], name)
	}
	return found
}

// first returns a column's part of the first name.
func (f family) first(column int) part { return f[0].parts[column] }

// key returns that of a column, or else a noun that any of its numbers has, or "".
func (f family) key(column int) string {
	for _, name := range f {
		if p := name.parts[column]; p.key != "" || p.noun != "" {
			return cmp.Or(p.key, p.noun)
		}
	}
	return ""
}

func (f family) columns(keep func(column int) bool) (columns []int) {
	for column := range f[0].parts {
		if keep(column) {
			columns = append(columns, column)
		}
	}
	return columns
}

// values returns the different texts of a column, in order of first appearance.
func (f family) values(column int) []string {
	return distinct(f, func(name parsed) string { return name.parts[column].text })
}

func distinct(f family, of func(parsed) string) (values []string) {
	seen := map[string]bool{}
	for _, name := range f {
		if value := of(name); !seen[value] {
			seen[value] = true
			values = append(values, value)
		}
	}
	return values
}

func (f family) varies(column int) bool { return len(f.values(column)) > 1 }

// pairs counts the different pairs of texts in two columns.
func (f family) pairs(a, b int) int {
	return len(distinct(f, func(name parsed) string { return name.parts[a].text + "\n" + name.parts[b].text }))
}

// restates reports whether two columns say the same thing, as the two sides of a square do.
func (f family) restates(a, b int) bool {
	return a != b && f.varies(a) && f.pairs(a, b) == len(f.values(a)) && f.pairs(a, b) == len(f.values(b))
}

// others returns the text of a name but for some columns.
func (p parsed) others(columns ...int) string {
	var text strings.Builder
	for column, part := range p.parts {
		if !slices.Contains(columns, column) {
			text.WriteString(part.text + "\n")
		}
	}
	return text.String()
}

// withRestatements returns a column, and those that restate it.
func (f family) withRestatements(column int) []int {
	return f.columns(func(other int) bool { return other == column || f.restates(column, other) })
}

// separates reports whether two names differ in nothing but a column.
func (f family) separates(column int) bool {
	ignored := f.withRestatements(column)
	return len(distinct(f, func(p parsed) string { return p.others(ignored...) })) <
		len(distinct(f, func(p parsed) string { return p.others() }))
}

// isNamedBy reports whether a user's word means a column: as its key, as its level, or as one of its values.
func (f family) isNamedBy(column int, hint string) bool {
	hint = strings.TrimSuffix(strings.TrimPrefix(hint, "/"), "=")
	is := func(text string) bool { return text != "" && strings.EqualFold(text, hint) }
	if keyed := f.columns(func(c int) bool { return is(f.key(c)) }); len(keyed) > 0 {
		return slices.Contains(keyed, column)
	}
	if level, err := strconv.Atoi(hint); err == nil && level <= f.first(len(f[0].parts)-1).level {
		return level == f.first(column).level
	}
	return slices.ContainsFunc(f.values(column), is)
}

// hintFor returns a word that means a column.
func (f family) hintFor(column int) string {
	if key := f.key(column); key != "" {
		return key
	}
	values := f.values(column)
	if f.first(column).isNumber {
		return strconv.Itoa(f.first(column).level)
	}
	return values[max(slices.IndexFunc(values, func(v string) bool { return v != "" }), 0)]
}

// describe returns a column's key, or else its first few values.
func (f family) describe(column int) string {
	if p := f.first(column); p.sides != "" {
		return fmt.Sprintf("the side %s, which is %s in %s,", p.key, p.text, p.sides)
	}
	if key := f.key(column); key != "" {
		return key
	}
	return f.examples(column)
}

func (f family) examples(column int) string {
	const most = 3
	values := f.values(column)
	if len(values) > most {
		values = append(values[:most], "…")
	}
	return fmt.Sprintf("(%s)", strings.Join(values, ", "))
}

// divided returns the names with a column's part in several, and those whose part cannot be divided.
func (f family) divided(column int, divide func(part) []part) (done, rest family) {
	for _, name := range f {
		pieces := divide(name.parts[column])
		if pieces == nil || len(done) > 0 && len(name.parts)+len(pieces)-1 != len(done[0].parts) {
			rest = append(rest, name)
			continue
		}
		name.parts = slices.Concat(name.parts[:column], pieces, name.parts[column+1:])
		done = append(done, name)
	}
	return done, rest
}
