package driver

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A pattern for -test.bench is alternatives, split by |. Each has a regular
// expression for each level of a name, split by /. Neither splits within brackets.

// exactly returns the pattern for the benchmark of that name.
func exactly(name string) string {
	levels := strings.Split(name, "/")
	for i, level := range levels {
		levels[i] = "^" + regexp.QuoteMeta(level) + "$"
	}
	return strings.Join(levels, "/")
}

// checkPattern reports a level that is not a regular expression.
func checkPattern(pattern string) error {
	for _, alternative := range split(pattern, '|') {
		for _, level := range split(alternative, '/') {
			if _, err := regexp.Compile(level); err != nil {
				return fmt.Errorf("--bench: %w", err)
			}
		}
	}
	return nil
}

// Selected returns the top-level benchmarks of which a pattern could select any part.
func Selected(tops []string, pattern string) []string {
	return slices.DeleteFunc(slices.Clone(tops), func(top string) bool { return len(narrow(pattern, top)) == 0 })
}

// selectsWhole reports whether a pattern selects all of a top-level benchmark.
func selectsWhole(pattern, top string) bool {
	return slices.Contains(narrow(pattern, top), exactly(top))
}

// within returns the pattern for what another selects of some top-level benchmarks.
func within(pattern string, tops ...string) string {
	// Package testing compiles each alternative again for each name, so those of the top level are grouped.
	var alternatives []string
	for _, alternative := range split(pattern, '|') {
		levels := split(alternative, '/')
		first, err := regexp.Compile(levels[0])
		var names []string
		for _, top := range tops {
			if err == nil && first.MatchString(top) {
				names = append(names, regexp.QuoteMeta(top))
			}
		}
		if len(names) > 0 {
			levels[0] = "^(" + strings.Join(names, "|") + ")$"
			alternatives = append(alternatives, strings.Join(levels, "/"))
		}
	}
	return strings.Join(alternatives, "|")
}

// Top returns the top-level benchmark of a name.
func Top(name string) string {
	top, _, _ := strings.Cut(name, "/")
	return top
}

// narrow returns the alternatives that match a top-level benchmark, changed to match
// no other.
func narrow(pattern, top string) (alternatives []string) {
	for _, alternative := range split(pattern, '|') {
		levels := split(alternative, '/')
		if ok, _ := regexp.MatchString(levels[0], top); ok {
			levels[0] = exactly(top)
			alternatives = append(alternatives, strings.Join(levels, "/"))
		}
	}
	return alternatives
}

// split cuts a pattern at each separator that is outside all brackets.
func split(pattern string, separator byte) (parts []string) {
	start := 0       // of the part being read
	groups := 0      // that are open
	inClass := false // between [ and ]
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case c == '\\':
			i++
		case c == '[' || c == ']':
			inClass = c == '['
		case inClass:
		case c == '(':
			groups++
		case c == ')':
			groups--
		case c == separator && groups == 0:
			parts = append(parts, pattern[start:i])
			start = i + 1
		}
	}
	return append(parts, pattern[start:])
}
