package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/harness/machine"
	"github.com/crossover/crossover/internal/present/table"
)

// notable are the CPU features that bear on kernels like these.
var notable = []string{
	"SSE42", "POPCNT", "BMI2", "ADX", "AVX", "AVX2", "FMA3", "AVX512F", "AVX512DQ", "AVX512BW", "AVX512VL", "AVX512IFMA",
	"ASIMD", "SVE",
}

// Machine returns a row for each fact about a machine.
func Machine(m machine.Info) *table.Table {
	t := &table.Table{Header: []string{"fact", "value", "source"}}
	add := func(name, value, source string) {
		if source == machine.Unknown && value != "unknown" {
			value = "unknown (using " + value + ")"
		}
		t.Add(name, value, source)
	}
	count := func(name string, f machine.Fact[int]) { add(name, strconv.Itoa(f.Value), f.Source) }
	size := func(name string, f machine.Fact[int]) { add(name, Bytes(float64(f.Value)), f.Source) }
	features := slices.DeleteFunc(slices.Clone(notable), func(f string) bool { return !slices.Contains(m.Features.Value, f) })
	fast, quota := "all alike", "no limit"
	if len(m.PerformanceCPUs.Value) > 0 {
		fast = strings.Trim(fmt.Sprint(m.PerformanceCPUs.Value), "[]")
	}
	if m.Quota.Value > 0 {
		quota = fmt.Sprintf("%.3g CPUs", m.Quota.Value)
	}
	add("model", m.CPU.Value, m.CPU.Source)
	if m.Vendor.Source != machine.Unknown {
		add("kind", fmt.Sprintf("%s, family %d, model %d", m.Vendor.Value, m.Family.Value, m.Model.Value), m.Vendor.Source)
	}
	add("architecture", m.Arch.Value, m.Arch.Source)
	add("features", strings.Join(features, " "), m.Features.Source)
	add("code path", m.Path.Value, m.Path.Source)
	size("L1 data cache", m.L1)
	size("L2 cache", m.L2)
	size("L3 cache", m.L3)
	size("cache line", m.Line)
	count("cores", m.Cores)
	count("allowed CPUs", m.CPUs)
	count("threads", m.Threads)
	add("performance CPUs", fast, m.PerformanceCPUs.Source)
	add("CPU quota", quota, m.Quota.Source)
	add("available memory", Bytes(float64(m.Memory.Value)), m.Memory.Source)
	add("clock resolution", m.Clock.Value.String(), m.Clock.Source)
	return t
}

// Bytes returns a size such as "1.25 MiB".
func Bytes(n float64) string {
	units := []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB"}
	for ; n >= 1024 && len(units) > 1; units = units[1:] {
		n /= 1024
	}
	return fmt.Sprintf("%.4g %s", n, units[0])
}
