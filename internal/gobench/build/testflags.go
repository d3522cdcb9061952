package build

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/gobench/pattern"
	"github.com/crossover/crossover/internal/gobench/toolchain"
)

// Settings say how to build the test binaries, and what to give them.
type Settings struct {
	Tags      string
	TestFlags []string // as go test takes them, or as a package's own tests do
	Fallback  toolchain.Fallback

	// SkipEverywhere is the pattern of the benchmarks that are not to run in any package, as for go test -skip.
	SkipEverywhere string

	// Skip returns the pattern of the benchmarks in a package that are not to run, if it is set.
	Skip func(importPath string) string
}

// Package testing's flags, by whether each takes a value. Those that GOFLAGS may hold too are merged with it.
var (
	mergedFlags = map[string]bool{"short": false, "skip": true, "cpu": true}
	passedFlags = map[string]bool{"benchmem": false, "failfast": false, "fullpath": false, "parallel": true}
)

// refusedFlags has what to do in the place of a flag that would get in the way of the timing.
var refusedFlags = []struct{ names, advice string }{
	{"bench", "use --bench"},
	{"benchtime count", "tune chooses how long and how often to run; see --budget and --benchtime"},
	{"timeout", "use --timeout"},
	{"tags", "use --tags"},
	{"run list fuzz fuzztime fuzzminimizetime shuffle", "only benchmarks run, and in their order"},
	{"v json", "tune reads the binary's output itself"},
	{"cpuprofile memprofile memprofilerate blockprofile blockprofilerate mutexprofile mutexprofilefraction " +
		"trace coverprofile outputdir", "the gate profiles each regression by itself; see --out"},
	{"race msan asan cover covermode coverpkg gcflags ldflags asmflags trimpath mod modfile pgo exec overlay",
		"it is for the go command, so put it in GOFLAGS"},
}

// addTestFlags takes in the flags of package testing, and returns the arguments to pass on as they are.
func (f goFlags) addTestFlags(words []string) (passed []string, err error) {
	var own []string
	for i := 0; i < len(words); i++ {
		if words[i] == "-args" || words[i] == "--args" { // after which go test too changes nothing
			own = append(own, words[i+1:]...)
			break
		}
		name, value, hasValue := strings.Cut(strings.TrimLeft(words[i], "-"), "=")
		name = strings.TrimPrefix(name, "test.")
		if !strings.HasPrefix(words[i], "-") { // the value of the flag before
			name = ""
		}
		if advice := adviceFor(name); advice != "" {
			return nil, fmt.Errorf("the test binary cannot have -%s: %s", name, advice)
		}
		_, isMerged := mergedFlags[name]
		_, isPassed := passedFlags[name]
		switch {
		case !isMerged && !isPassed:
			own = append(own, words[i])
			continue
		case hasValue:
		case !mergedFlags[name] && !passedFlags[name]:
			value = "true"
		case i+1 == len(words):
			return nil, fmt.Errorf("the test binary's -%s needs a value", name)
		default:
			i++
			value = words[i]
		}
		if isMerged {
			f[name] = append(f[name], value)
		} else {
			passed = append(passed, "-test."+name+"="+value)
		}
	}
	return append(passed, own...), nil
}

func adviceFor(flag string) string {
	for _, refused := range refusedFlags {
		if slices.Contains(strings.Fields(refused.names), flag) {
			return refused.advice
		}
	}
	return ""
}

// keepLastCPU cuts a list for -cpu to its last number. One in GOFLAGS is meant for the tests too, and does not ask
// for more rows.
func (f goFlags) keepLastCPU() {
	list := f.last("cpu")
	f["cpu"] = []string{list[strings.LastIndex(list, ",")+1:]}
}

// procs returns the numbers of processors in -cpu.
func (f goFlags) procs() (procs []int, err error) {
	for word := range strings.SplitSeq(f.last("cpu"), ",") {
		if word = strings.TrimSpace(word); word == "" {
			continue
		}
		n, err := strconv.Atoi(word)
		if err != nil || n < 1 {
			return nil, fmt.Errorf("-cpu has %q; want numbers of processors, such as 1,4", word)
		}
		if !slices.Contains(procs, n) {
			procs = append(procs, n)
		}
	}
	return procs, nil
}

// Procs returns the numbers of processors that the user has asked for. A binary starts out with the last.
func (w *Workspace) Procs() []int { return w.procs }

// binaryFlags returns the flags that go test would give a package's binary, but for those that say what to run,
// for how long, and on how many processors.
func (w *Workspace) binaryFlags(p Package) (args []string) {
	if short := w.goflags.last("short"); short != "" {
		args = append(args, "-test.short="+short)
	}
	skips := []string{w.goflags.last("skip"), w.settings.SkipEverywhere}
	if w.settings.Skip != nil {
		skips = append(skips, w.settings.Skip(p.ImportPath))
	}
	return append(args, skipFlags(skips)...)
}

const skipFlag = "-test.skip="

// skipFlags returns the one flag that skips all that any of the patterns does, or none if they are empty.
func skipFlags(patterns []string) []string {
	skips := pattern.Alternatives(strings.Join(patterns, "|"))
	if skips = slices.DeleteFunc(skips, func(s string) bool { return s == "" }); len(skips) == 0 {
		return nil
	}
	// Package testing stops at the first alternative that matches, even in part. So the shallow ones go first.
	slices.SortStableFunc(skips, func(a, b string) int { return len(pattern.Levels(a)) - len(pattern.Levels(b)) })
	return []string{skipFlag + strings.Join(skips, "|")}
}

// AlsoSkipping returns a form of the binary that skips what some patterns match, beside what it skips already.
// Of several flags, package testing would heed only the last.
func (b *Binary) AlsoSkipping(patterns ...string) *Binary {
	for _, flag := range b.flags {
		if earlier, ok := strings.CutPrefix(flag, skipFlag); ok {
			patterns = append(patterns, earlier)
		}
	}
	return b.With(skipFlags(patterns)...)
}
