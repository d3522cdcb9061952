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
	"bytes"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/toolchain"
)

//go:embed hooks inside
var source embed.FS

// Anchor is the symbol from whose address the agent finds those of variables.
const Anchor = insidePath + ".New"

// insidePath is the import path of package inside in a test binary.
const insidePath = "testing/internal/inside"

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
	files := insideFiles(s)
	files[edited] = text
	for name, place := range hooksFor(target, s) {
		files[place], _ = source.ReadFile("hooks/" + name + ".go.txt") // which is embedded
	}
	return files, nil
}

// insideFiles returns those of package inside. Without a shared core it gets those of other systems, on Linux too.
func insideFiles(s toolchain.Support) map[string][]byte {
	files := map[string][]byte{}
	names, _ := fs.Glob(source, "inside/*.go")
	for _, name := range names {
		isUnwanted := strings.HasSuffix(name, "_other.go") && s.SharedCore ||
			strings.HasSuffix(name, "_linux.go") && !s.SharedCore
		if !isUnwanted {
			text, _ := source.ReadFile(name)
			files[path.Join("src", insidePath, path.Base(name))] = bytes.TrimPrefix(text, []byte("//go:build !linux"))
		}
	}
	return files
}

// hooksFor returns the place of each file in the folder hooks that a target needs.
func hooksFor(target toolchain.Target, s toolchain.Support) map[string]string {
	const (
		withLoop       = 24 // the release that brought B.Loop
		withGoroutines = 26 // and the metric of the goroutines that were started
	)
	places := map[string]string{"meter": "src/testing/hooks_meter.go"}
	if s.Slices {
		places["slices"] = "src/testing/hooks_slices.go"
		loop := "loop"
		if target.IsBefore(withLoop) {
			loop = "noloop"
		}
		places[loop] = "src/testing/hooks_loop.go"
	}
	if target.IsBefore(withGoroutines) {
		places["runtime"] = "src/runtime/hooks.go"
		places["started"] = path.Join("src", insidePath, "started.go")
	}
	return places
}
