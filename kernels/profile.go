package kernels

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/crossover/crossover/internal/input/textfile"
	"github.com/crossover/crossover/internal/profile"
)

// An Origin is a place that thresholds come from.
type Origin int

// The origins. Each takes precedence over those before it.
const (
	FromDefaults    Origin = iota // derived from the code path and the caches
	FromCompiled                  // compiled in by tune gen
	FromEnvironment               // the file that CROSSOVER_PROFILE names
	FromLoadProfile               // the file last given to LoadProfile
)

const profileVariable = "CROSSOVER_PROFILE"

// String names the origin in a word or two.
func (o Origin) String() string {
	switch o {
	case FromDefaults:
		return "defaults"
	case FromCompiled:
		return "compiled"
	case FromEnvironment:
		return profileVariable
	case FromLoadProfile:
		return "LoadProfile"
	}
	return fmt.Sprintf("Origin(%d)", int(o))
}

// A Source tells where the active thresholds came from.
type Source struct {
	Origin  Origin
	Path    string   // the profile's file, if there is one
	Unknown []string // thresholds in the profile that this build does not have
}

type choice struct {
	thresholds Thresholds
	source     Source
}

var (
	// chosen is nil until the first use of a kernel.
	chosen atomic.Pointer[choice]

	choosing sync.Mutex // guards offered, and stores to chosen
	offered  [FromLoadProfile + 1]*choice
)

// Active returns the thresholds that the kernels are using, and their source.
func Active() (Thresholds, Source) {
	c := firstChoice()
	source := c.source
	source.Unknown = slices.Clone(source.Unknown)
	return c.thresholds, source
}

func active() Thresholds { return Thresholds{activeCutoffs()} }

// activeCutoffs is small enough to be inlined, for kernels that take nanoseconds.
func activeCutoffs() *cutoffs { return orElse(chosen.Load(), firstChoice).thresholds.set }

// firstChoice returns what is chosen, after choosing if nothing is yet.
func firstChoice() *choice {
	choosing.Lock()
	defer choosing.Unlock()
	if chosen.Load() == nil {
		offered[FromDefaults] = &choice{thresholds: Thresholds{defaults()}}
		if path := os.Getenv(profileVariable); path != "" && offered[FromLoadProfile] == nil {
			var err error
			if offered[FromEnvironment], err = readProfile(FromEnvironment, path); err != nil {
				warn("ignoring " + profileVariable + ": " + err.Error())
			}
		}
		choose()
	}
	return chosen.Load()
}

func choose() {
	chosen.Store(cmp.Or(
		offered[FromLoadProfile],
		offered[FromEnvironment],
		offered[FromCompiled],
		offered[FromDefaults],
	))
}

func offer(c *choice) {
	choosing.Lock()
	defer choosing.Unlock()
	offered[c.source.Origin] = c
	if chosen.Load() != nil {
		choose()
	}
}

// warn prints one line, whatever a path in it holds.
func warn(message string) {
	fmt.Fprintln(os.Stderr, "crossover:", strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace(message))
}

// LoadProfile makes the file's profile for this machine the active one. It is
// safe beside running kernels, which finish with the thresholds they began
// with. If the file is bad, or has no profile that fits this machine,
// LoadProfile returns an error and changes nothing.
func LoadProfile(path string) error {
	c, err := readProfile(FromLoadProfile, path)
	if err != nil {
		return fmt.Errorf("kernels: %w", err)
	}
	offer(c)
	return nil
}

// UseCompiledProfile is for the source that tune gen writes, which calls it
// with the text of a profile file. If no profile in it fits this machine, it
// does nothing. It panics if the text is not a profile file.
func UseCompiledProfile(text string) {
	file, err := profile.Parse(textfile.File{Name: "compiled profile", Text: []byte(text)})
	if err != nil {
		panic("kernels: " + err.Error())
	}
	if p, ok := file.For(profile.Host()); ok {
		offer(apply(p, Source{Origin: FromCompiled}))
	}
}

func readProfile(origin Origin, path string) (*choice, error) {
	file, err := profile.Read(path)
	if err != nil {
		return nil, err
	}
	host := profile.Host()
	p, ok := file.For(host)
	if !ok {
		others := ""
		if len(file) > 1 {
			others = fmt.Sprintf(" and %d more", len(file)-1)
		}
		return nil, fmt.Errorf("%s: no profile fits this machine, %v; the file is for %v%s",
			path, host, file[0].Machine, others)
	}
	return apply(p, Source{Origin: origin, Path: path}), nil
}

// apply lays a profile over the defaults.
func apply(p profile.Profile, source Source) *choice {
	t := Thresholds{defaults()}
	for name, value := range p.Thresholds {
		var err error
		if t, err = t.With(name, int(value)); err != nil {
			source.Unknown = append(source.Unknown, name)
		}
	}
	slices.Sort(source.Unknown)
	return &choice{t, source}
}
