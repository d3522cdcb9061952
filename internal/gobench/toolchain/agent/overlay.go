// Package agent drives benchmarks from inside their test binary.
//
// Package testing decides for itself when a benchmark runs and for how long, and it collects garbage
// and stops the world around each run. For short runs that is most of the noise. So [Files] gives a
// build some edits of package testing, which hand one benchmark at a time to the code in package inside.
// The user's files stay as they are, and so does the binary's behavior unless a [Process] starts it.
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

//go:embed hooks.go.txt inside/protocol.go inside/*_linux.go
var source embed.FS

// Anchor is the symbol from whose address the agent finds those of the functions to trace.
const Anchor = "testing/internal/inside.New"

// releases have the private names that the hooks use, and the object files that package objfile reads.
var releases = []string{"go1.26", "go1.27"}

// edits has each place in benchmark.go that calls a hook. They add no lines, so that a stack trace
// still names the right ones.
var edits = []struct{ before, after string }{
	{"func (b *B) StartTimer() {", "$0 if b == driven { b.drivenStartTimer(); return }"},
	{"func (b *B) StopTimer() {", "$0 if b == driven { b.drivenStopTimer(); return }"},
	{"func (b *B) ResetTimer() {", "$0 if b == driven { b.drivenResetTimer(); return }"},
	{"func (b *B) Elapsed() time.Duration {", "$0 if b == driven { return visit.Elapsed() }"},
	{"func (b *B) loopSlowPath() bool {", "$0 if b == driven { return b.drivenLoop() }"},
	{"\truntime.GC()", "if b != driven && (agent == nil || b.level == 0) { $0 }"},
	{"b.bstate.match.fullName(&b.common, name)", "$0; b.noteChoice(benchName, ok)"},
	{"if sub.run1() {", "if !sub.takenByAgent() && sub.run1() {"},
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
