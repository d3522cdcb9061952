package testsource

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
)

const testMain = "TestMain"

// A set holds declarations.
type set map[*declaration]bool

// add adds some declarations, and all that they mention.
func (s *Source) add(to set, declarations ...*declaration) {
	for _, d := range declarations {
		if to[d] {
			continue
		}
		to[d] = true
		for _, name := range d.mentions {
			s.add(to, s.byName[name]...)
		}
	}
}

// uses returns the declarations that decide what a benchmark does: those that it mentions,
// TestMain, and any other set-up that lies in its file or shares a variable with it. Set-up may also act
// through the package under test, so it counts in any file that had some in the earlier version.
func (s *Source) uses(benchmark string, earlier *Source) []*declaration {
	own := set{}
	s.add(own, s.byName[benchmark]...)
	all := maps.Clone(own)
	s.add(all, s.byName[testMain]...)
	for _, d := range s.declarations {
		if d.isSetUp && (earlier.setUpFiles[d.file.name] || s.prepares(d, benchmark, own)) {
			s.add(all, d)
		}
	}
	return slices.Collect(maps.Keys(all))
}

func (s *Source) prepares(setUp *declaration, benchmark string, used set) bool {
	if slices.ContainsFunc(s.byName[benchmark], func(d *declaration) bool { return d.file == setUp.file }) {
		return true
	}
	reached := set{}
	s.add(reached, setUp)
	for d := range reached {
		if d.isVariable && used[d] {
			return true
		}
	}
	return false
}

// Same reports whether a later version has a benchmark that does the same. Comments and layout
// make no difference, and nor does moving a helper between the files.
func (s *Source) Same(later *Source, benchmark string) bool {
	return slices.Equal(tokensOf(s.uses(benchmark, s)), tokensOf(later.uses(benchmark, s)))
}

func tokensOf(declarations []*declaration) []string {
	var all []string
	for _, d := range declarations {
		all = append(all, d.tokens)
	}
	slices.Sort(all)
	return all
}

// Embeds reports whether a benchmark uses files that go:embed brings in.
func (s *Source) Embeds(benchmark string) bool {
	return slices.ContainsFunc(s.uses(benchmark, s), func(d *declaration) bool { return d.embeds })
}

// MayHaveLeaves reports whether a benchmark, or a helper that it names, calls a method Run.
func (s *Source) MayHaveLeaves(benchmark string) bool {
	own := set{}
	s.add(own, s.byName[benchmark]...)
	for d := range own {
		if slices.Contains(d.mentions, selected("Run")) {
			return true
		}
	}
	return false
}

// Version returns a digest that changes when what a benchmark does is edited, and not when it is renamed.
func (s *Source) Version(benchmark string) string {
	var all []string
	for _, d := range s.uses(benchmark, s) {
		all = append(all, strings.ReplaceAll(d.tokens, " "+benchmark+" ", " "))
	}
	slices.Sort(all)
	return fmt.Sprintf("%.4x", sha256.Sum256(fmt.Append(nil, all)))
}
