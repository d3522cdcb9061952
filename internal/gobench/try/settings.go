package try

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/crossover/crossover/internal/input/suggest"
)

// Settings are the variables of one variant.
type Settings struct {
	Text      string   // as the user gave them
	Variables []string // each as NAME=VALUE
}

var assignment = regexp.MustCompile(`^[\pL_][\pL\pN_]*=`)

// Parse reads text as env would get it from a shell. Nothing in it is expanded.
func Parse(text string) (Settings, error) {
	words, err := shellquote.Split(strings.TrimSpace(text))
	if err != nil {
		return Settings{}, fmt.Errorf("--with %q: %w", text, err)
	}
	if len(words) == 0 {
		return Settings{}, fmt.Errorf("--with %q has no setting; want NAME=VALUE, such as GOGC=400", text)
	}
	for _, word := range words {
		switch {
		case strings.HasPrefix(word, "PATH="):
			return Settings{}, fmt.Errorf("--with %q: PATH cannot be tried; for another Go, set GOTOOLCHAIN", text)
		case assignment.MatchString(word):
		case strings.HasPrefix(word, "-"):
			return Settings{}, fmt.Errorf(`--with %q: %s is not NAME=VALUE; flags go in GOFLAGS, `+
				`and several in quotes, as in 'GOFLAGS="-tags=a -gcflags=-B"'`, text, word)
		default:
			return Settings{}, fmt.Errorf("--with %q: %q is not NAME=VALUE; a value with a space needs quotes",
				text, word)
		}
	}
	return Settings{strings.TrimSpace(text), words}, nil
}

// runtimeVariables are read by a program as it runs. The compiler is such a program too, and must not get them.
var runtimeVariables = []string{"GOGC", "GOMEMLIMIT", "GOMAXPROCS", "GODEBUG", "GOTRACEBACK", "GORACE"}

// divide returns the variables that change the build, and those that only the benchmarks get. current has all that the
// go command knows. It also warns of each name that looks like one of Go's, and is not.
func (s Settings) divide(current map[string]string) (forBuild, forRuns, warnings []string) {
	isChanged := false
	for _, variable := range s.Variables {
		name, value, _ := strings.Cut(variable, "=")
		now, isKnown := current[name]
		switch {
		case slices.Contains(runtimeVariables, name):
			forRuns = append(forRuns, variable)
		case isKnown || strings.HasPrefix(name, "CGO_") || name == "GOCOMPILEDEBUG":
			forBuild, isChanged = append(forBuild, variable), isChanged || value != now
		default:
			forRuns = append(forRuns, variable)
			if strings.HasPrefix(strings.ToUpper(name), "GO") {
				known := append(slices.Sorted(maps.Keys(current)), runtimeVariables...)
				warnings = append(warnings, fmt.Sprint("only the benchmarks get it, since Go has an ",
					suggest.Unknown("variable", name, known)))
			}
		}
	}
	if !isChanged {
		return nil, append(forBuild, forRuns...), warnings
	}
	return forBuild, forRuns, warnings
}
