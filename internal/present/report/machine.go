package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/harness/machine"
	"github.com/crossover/crossover/internal/present/table"
)

// notableFeatures are the features of a CPU that matter to kernels like these.
var notableFeatures = []string{
	"SSE42", "POPCNT", "BMI2", "ADX", "AVX", "AVX2", "FMA3",
	"AVX512F", "AVX512DQ", "AVX512BW", "AVX512VL", "AVX512IFMA",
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
	addCount := func(name string, f machine.Fact[int]) { add(name, strconv.Itoa(f.Value), f.Source) }
	addBytes := func(name string, f machine.Fact[int]) { add(name, Bytes(float64(f.Value)), f.Source) }

	add("model", m.CPU.Value, m.CPU.Source)
	if m.Vendor.Source != machine.Unknown {
		kind := fmt.Sprintf("%s, family %d, model %d", m.Vendor.Value, m.Family.Value, m.Model.Value)
		add("kind", kind, m.Vendor.Source)
	}
	add("architecture", m.Arch.Value, m.Arch.Source)
	add("features", featuresCell(m.Features.Value), m.Features.Source)
	add("code path", m.Path.Value, m.Path.Source)
	addBytes("L1 data cache", m.L1)
	addBytes("L2 cache", m.L2)
	addBytes("L3 cache", m.L3)
	addBytes("cache line", m.Line)
	addCount("cores", m.Cores)
	addCount("allowed CPUs", m.CPUs)
	addCount("threads", m.Threads)
	add("performance CPUs", performanceCell(m.PerformanceCPUs.Value), m.PerformanceCPUs.Source)
	add("CPU quota", quotaCell(m.Quota.Value), m.Quota.Source)
	add("available memory", Bytes(float64(m.Memory.Value)), m.Memory.Source)
	add("clock resolution", m.Clock.Value.String(), m.Clock.Source)
	return t
}

func featuresCell(features []string) string {
	var notable []string
	for _, feature := range notableFeatures {
		if slices.Contains(features, feature) {
			notable = append(notable, feature)
		}
	}
	return strings.Join(notable, " ")
}

func performanceCell(cpus []int) string {
	if len(cpus) == 0 {
		return "all alike"
	}
	return strings.Trim(fmt.Sprint(cpus), "[]")
}

func quotaCell(cpus float64) string {
	if cpus > 0 {
		return fmt.Sprintf("%.3g CPUs", cpus)
	}
	return "no limit"
}
