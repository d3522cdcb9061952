// Package machine describes the machine that timings are taken on: its CPU,
// caches, limits and clock, each with the source that reported it.
//
// [Detect] returns an [Info], whose every field is a [Fact]: a value and its source. The CPU and
// its caches come from the processor itself or from the system, and describe the same core in
// every run. A container's limits come from Linux's control groups, and the clock is measured.
// Detect never fails: what nothing reports has a default value, and the source [Unknown].
package machine

import (
	"os"
	"runtime"
	"time"

	"github.com/klauspost/cpuid/v2"

	"github.com/crossover/crossover/internal/cpu"
	"github.com/crossover/crossover/internal/cpu/clock"
)

// A Fact is a value and where it was learned.
type Fact[T any] struct {
	Value  T      `json:"value"`
	Source string `json:"source"`
}

// Unknown is the source, "default", of a fact that nothing on the machine reports.
// The fact's value is then the default in use.
const Unknown = cpu.Assumed

// Info describes a machine. Sizes are in bytes. Where there are two kinds of
// core, the caches are those of a performance core.
type Info struct {
	CPU      Fact[string]   `json:"cpu"`
	Vendor   Fact[string]   `json:"vendor"`
	Family   Fact[int]      `json:"family"`
	Model    Fact[int]      `json:"model"`
	Arch     Fact[string]   `json:"arch"`
	Features Fact[[]string] `json:"features"`
	Path     Fact[string]   `json:"path"` // the instructions that the kernels use

	L1   Fact[int] `json:"l1"`
	L2   Fact[int] `json:"l2"`
	L3   Fact[int] `json:"l3"`
	Line Fact[int] `json:"line"`

	Cores   Fact[int] `json:"cores"`   // physical
	CPUs    Fact[int] `json:"cpus"`    // logical CPUs that this process may use
	Threads Fact[int] `json:"threads"` // GOMAXPROCS

	// PerformanceCPUs lists the fast CPUs, and is empty if all are alike.
	PerformanceCPUs Fact[[]int]   `json:"performance_cpus"`
	Quota           Fact[float64] `json:"quota"`  // a container's share in CPUs, or 0 for no limit
	Memory          Fact[int64]   `json:"memory"` // available to this process

	// Clock is the shortest time that the clock tells from zero.
	Clock Fact[time.Duration] `json:"clock_ns"`
}

// Detect describes this machine.
func Detect() Info {
	model := cpu.DetectModel()
	caches := cpu.DetectCaches()
	sysfs := cpu.HostSysfs()
	root := os.DirFS("/")
	return Info{
		CPU:      Fact[string]{model.Brand, model.Source},
		Vendor:   Fact[string]{model.Vendor, model.Source},
		Family:   Fact[int]{model.Family, model.Source},
		Model:    Fact[int]{model.Model, model.Source},
		Arch:     Fact[string]{runtime.GOARCH, "build"},
		Features: Fact[[]string]{notNil(cpuid.CPU.FeatureSet()), "cpuid"},
		Path:     codePath(),

		L1:   size(caches.L1),
		L2:   size(caches.L2),
		L3:   size(caches.L3),
		Line: size(caches.Line),

		Cores:           cores(sysfs),
		CPUs:            Fact[int]{runtime.NumCPU(), "runtime"},
		Threads:         Fact[int]{runtime.GOMAXPROCS(0), "GOMAXPROCS"},
		PerformanceCPUs: performanceCPUs(sysfs),
		Quota:           quota(root),
		Memory:          memory(root),
		Clock:           Fact[time.Duration]{clock.Resolution(), "measured"},
	}
}

func size(s cpu.Size) Fact[int] { return Fact[int]{s.Bytes, s.Source} }

// notNil makes an empty list [] in JSON, and not null.
func notNil[E any](list []E) []E { return append([]E{}, list...) }

func codePath() Fact[string] {
	if cpu.Best() != cpu.Supported() {
		return Fact[string]{cpu.Best().String(), "GODEBUG"}
	}
	return Fact[string]{cpu.Best().String(), "cpuid and build"}
}

func cores(sysfs cpu.Sysfs) Fact[int] {
	// In a virtual machine cpuid may count the cores of the host.
	if n := sysfs.PhysicalCores(); n > 0 {
		return Fact[int]{n, "sysfs"}
	}
	if n := cpuid.CPU.PhysicalCores; n > 0 {
		return Fact[int]{n, "cpuid"}
	}
	return Fact[int]{runtime.NumCPU(), Unknown}
}

func performanceCPUs(sysfs cpu.Sysfs) Fact[[]int] {
	if sysfs.PhysicalCores() == 0 {
		return Fact[[]int]{[]int{}, Unknown}
	}
	return Fact[[]int]{notNil(sysfs.PerformanceCores()), "sysfs"}
}
