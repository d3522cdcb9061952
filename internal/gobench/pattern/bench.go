// Package pattern matches names as the go command does: a [Bench] as -bench and -skip, and a [Package] as
// go list.
//
// A pattern for benchmarks is alternatives, split by |. Each has a regular expression for each level of a
// name, split by /. Neither splits within brackets.
package pattern

import (
	"regexp"
	"slices"
	"strings"
)

// A Bench is a pattern for benchmarks. The zero one matches all.
type Bench struct {
	text         string
	alternatives [][]*regexp.Regexp
}

// ParseBench reports a level that is not a regular expression.
func ParseBench(text string) (Bench, error) {
	p := Bench{text: text}
	for _, alternative := range Alternatives(strings.ReplaceAll(text, " ", "_")) { // as in a name
		var levels []*regexp.Regexp
		for _, level := range Levels(alternative) {
			compiled, err := regexp.Compile(level)
			if err != nil {
				return Bench{}, err
			}
			levels = append(levels, compiled)
		}
		p.alternatives = append(p.alternatives, levels)
	}
	return p, nil
}

func (p Bench) String() string { return p.text }

// MarshalText returns it as it was written.
func (p Bench) MarshalText() ([]byte, error) { return []byte(p.text), nil }

// UnmarshalText is ParseBench.
func (p *Bench) UnmarshalText(text []byte) (err error) {
	*p, err = ParseBench(string(text))
	return err
}

// Matches reports whether it matches a benchmark, or one above it.
func (p Bench) Matches(name string) bool { return p.matches(name, false) }

// MayMatchBelow reports whether it could match a benchmark, or any below it.
func (p Bench) MayMatchBelow(name string) bool { return p.matches(name, true) }

func (p Bench) matches(name string, orBelow bool) bool {
	parts := strings.Split(name, "/")
	return p.text == "" || slices.ContainsFunc(p.alternatives, func(levels []*regexp.Regexp) bool {
		for i, level := range levels {
			if i == len(parts) {
				return orBelow
			}
			if !level.MatchString(parts[i]) {
				return false
			}
		}
		return true
	})
}

// Alternatives returns those of a pattern.
func Alternatives(pattern string) []string { return split(pattern, '|') }

// Levels returns those of an alternative.
func Levels(alternative string) []string { return split(alternative, '/') }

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
