package profile

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/cpu"
)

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
	model := cpu.DetectModel()
	caches := cpu.DetectCaches()
	return Machine{
		CPU: model.Brand,
		Kind: Kind{
			Arch:   runtime.GOARCH,
			Path:   cpu.Best().String(),
			Vendor: model.Vendor,
			Family: model.Family,
			Model:  model.Model,
		},
		L1:      knownBytes(caches.L1),
		L2:      knownBytes(caches.L2),
		L3:      knownBytes(caches.L3),
		Threads: runtime.GOMAXPROCS(0),
		Go:      runtime.Version(),
	}
}

// knownBytes returns 0 for a size that is only assumed.
func knownBytes(size cpu.Size) int {
	if size.Source == cpu.Assumed {
		return 0
	}
	return size.Bytes
}

// String describes the machine by what decides a fit.
func (m Machine) String() string {
	var parts []string
	for _, part := range []string{m.Arch, m.Path, m.Vendor} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	if m.hasNumbers() {
		parts = append(parts, fmt.Sprintf("family %d model %d", m.Family, m.Model))
	}
	if len(parts) == 0 {
		return strconv.Quote(m.CPU)
	}
	return strconv.Quote(m.CPU + " (" + strings.Join(parts, ", ") + ")")
}

func (m Machine) hasNumbers() bool { return m.Family != 0 || m.Model != 0 }

// fit reports whether each deciding field that m gives is the same in host, and how many those
// are. The brand name decides only where the numbers are left out.
func (m Machine) fit(host Machine) (matches int, fits bool) {
	for _, field := range []struct{ given, same bool }{
		{m.Arch != "", sameName(m.Arch, host.Arch)},
		{m.Path != "", sameName(m.Path, host.Path)},
		{m.Vendor != "", sameName(m.Vendor, host.Vendor)},
		{m.Family != 0, m.Family == host.Family},
		{m.Model != 0, m.Model == host.Model},
		{m.CPU != "" && !m.hasNumbers(), sameName(m.CPU, host.CPU)},
	} {
		if !field.given {
			continue
		}
		if !field.same {
			return 0, false
		}
		matches++
	}
	return matches, true
}

// sameName ignores letter case and spacing, which change when a name is typed or pasted.
func sameName(a, b string) bool {
	return slices.EqualFunc(strings.Fields(a), strings.Fields(b), strings.EqualFold)
}

// SameKind reports whether m and other fit the same machines.
func (m Machine) SameKind(other Machine) bool {
	_, fitsOther := m.fit(other)
	_, otherFits := other.fit(m)
	return fitsOther && otherFits
}
