// Package agent measures benchmarks from inside their test binary.
//
// [Files] gives a build some edits of package testing, which call the code in package inside. The user's files stay as
// they are, and so does the binary's behavior unless its environment asks for one of two things.
//
// The meter reads more clocks whenever a benchmark's timer starts or stops, and adds the exact totals to its line of
// output. The run is otherwise the one that go test makes. All verdicts rest on such runs.
//
// The meter needs little of package testing, and nothing of the system unless it is to share a core.
//
// A [Process] takes over one benchmark instead, and runs slices of it on command, with no collection and no stop of the
// world around each. That serves to race the values of a variable, and to profile only the timed part.
package agent

import (
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/gobench/toolchain"
)

//go:embed hooks inside
var source embed.FS

// Anchor returns the symbol from whose address the agent finds those of variables.
func Anchor(target toolchain.Target) string { return insidePath(target) + ".New" }

// The import paths of package inside in a test binary. The hooks have the first.
const usualPath, olderPath = "testing/internal/inside", "internal/obscuretestdata"

// Owns reports whether a function of a test binary is in package inside.
func Owns(function string) bool {
	return strings.HasPrefix(function, usualPath+".") || strings.HasPrefix(function, olderPath+".")
}

// insidePath returns the one for a target. An older go command takes no package for standard unless its
// folder is on disk. There its files join a small one that only the standard library's own tests use.
func insidePath(target toolchain.Target) string {
	if target.IsBefore(26) {
		return olderPath
	}
	return usualPath
}

// An edit makes some places in benchmark.go call a hook. It adds no line, so that a stack trace still names the right
// ones.
type edit struct {
	pattern     string
	places      int // that it must match, or anyNumber
	replacement string
}

const anyNumber = -1

// meterEdits name only what package testing has had for ten years, and so are tried on any release. The counts make
// sure that its timer starts and stops nowhere else.
var meterEdits = []edit{
	{`b\.start = `, 2, "meter.Start(); $0"},
	{`b\.duration \+= (.+)`, 1, "b.addLap($1)"},
	{`b\.netBytes = 0`, 1, "$0; meter.Reset()"},
	{`b\.result = BenchmarkResult\{.*\}`, 1, "$0; b.addReading()"},
	{`if sub\.run1\(\) \{`, 1, "sub.takeSetting(); $0"},
	{`b\.signal <- true`, anyNumber, "if !isPanicking() { $0 }"},
	{`(\w+), (\w+), \w+ = .*\.fullName\(&b\.common, name\)`, anyNumber, "$0; noteChoice($1, $2)"},
}

var sliceEdits = []edit{
	{`func \(b \*B\) ((?:Start|Stop|Reset)Timer)\(\) \{`, 3, "$0 if b == driven { b.driven$1(); return }"},
	{`func \(b \*B\) Elapsed\(\) time.Duration \{`, 1, "$0 if b == driven { return stay.Elapsed() }"},
	{`func \(b \*B\) loopSlowPath\(\) bool \{`, anyNumber, "$0 if b == driven { return b.drivenLoop() }"},
	{`\truntime\.GC\(\)`, 1, "if b != driven && (agent == nil || b.level == 0) { $0 }"},
	{`if sub\.run1\(\) \{`, 1, "if !sub.takenByAgent() && sub.run1() {"},
}

// Files returns the text of the files that put as much of the agent into a toolchain as it supports, by their names
// below its root. An error says why it cannot have that much.
func Files(goroot string, target toolchain.Target, s toolchain.Support) (map[string][]byte, error) {
	const edited = "src/testing/benchmark.go"
	text, err := os.ReadFile(filepath.Join(goroot, edited))
	if err != nil {
		return nil, err
	}
	edits := meterEdits
	if s.Slices {
		edits = slices.Concat(meterEdits, sliceEdits)
	}
	for _, e := range edits {
		pattern := regexp.MustCompile(e.pattern)
		if found := len(pattern.FindAll(text, -1)); e.places != anyNumber && found != e.places {
			return nil, fmt.Errorf("package testing has %d places such as %s, and not %d", found, e.pattern, e.places)
		}
		text = pattern.ReplaceAll(text, []byte(e.replacement))
	}
	own := insidePath(target)
	adapt := strings.NewReplacer(
		"//go:build !linux\n", "", "\npackage inside\n", "\npackage "+path.Base(own)+"\n",
		strconv.Quote(usualPath), "inside "+strconv.Quote(own),
	)
	files := map[string][]byte{edited: text}
	for place, name := range placesFor(target, s) {
		embedded, _ := source.ReadFile(name)
		files[place] = []byte(adapt.Replace("\n" + string(embedded))[1:])
	}
	return files, nil
}

// placesFor returns the embedded files that a target needs, by their places. Without a shared core it gets those of
// other systems, on Linux too.
func placesFor(target toolchain.Target, s toolchain.Support) map[string]string {
	const (
		withLoop       = 24 // the release that brought B.Loop
		withGoroutines = 26 // and the metric of the goroutines that were started
	)
	places := map[string]string{"src/testing/hooks_meter.go": "hooks/meter.go.txt"}
	folder, unwanted := path.Join("src", insidePath(target)), "_linux.go"
	if s.SharedCore {
		unwanted = "_other.go"
	}
	names, _ := fs.Glob(source, "inside/*.go")
	for _, name := range names {
		if !strings.HasSuffix(name, unwanted) {
			places[path.Join(folder, path.Base(name))] = name
		}
	}
	if s.Slices {
		places["src/testing/hooks_slices.go"] = "hooks/slices.go.txt"
		places["src/testing/hooks_loop.go"] = "hooks/loop.go.txt"
	}
	if s.Slices && target.IsBefore(withLoop) {
		places["src/testing/hooks_loop.go"] = "hooks/noloop.go.txt"
	}
	if target.IsBefore(withGoroutines) {
		places["src/runtime/hooks.go"] = "hooks/runtime.go.txt"
		places[path.Join(folder, "started.go")] = "hooks/started.go.txt"
	}
	return places
}
