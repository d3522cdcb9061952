// Package profile is the file format of tuned thresholds, which the kernels
// read and the tuner writes. docs/profiles.md describes it. The package imports
// only the standard library and its neighbours that do the same.
package profile

import (
	"encoding/json"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/cpu"
)

// Version is the newest format that this package reads, and the one it writes.
const Version = 1

// A Value is a threshold: a size, or Never.
type Value int

// Never turns an algorithm off.
const Never = math.MaxInt

func (v Value) String() string {
	if v == Never {
		return "never"
	}
	return strconv.Itoa(int(v))
}

// MarshalJSON writes a number, or "never".
func (v Value) MarshalJSON() ([]byte, error) {
	if v == Never {
		return []byte(`"never"`), nil
	}
	return json.Marshal(int(v))
}

// UnmarshalJSON reads what MarshalJSON writes, and negative numbers too.
func (v *Value) UnmarshalJSON(data []byte) error {
	if string(data) == `"never"` {
		*v = Never
		return nil
	}
	return json.Unmarshal(data, (*int)(v))
}

// A File holds a Profile for each kind of machine.
type File []Profile

// A Profile is the thresholds of one kind of machine.
type Profile struct {
	Machine    Machine          `json:"machine"`
	Tuned      time.Time        `json:"tuned,omitzero"`
	Thresholds map[string]Value `json:"thresholds"`
}

// A Kind is what decides whether thresholds carry over from one machine to
// another. A field that is left out matches any machine.
type Kind struct {
	Arch   string `json:"arch,omitzero"`
	Path   string `json:"path,omitzero"`
	Vendor string `json:"vendor,omitzero"`
	Family int    `json:"family,omitzero"`
	Model  int    `json:"model,omitzero"`
}

// A Machine is a Kind, and facts that only describe the run.
type Machine struct {
	CPU string `json:"cpu,omitzero"`
	Kind
	L1      int    `json:"l1,omitzero"`
	L2      int    `json:"l2,omitzero"`
	L3      int    `json:"l3,omitzero"`
	Threads int    `json:"threads,omitzero"`
	Go      string `json:"go,omitzero"`
}

// Host describes this machine. It leaves out caches whose size is unknown.
func Host() Machine {
	known := func(s cpu.Size) int {
		if s.Source == cpu.Assumed {
			return 0
		}
		return s.Bytes
	}
	m, c := cpu.DetectModel(), cpu.DetectCaches()
	return Machine{
		CPU:  m.Brand,
		Kind: Kind{runtime.GOARCH, cpu.Best().String(), m.Vendor, m.Family, m.Model},
		L1:   known(c.L1), L2: known(c.L2), L3: known(c.L3),
		Threads: runtime.GOMAXPROCS(0), Go: runtime.Version(),
	}
}

// String describes the machine by what decides a fit.
func (m Machine) String() string {
	parts := []string{m.Arch, m.Path, m.Vendor}
	if m.Family != 0 || m.Model != 0 {
		parts = append(parts, fmt.Sprintf("family %d model %d", m.Family, m.Model))
	}
	parts = slices.DeleteFunc(parts, func(s string) bool { return s == "" })
	if len(parts) == 0 {
		return strconv.Quote(m.CPU)
	}
	return fmt.Sprintf("%q", m.CPU+" ("+strings.Join(parts, ", ")+")")
}

// fit returns how many of m's deciding fields match host, or -1 if one differs.
// The brand name decides only where the numbers are left out.
func (m Machine) fit(host Machine) int {
	numbered := m.Family != 0 || m.Model != 0
	matches := 0
	for _, field := range []struct{ given, same bool }{
		{m.Arch != "", m.Arch == host.Arch},
		{m.Path != "", m.Path == host.Path},
		{m.Vendor != "", m.Vendor == host.Vendor},
		{m.Family != 0, m.Family == host.Family},
		{m.Model != 0, m.Model == host.Model},
		{m.CPU != "" && !numbered, m.CPU == host.CPU},
	} {
		if field.given && !field.same {
			return -1
		}
		if field.given {
			matches++
		}
	}
	return matches
}

// For returns the profile that fits host most closely, the later of equals.
func (f File) For(host Machine) (p Profile, ok bool) {
	closest := 0
	for _, candidate := range f {
		if fit := candidate.Machine.fit(host); fit >= closest {
			p, ok, closest = candidate, true, fit
		}
	}
	return p, ok
}

// With returns f with p in place of any profile for the same kind of machine.
func (f File) With(p Profile) File {
	others := slices.DeleteFunc(slices.Clone(f), func(q Profile) bool { return q.Machine.SameKind(p.Machine) })
	return append(others, p)
}

// SameKind reports whether m and other fit the same machines.
func (m Machine) SameKind(other Machine) bool {
	return m.fit(other) >= 0 && other.fit(m) >= 0
}

// Encode returns the file as JSON.
func (f File) Encode() ([]byte, error) {
	data, err := json.MarshalIndent(struct {
		Version  int  `json:"version"`
		Profiles File `json:"profiles"`
	}{Version, f}, "", "  ")
	return append(data, '\n'), err
}
