package pattern

import (
	"regexp"
	"strings"
)

// A Package is a pattern for import paths, in which ... stands for any text. It may leave out their first
// elements, so "json/..." matches example.com/m/json and all below it. The zero one matches all.
type Package struct {
	text     string
	compiled *regexp.Regexp
}

// ParsePackage takes any valid UTF-8.
func ParsePackage(text string) Package {
	expression := regexp.QuoteMeta(strings.TrimSuffix(text, "/"))
	if above, ok := strings.CutSuffix(expression, `/\.\.\.`); ok {
		expression = above + `(/.*)?`
	}
	expression = strings.ReplaceAll(expression, `\.\.\.`, ".*")
	return Package{text, regexp.MustCompile(`(^|/)` + expression + `$`)}
}

// Matches reports whether it matches an import path.
func (p Package) Matches(path string) bool { return p.text == "" || p.compiled.MatchString(path) }

// MarshalText returns it as it was written.
func (p Package) MarshalText() ([]byte, error) { return []byte(p.text), nil }

// UnmarshalText is ParsePackage.
func (p *Package) UnmarshalText(text []byte) error {
	*p = ParsePackage(string(text))
	return nil
}
