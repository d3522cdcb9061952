// Package agent measures benchmarks from inside their test binary.
//
// [Files] gives a build some edits of package testing, which call the code in package inside. The user's files stay as
// they are, and so does the binary's behavior unless its environment asks for one of two things.
//
// The meter reads more clocks whenever a benchmark's timer starts or stops, and adds the exact totals to its line of
// output. The run is otherwise the one that go test makes. All verdicts rest on such runs.
//
// A [Process] takes over one benchmark instead, and runs slices of it on command, with no collection and no stop of the
// world around each. That serves to race the values of a variable, and to profile only the timed part.
package agent

import (
	"embed"
	"fmt"
	"go/version"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

//go:embed hooks.go.txt inside/protocol.go inside/reading.go inside/*_linux.go
var source embed.FS

// Anchor is the symbol from whose address the agent finds those of variables.
const Anchor = "testing/internal/inside.New"

// releases have the private names that the hooks use, and the object files that package objfile reads.
var releases = []string{"go1.26", "go1.27"}

// edits has each place in benchmark.go that calls a hook. They add no lines, so that a stack trace
// still names the right ones.
var edits = []struct{ before, after string }{
	{"func (b *B) StartTimer() {", "$0 if b == driven { b.drivenStartTimer(); return }"},
	{"func (b *B) StopTimer() {", "$0 if b == driven { b.drivenStopTimer(); return }"},
	{"func (b *B) ResetTimer() {", "$0 if b == driven { b.drivenResetTimer(); return }"},
	{"func (b *B) Elapsed() time.Duration {", "$0 if b == driven { return stay.Elapsed() }"},
	{"func (b *B) loopSlowPath() bool {", "$0 if b == driven { return b.drivenLoop() }"},
	{"b.start = highPrecisionTimeNow()\n\t\tb.timerOn = true", "meter.Start(); $0"},
	{"b.start = highPrecisionTimeNow()\n\t}", "meter.Start(); $0"},
	{"b.duration += highPrecisionTimeSince(b.start)", "b.addLap(highPrecisionTimeSince(b.start))"},
	{"b.netBytes = 0", "$0; meter.Reset()"},
	{"b.netAllocs, b.netBytes, b.extra}", "$0; b.addReading()"},
	{"\truntime.GC()", "if b != driven && (agent == nil || b.level == 0) { $0 }"},
	{"b.bstate.match.fullName(&b.common, name)", "$0; b.noteChoice(benchName, ok)"},
	{"if sub.run1() {", "if sub.takeSetting(); !sub.takenByAgent() && sub.run1() {"},
}

// Files returns the text of the files that put the agent into a toolchain, by their names below its
// root. An error says why that toolchain cannot have it.
func Files(goroot, release string) (map[string][]byte, error) {
	if runtime.GOOS != "linux" {
		return nil, fmt.Errorf("it needs Linux, and this is %s", runtime.GOOS)
	}
	if number, _, _ := strings.Cut(release, " "); !slices.Contains(releases, version.Lang(number)) {
		return nil, fmt.Errorf("it needs %s, and the toolchain is %s", strings.Join(releases, " or "), release)
	}
	const folder, edited = "src/testing/", "src/testing/benchmark.go"
	original, err := os.ReadFile(filepath.Join(goroot, edited))
	if err != nil {
		return nil, err
	}
	text := string(original)
	for _, e := range edits {
		if strings.Count(text, e.before) != 1 {
			return nil, fmt.Errorf("package testing is not as %s has it", release)
		}
		text = strings.Replace(text, e.before, strings.Replace(e.after, "$0", e.before, 1), 1)
	}

	files := map[string][]byte{edited: []byte(text)}
	files[folder+"hooks.go"], _ = source.ReadFile("hooks.go.txt") // which is embedded
	names, _ := fs.Glob(source, "inside/*")
	for _, name := range names {
		files[folder+"internal/"+name], _ = source.ReadFile(name)
	}
	return files, nil
}
