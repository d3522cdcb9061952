package cpu

import (
	"encoding/binary"
	"errors"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/crossover/crossover/internal/testkit"
)

func TestGODEBUGSwitchesFamiliesOff(t *testing.T) {
	for godebug, want := range map[string]string{
		"":                            "avx512+adx+ifma",
		"gctrace=1,cpu.avx512f=off":   "avx2+adx",
		"cpu.fma=off":                 "adx",
		"cpu.adx=off,cpu.avx512f=off": "avx2",
		"cpu.all=off":                 "portable",
		"cpu.avx2=on":                 "avx512+adx+ifma",
	} {
		if got := (ADX | AVX2 | AVX512 | IFMA).without(switchedOff(godebug)).String(); got != want {
			t.Errorf("GODEBUG=%s gives %s, want %s", godebug, got, want)
		}
	}
}

func TestSubsets(t *testing.T) {
	want := []Path{ADX | AVX2 | AVX512, AVX2 | AVX512, ADX, Portable, ADX | AVX2, AVX2}
	if got := want[0].Subsets(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// bigLittle is an Arm board whose CPUs 0 and 1 are slow, and which has no L3.
func bigLittle() fstest.MapFS {
	return testkit.Files(cpuDir+"/", map[string]string{
		"online":            "0-2,3\n",
		"cpu0/cpu_capacity": "446\n", "cpu1/cpu_capacity": "446\n",
		"cpu2/cpu_capacity": "1002\n", "cpu3/cpu_capacity": "1024\n",
		"cpu0/cache/index0/level": "1\n", "cpu0/cache/index0/size": "16K\n",
		"cpu2/cache/index0/level": "1\n", "cpu2/cache/index0/size": "64K\n",
		"cpu2/cache/index0/coherency_line_size": "64\n",
		"cpu2/cache/index1/level":               "1\n", "cpu2/cache/index1/size": "48K\n",
		"cpu2/cache/index1/type":  "Instruction\n",
		"cpu2/cache/index2/level": "2\n", "cpu2/cache/index2/size": "1M\n",
		"cpu2/regs/identification/midr_el1":  "0x00000000414fd0b1\n",
		"cpu0/topology/thread_siblings_list": "0-1\n", "cpu1/topology/thread_siblings_list": "0-1\n",
		"cpu2/topology/thread_siblings_list": "2\n", "cpu3/topology/thread_siblings_list": "3\n",
	})
}

func TestSysfsDescribesAPerformanceCore(t *testing.T) {
	s := Sysfs{bigLittle()}
	if got := s.PerformanceCores(); !slices.Equal(got, []int{2, 3}) {
		t.Errorf("performance cores are %v", got)
	}
	if got := s.PhysicalCores(); got != 3 {
		t.Errorf("%d physical cores", got)
	}
	report, twoKinds := s.caches()
	got := firstKnown(cacheReport{"cpuid", [4]int{-1, -1, -1, 0}}, report)
	want := Caches{Size{64 << 10, "sysfs"}, Size{1 << 20, "sysfs"}, Size{8 << 20, Assumed}, Size{64, "sysfs"}}
	if got != want || !twoKinds {
		t.Errorf("caches are %v (two kinds: %v), want %v", got, twoKinds, want)
	}
	if m, _ := s.armModel(); m.Brand != "implementer 0x41 part 0xd0b" || m.Family != 15 {
		t.Errorf("model is %+v", m)
	}
}

func TestPerformanceCores(t *testing.T) {
	hybrid := testkit.Files("", map[string]string{"sys/devices/cpu_core/cpus": "0-3\n"})
	if got := (Sysfs{hybrid}).PerformanceCores(); !slices.Equal(got, []int{0, 1, 2, 3}) {
		t.Errorf("hybrid: %v", got)
	}
	uniform := testkit.Files(cpuDir+"/", map[string]string{"online": "0-7\n"})
	if got := (Sysfs{uniform}).PerformanceCores(); got != nil {
		t.Errorf("one kind: %v", got)
	}
}

func TestSysctlDescribesAPerformanceCore(t *testing.T) {
	values := map[string]uint64{
		"hw.nperflevels": 2, "hw.cachelinesize": 128, "hw.l1dcachesize": 64 << 10,
		"hw.perflevel0.l1dcachesize": 128 << 10, "hw.perflevel0.l2cachesize": 12 << 20,
	}
	report, twoKinds := sysctlCaches(func(name string) (string, error) {
		if v, ok := values[name]; ok {
			return string(binary.LittleEndian.AppendUint64(nil, v)[:7]), nil
		}
		return "", errors.ErrUnsupported
	})
	if want := [4]int{128 << 10, 12 << 20, 0, 128}; report.bytes != want || !twoKinds {
		t.Errorf("got %v (two kinds: %v), want %v", report.bytes, twoKinds, want)
	}
}
