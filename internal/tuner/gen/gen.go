// Package gen writes the Go source that compiles profiles into a program. For the kernels, [Source] holds the profile
// file as a string, and hands it to them in an init function. For any other [Library], the source has the values.
package gen

import (
	"fmt"
	"go/token"
	"maps"
	"strings"

	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/profile"
)

// Header is the first line of the source.
const Header = numbers.GeneratedHeader

// template takes the package's name and a string literal. Its import has a name that the package
// is unlikely to declare.
const template = Header + `

package %s

import crossoverkernels "github.com/crossover/crossover/kernels"

func init() {
	crossoverkernels.UseCompiledProfile(%s)
}
`

// escape gives JSON's escapes for the two characters that a raw string cannot hold.
var escape = strings.NewReplacer("`", `\u0060`, "\ufeff", `\ufeff`)

// WithoutParams returns what a file has for the kernels.
func WithoutParams(file profile.File) (kept profile.File) {
	for _, p := range file {
		params := p.Params
		p.Thresholds, p.Params = maps.Clone(p.Thresholds), nil
		for name := range params {
			delete(p.Thresholds, name)
		}
		if len(p.Thresholds) > 0 || len(params) == 0 {
			kept = append(kept, p)
		}
	}
	return kept
}

// Source returns a Go file of package pkg that makes the profile which fits the machine active
// when the program starts.
func Source(file profile.File, pkg string) ([]byte, error) {
	if !token.IsIdentifier(pkg) || pkg == "_" {
		return nil, fmt.Errorf("%q is not a name for a Go package", pkg)
	}
	text, err := file.Encode()
	if err != nil {
		return nil, err
	}
	literal := "`" + escape.Replace(strings.TrimSpace(string(text))) + "`"
	return fmt.Appendf(nil, template, pkg, literal), nil
}
