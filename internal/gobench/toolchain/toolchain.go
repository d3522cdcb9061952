// Package toolchain says what may be assumed of a release of Go, and of the system that it builds for. The packages
// below it are all that depends on either:
//
//	agent    edits of package testing, which measure a benchmark from inside its process
//	objfile  the compiler's archives and the linker's binaries
//	impact   the functions whose compiled code or data a change affects
//	layout   padding that gives two binaries the same addresses
//	trap     a copy of a binary that tells which functions it enters
//
// None of them runs a program. Package build applies them, and checks each assumption as it does.
//
// The checks are these:
//
//   - Package testing must start and stop its timer where it always has. The agent's edits must match exactly so
//     often, and build, or the slow path is "all".
//   - Each run must have the agent's reading, which a launcher that clears the environment prevents. A benchmark
//     without one runs as under "all".
//   - A known function and five known pieces of data must be read back from the object files. Otherwise nothing is
//     spared, and layouts are shuffled.
//   - The first layout must have its gaps, and 90% of the shared functions one address. Otherwise layouts are
//     shuffled.
//   - A known trap must be sprung in every process. Otherwise the traps go in the source, and failing those nothing is
//     spared.
//
// A release that is not known may write a new kind of data, which those checks would not show. That is why nothing is
// spared there. macOS cannot hold a process to a core. Windows can, but its turns last longer than a short run, and no
// documented call says whether a thread has waited. That is why the two sides do not share a core on either.
package toolchain

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// The releases of Go 1 whose private parts the packages below know.
const (
	oldest = 22
	newest = 27
)

// A Target is a toolchain, and what it builds for.
type Target struct {
	Release  string // as go env gives GOVERSION
	OS, Arch string
	HostOS   string
}

var releasePattern = regexp.MustCompile(`go1\.(\d+)`)

// Minor returns the 26 of go1.26.8, or 0 if a text names no release.
func Minor(release string) (minor int) {
	if m := releasePattern.FindStringSubmatch(release); m != nil {
		minor, _ = strconv.Atoi(m[1])
	}
	return minor
}

// IsBefore reports whether the toolchain is known to be older than Go 1.minor.
func (t Target) IsBefore(minor int) bool { return Minor(t.Release) != 0 && Minor(t.Release) < minor }

// Check returns an error if the toolchain's test binaries lack the flags by which they are run.
func (t Target) Check() error {
	const least = 20
	if t.IsBefore(least) {
		return fmt.Errorf("running benchmarks needs Go 1.%d or later, and the go command here is %s", least, t.Release)
	}
	return nil
}

// CanShuffle reports whether the linker can put functions in a random order.
func (t Target) CanShuffle() bool { return !t.IsBefore(23) }

// LinkerFlags returns those of a test binary whose functions are shuffled by a seed, or not at all for 0.
func (t Target) LinkerFlags(seed int) string {
	// With a fixed build ID, the same code gives the same bytes. The symbols tell where its functions are.
	flags := "-w -s=false -buildid=crossover"
	if (t.OS == "darwin" || t.OS == "ios") && !t.IsBefore(oldest) {
		flags += " -B=gobuildid" // which gives it a UUID, without which macOS may refuse to load it
	}
	if t.CanShuffle() {
		flags += fmt.Sprint(" -randlayout=", seed)
	}
	return flags
}

// A Support is what can be done with the test binaries of a target. The zero one can only run them as go test does.
type Support struct {
	Meter      bool // the agent reads exact clocks and counts; see package agent
	SharedCore bool // the meter also holds a process to a core, and reads its processor time
	Slices     bool // the agent also runs slices on command
	Padding    bool // archives are read, to pad them; the result is checked
	Sparing    bool // they are also trusted to show all that a change affects
	Traps      bool // a linked binary can have traps; any other gets them in its source

	Reason string // why it is not all that a known release has on Linux, if it is not
}

// A Fallback is a reason to do without some of it.
type Fallback string

// The fallbacks that a user can force.
const (
	NoFallback     Fallback = ""
	UnknownRelease Fallback = "release"
	OtherSystem    Fallback = "system"
	NoAgent        Fallback = "all"
)

// Fallbacks lists them.
var Fallbacks = []string{string(UnknownRelease), string(OtherSystem), string(NoAgent)}

// Support returns the most that may work for the target.
func (t Target) Support(forced Fallback) Support {
	s := Support{Meter: true, SharedCore: true, Slices: true, Padding: true, Sparing: true}
	s.Traps = t.Arch == "amd64" || t.Arch == "arm64"
	if forced != NoFallback {
		s.Reason = fmt.Sprintf("--fallback is %s", forced)
	}
	if forced == NoAgent || t.IsBefore(oldest) {
		return Support{Reason: cmp.Or(s.Reason, fmt.Sprintf("%s is older than Go 1.%d", t.Release, oldest))}
	}
	if forced == OtherSystem || t.OS != "linux" || t.HostOS != "linux" {
		s.SharedCore, s.Slices, s.Traps = false, false, false
		s.Reason = cmp.Or(s.Reason, "only on Linux can two processes share a core")
	}
	minor := Minor(t.Release)
	if forced == UnknownRelease || minor == 0 || minor > newest || strings.Contains(t.Release, "devel") {
		s.Slices, s.Sparing, s.Traps = false, false, false
		unknown := fmt.Sprintf("this tune knows Go 1.%d to 1.%d, and not %s", oldest, newest, t.Release)
		s.Reason = cmp.Or(s.Reason, unknown)
	}
	return s
}

// Less returns what is left to try if the agent does not build: the meter by itself, and then nothing.
func (s Support) Less(reason string) Support {
	if !s.Slices {
		return Support{Reason: reason}
	}
	s.Slices, s.Reason = false, reason
	return s
}

// And returns what both have.
func (s Support) And(other Support) Support {
	return Support{
		Meter:      s.Meter && other.Meter,
		SharedCore: s.SharedCore && other.SharedCore,
		Slices:     s.Slices && other.Slices,
		Padding:    s.Padding && other.Padding,
		Sparing:    s.Sparing && other.Sparing,
		Traps:      s.Traps && other.Traps,
		Reason:     cmp.Or(s.Reason, other.Reason),
	}
}

// Loss says what a comparison lacks for that reason, or is "" if it is as quick as any.
func (s Support) Loss() string {
	switch {
	case !s.SharedCore && !s.Sparing:
		return "spares nothing and is far noisier"
	case !s.SharedCore:
		return "is far noisier"
	case !s.Sparing:
		return "spares nothing"
	}
	return ""
}
