package cpu

import (
	"cmp"
	"fmt"
	"strings"
	"sync"

	"github.com/klauspost/cpuid/v2"
)

// A Model says what kind of CPU this is. The numbers decide whether thresholds carry over:
// virtual machines report brands as vague as "AMD EPYC".
type Model struct {
	Brand, Vendor string
	Family, Model int
	Source        string
}

// DetectModel returns the model of this machine's CPU. It is the same whichever core the
// process runs on.
func DetectModel() Model { return model() }

var model = sync.OnceValue(func() Model {
	c := &cpuid.CPU
	fromCPUID := Model{
		Brand:  cmp.Or(strings.TrimSpace(c.BrandName), c.VendorString),
		Vendor: c.VendorString,
		Family: c.Family,
		Model:  c.Model,
		Source: "cpuid",
	}
	return HostSysfs().model(fromCPUID, c.Has(cpuid.ARMCPUID))
})

// model returns the model of the machine, given cpuid's. On x86 and on macOS that is the same
// on every core. But where cpuid has read an Arm core's own ID register, it describes only that
// core, and the register of a fixed core takes its place.
func (s Sysfs) model(fromCPUID Model, fromRegister bool) Model {
	named := fromCPUID.Vendor != ""
	if named && !fromRegister {
		return fromCPUID
	}
	if id := s.midr(); id != 0 {
		if m, ok := id.namedModel("sysfs"); ok && fromRegister {
			return m
		}
		return id.numberedModel()
	}
	if m, ok := s.lastMIDRInCPUInfo().namedModel("cpuinfo"); ok && fromRegister {
		return m
	}
	if named {
		return fromCPUID
	}
	return Model{Brand: "unknown", Vendor: "unknown", Source: Assumed}
}

// A midr is the Main ID Register of an Arm core, or 0 if that is unknown:
//
//	bits   31-24        23-20    19-16         15-4  3-0
//	field  implementer  variant  architecture  part  revision
//
// Stored profiles hold the values that are made from it here, so those must never change.
type midr uint32

// field returns the bits from high down to low.
func (id midr) field(high, low int) int { return int(id>>low) & (1<<(high-low+1) - 1) }

func (id midr) implementer() int { return id.field(31, 24) }

// armVendors has the implementers that cpuid knows, under its names for them.
var armVendors = map[int]string{
	0x41: "Arm Limited",
	0x42: "Broadcom Corporation",
	0x43: "Cavium Inc",
	0x44: "Digital Equipment Corporation",
	0x46: "Fujitsu Ltd",
	0x49: "Infineon Technologies AG",
	0x4d: "Motorola or Freescale Semiconductor Inc",
	0x4e: "NVIDIA Corporation",
	0x50: "Applied Micro Circuits Corporation",
	0x51: "Qualcomm Inc",
	0x56: "Marvell International Ltd",
	0x69: "Intel Corporation",
	0xc0: "Ampere Computing",
}

// namedModel returns the model that cpuid gives on such a core, if it knows the implementer.
func (id midr) namedModel(source string) (Model, bool) {
	vendor, ok := armVendors[id.implementer()]
	return Model{
		Brand:  vendor,
		Vendor: vendor,
		Family: id.field(23, 16),
		Model:  id.field(15, 0),
		Source: source,
	}, ok
}

// numberedModel returns the model of a core that cpuid cannot name.
func (id midr) numberedModel() Model {
	vendor := fmt.Sprintf("implementer %#x", id.implementer())
	part := id.field(15, 4)
	return Model{
		Brand:  fmt.Sprintf("%s part %#x", vendor, part),
		Vendor: vendor,
		Family: id.field(19, 16),
		Model:  part,
		Source: "sysfs",
	}
}
