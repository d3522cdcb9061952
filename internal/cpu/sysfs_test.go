package cpu

import (
	"testing"

	"github.com/klauspost/cpuid/v2"

	"github.com/crossover/crossover/internal/testkit"
)

func sysfsOf(files map[string]string) Sysfs { return Sysfs{testkit.Files(cpuDir+"/", files)} }

// bigLittle is an Arm board whose CPUs 0 and 1 are slow, and which has no L3.
var bigLittle = sysfsOf(map[string]string{
	"online": "0-2,3\n",

	"cpu0/cpu_capacity": "446\n",
	"cpu1/cpu_capacity": "446\n",
	"cpu2/cpu_capacity": "1002\n",
	"cpu3/cpu_capacity": "1024\n",

	"cpu0/cache/index0/level":               "1\n",
	"cpu0/cache/index0/size":                "16K\n",
	"cpu2/cache/index0/level":               "1\n",
	"cpu2/cache/index0/size":                "64K\n",
	"cpu2/cache/index0/coherency_line_size": "64\n",
	"cpu2/cache/index1/level":               "1\n",
	"cpu2/cache/index1/size":                "48K\n",
	"cpu2/cache/index1/type":                "Instruction\n",
	"cpu2/cache/index2/level":               "2\n",
	"cpu2/cache/index2/size":                "1M\n",

	"cpu0/regs/identification/midr_el1": "0x00000000412fd050\n",
	"cpu2/regs/identification/midr_el1": "0x00000000414fd0b1\n",

	"cpu0/topology/thread_siblings_list": "0-1\n",
	"cpu1/topology/thread_siblings_list": "0-1\n",
	"cpu2/topology/thread_siblings_list": "2\n",
	"cpu3/topology/thread_siblings_list": "3\n",
})

func TestPerformanceCores(t *testing.T) {
	intel := Sysfs{testkit.Files("", map[string]string{"sys/devices/cpu_core/cpus": "0-3\n"})}
	for name, test := range map[string]struct {
		sysfs Sysfs
		want  []int
	}{
		"big.LITTLE":   {bigLittle, []int{2, 3}},
		"Intel hybrid": {intel, []int{0, 1, 2, 3}},
		"one kind":     {sysfsOf(map[string]string{"online": "0-7\n"}), nil},
	} {
		t.Run(name, func(t *testing.T) {
			testkit.WantEqual(t, "CPUs", test.sysfs.PerformanceCores(), test.want)
		})
	}
}

func TestPhysicalCores(t *testing.T) {
	testkit.WantEqual(t, "cores", bigLittle.PhysicalCores(), 3)
}

func TestSysfsCaches(t *testing.T) {
	t.Run("big.LITTLE", func(t *testing.T) {
		report, coresDiffer := bigLittle.caches()
		testkit.WantEqual(t, "cores differ", coresDiffer, true)
		got := firstKnown(cacheReport{"cpuid", -1, -1, -1, 0}, report, assumedCaches)
		testkit.WantEqual(t, "caches", got, Caches{
			L1:   Size{64 << 10, "sysfs"},
			L2:   Size{1 << 20, "sysfs"},
			L3:   Size{8 << 20, Assumed},
			Line: Size{64, "sysfs"},
		})
	})
	for otherL3, want := range map[string]bool{"32768K": true, "98304K": false} {
		t.Run("an L3 of 98304K beside one of "+otherL3, func(t *testing.T) {
			_, coresDiffer := sysfsOf(map[string]string{
				"online":                 "0-1\n",
				"cpu0/cache/index3/size": "98304K\n",
				"cpu1/cache/index3/size": otherL3,
			}).caches()
			testkit.WantEqual(t, "cores differ", coresDiffer, want)
		})
	}
}

func TestModel(t *testing.T) {
	arm := func(family, model int, source string) Model {
		return Model{"Arm Limited", "Arm Limited", family, model, source}
	}
	little := arm(0x2f, 0xd050, "cpuid")
	big := arm(0x4f, 0xd0b1, "cpuid")
	x86 := Model{"Xeon", "GenuineIntel", 6, 106, "cpuid"}

	empty := sysfsOf(nil)
	apple := sysfsOf(map[string]string{
		"online":                            "1\n",
		"cpu1/regs/identification/midr_el1": "0x00000000611f0231\n",
	})
	sandbox := Sysfs{testkit.Files("proc/", map[string]string{"cpuinfo": "" +
		"CPU implementer\t: 0x41\nCPU variant\t: 0x2\nCPU part\t: 0xd05\nCPU revision\t: 0\n\n" +
		"CPU implementer\t: 0x41\nCPU variant\t: 0x4\nCPU part\t: 0xd0b\nCPU revision\t: 1\n",
	})}

	for name, test := range map[string]struct {
		sysfs        Sysfs
		fromCPUID    Model
		fromRegister bool
		want         Model
	}{
		"started on a little core": {bigLittle, little, true, arm(0x4f, 0xd0b1, "sysfs")},
		"started on a big core":    {bigLittle, big, true, arm(0x4f, 0xd0b1, "sysfs")},
		"only /proc/cpuinfo":       {sandbox, little, true, arm(0x4f, 0xd0b1, "cpuinfo")},
		"only cpuid":               {empty, little, true, little},
		"x86 emulated on Arm":      {bigLittle, x86, false, x86},
		"nothing":                  {empty, Model{}, false, Model{"unknown", "unknown", 0, 0, Assumed}},
		"an implementer that cpuid lacks": {
			apple, Model{}, true,
			Model{"implementer 0x61 part 0x23", "implementer 0x61", 15, 0x23, "sysfs"},
		},
		"cpuid cannot read the register": {
			bigLittle, Model{}, false,
			Model{"implementer 0x41 part 0xd0b", "implementer 0x41", 15, 0xd0b, "sysfs"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			testkit.WantEqual(t, "model", test.sysfs.model(test.fromCPUID, test.fromRegister), test.want)
		})
	}
}

// Stored profiles hold cpuid's values, so the register must be decoded as cpuid does it.
func TestNamedModelAgreesWithCPUID(t *testing.T) {
	c := &cpuid.CPU
	if !c.Has(cpuid.ARMCPUID) || c.VendorString == "" {
		t.Skip("cpuid has not named an Arm core")
	}
	for implementer, vendor := range armVendors {
		if vendor == c.VendorString {
			got, _ := (midr(implementer)<<24 | midr(c.Family)<<16 | midr(c.Model)).namedModel("cpuid")
			testkit.WantEqual(t, "model", got, Model{vendor, vendor, c.Family, c.Model, "cpuid"})
			return
		}
	}
	t.Errorf("no implementer is named %q", c.VendorString)
}
