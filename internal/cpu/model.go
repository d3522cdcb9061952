package cpu

import (
	"cmp"
	"strings"
	"sync"

	"github.com/klauspost/cpuid/v2"
)

// A Model says what kind of CPU this is. The numbers decide whether thresholds
// carry over: virtual machines report brands as vague as "AMD EPYC".
type Model struct {
	Brand, Vendor string
	Family, Model int
	Source        string
}

// DetectModel returns the model of this machine's CPU.
func DetectModel() Model { return model() }

var model = sync.OnceValue(func() Model {
	c := cpuid.CPU
	if c.VendorString == "" {
		if m, ok := HostSysfs().armModel(); ok {
			return m
		}
		return Model{Brand: "unknown", Vendor: "unknown", Source: Assumed}
	}
	brand := cmp.Or(strings.TrimSpace(c.BrandName), c.VendorString)
	return Model{Brand: brand, Vendor: c.VendorString, Family: c.Family, Model: c.Model, Source: "cpuid"}
})
