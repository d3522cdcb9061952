package history

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
)

// A reach is what a commit may do to a benchmark, by the names of the files that it changes.
type reach int

const (
	nothing  reach = iota // prose, and the settings of tools
	code                  // what the compiler writes, which a build will show
	anything              // a benchmark may read such a file as it runs
)

var (
	isProse = regexp.MustCompile(`\.(md|rst|adoc)$|^\.(github|gitlab|circleci|vscode|idea)/|` +
		`(^|/)(\.(git(ignore|lab-ci\.yml)|golangci\..*|editorconfig|travis\.yml|crossover\.toml)|` +
		`(LICEN[SC]E|NOTICE|AUTHORS|CONTRIBUTORS|CODEOWNERS|MAINTAINERS|CHANGELOG|README)(\.txt)?)$`)
	isCompiled = regexp.MustCompile(`\.(go|s)$|(^|/)go\.(mod|sum|work|work\.sum)$`)
	isTestdata = regexp.MustCompile(`(^|/)testdata/`)
)

// reachOf returns that of a commit. Any file below one of some folders may be embedded.
func reachOf(commit build.Commit, embedders []string) (most reach) {
	for _, file := range commit.Files {
		mayBeEmbedded := slices.ContainsFunc(embedders, func(dir string) bool {
			return dir == "." || strings.HasPrefix(file, dir+"/")
		})
		switch {
		case isEntryName.MatchString(path.Base(file)): // the store may lie on this branch
		case isTestdata.MatchString(file):
			return anything
		case isCompiled.MatchString(file), isProse.MatchString(file) && mayBeEmbedded:
			most = code
		case !isProse.MatchString(file):
			return anything
		}
	}
	return most
}
