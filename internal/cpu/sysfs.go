package cpu

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Sysfs reads what Linux says about the CPUs. On other systems it finds
// nothing.
type Sysfs struct {
	Root fs.FS // the root of the file system
}

// HostSysfs returns the Sysfs of this machine.
func HostSysfs() Sysfs { return Sysfs{os.DirFS("/")} }

const cpuDir = "sys/devices/system/cpu"

func (s Sysfs) text(elem ...string) string {
	data, err := fs.ReadFile(s.Root, path.Join(elem...))
	if err != nil {
		return ""
	}
	return strings.TrimSpace(string(data))
}

// number reads a file that holds an integer, such as 64, 48K or 0x41; it
// returns 0 for anything else.
func (s Sysfs) number(elem ...string) int {
	text, scale := s.text(elem...), 1
	for suffix, bytes := range map[string]int{"K": 1 << 10, "M": 1 << 20} {
		if digits, ok := strings.CutSuffix(text, suffix); ok {
			text, scale = digits, bytes
		}
	}
	n, err := strconv.ParseUint(text, 0, 64)
	if err != nil {
		return 0
	}
	return int(n) * scale
}

// list reads a file that holds a list of CPUs, such as 0-3,8.
func (s Sysfs) list(elem ...string) []int {
	var cpus []int
	for part := range strings.SplitSeq(s.text(elem...), ",") {
		var lo, hi int
		if n, _ := fmt.Sscanf(part, "%d-%d", &lo, &hi); n == 0 {
			return nil
		} else if n == 1 {
			hi = lo
		}
		for cpu := lo; cpu <= hi; cpu++ {
			cpus = append(cpus, cpu)
		}
	}
	return cpus
}

func coreDir(cpu int) string { return cpuDir + "/cpu" + strconv.Itoa(cpu) }

// PerformanceCores returns the CPUs of the fastest kind, or nil if all are of
// one kind.
func (s Sysfs) PerformanceCores() []int {
	// Intel's hybrid chips have a performance-counter device for each kind.
	if cpus := s.list("sys/devices/cpu_core/cpus"); cpus != nil {
		return cpus
	}
	// Elsewhere the scheduler rates each CPU. Cores of one kind differ by a
	// few percent with their boost clocks.
	online := s.list(cpuDir, "online")
	capacity, most := map[int]int{}, 0
	for _, cpu := range online {
		capacity[cpu] = s.number(coreDir(cpu), "cpu_capacity")
		most = max(most, capacity[cpu])
	}
	fast := slices.DeleteFunc(slices.Clone(online), func(cpu int) bool { return capacity[cpu]*10 < most*9 })
	if len(fast) == len(online) {
		return nil
	}
	return fast
}

// PhysicalCores counts the online cores, or returns 0 if they are unknown.
func (s Sysfs) PhysicalCores() int {
	cores := map[string]bool{}
	for _, cpu := range s.list(cpuDir, "online") {
		if siblings := s.text(coreDir(cpu), "topology/thread_siblings_list"); siblings != "" {
			cores[siblings] = true
		}
	}
	return len(cores)
}

// describedCore returns the folder of the core that stands for the machine.
func (s Sysfs) describedCore() (dir string, twoKinds bool) {
	if fast := s.PerformanceCores(); fast != nil {
		return coreDir(fast[0]), true
	}
	return coreDir(0), false
}

func (s Sysfs) caches() (report cacheReport, twoKinds bool) {
	core, twoKinds := s.describedCore()
	report.source = "sysfs"
	dirs, _ := fs.Glob(s.Root, core+"/cache/index*") // the pattern is well formed
	for _, dir := range dirs {
		level := s.number(dir, "level")
		if level < 1 || level > 3 || s.text(dir, "type") == "Instruction" {
			continue
		}
		report.bytes[level-1] = s.number(dir, "size")
		if level == 1 {
			report.bytes[3] = s.number(dir, "coherency_line_size")
		}
	}
	return report, twoKinds
}

// armModel decodes the Main ID Register of an Arm core.
func (s Sysfs) armModel() (m Model, ok bool) {
	core, _ := s.describedCore()
	midr := s.number(core, "regs/identification/midr_el1")
	if midr == 0 {
		return Model{}, false
	}
	m = Model{Family: midr >> 16 & 0xf, Model: midr >> 4 & 0xfff, Source: "sysfs"}
	m.Vendor = fmt.Sprintf("implementer %#x", midr>>24&0xff)
	m.Brand = fmt.Sprintf("%s part %#x", m.Vendor, m.Model)
	return m, true
}
