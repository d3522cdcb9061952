package cpu

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
)

// Sysfs reads what Linux says about the CPUs. On other systems it finds nothing.
type Sysfs struct {
	Root fs.FS // the root of the file system
}

// HostSysfs returns the Sysfs of this machine.
func HostSysfs() Sysfs { return Sysfs{os.DirFS("/")} }

const cpuDir = "sys/devices/system/cpu"

func coreDir(cpu int) string { return cpuDir + "/cpu" + strconv.Itoa(cpu) }

// fastPercent is the share of the highest capacity from which a core is of the fastest kind.
// Cores of one kind differ by a few percent with their boost clocks.
const fastPercent = 90

// PerformanceCores returns the CPUs of the fastest kind, or nil if all are of one kind.
func (s Sysfs) PerformanceCores() []int {
	// Intel's hybrid chips have a performance-counter device for each kind.
	if cpus := s.list("sys/devices/cpu_core/cpus"); cpus != nil {
		return cpus
	}

	// Elsewhere the scheduler rates each CPU.
	online := s.online()
	capacity := map[int]int{}
	highest := 0
	for _, cpu := range online {
		capacity[cpu] = s.number(coreDir(cpu), "cpu_capacity")
		highest = max(highest, capacity[cpu])
	}
	var fast []int
	for _, cpu := range online {
		if 100*capacity[cpu] >= fastPercent*highest {
			fast = append(fast, cpu)
		}
	}
	if len(fast) == len(online) {
		return nil
	}
	return fast
}

// PhysicalCores counts the online cores, or returns 0 if they are unknown.
func (s Sysfs) PhysicalCores() int {
	cores := map[string]bool{}
	for _, cpu := range s.online() {
		if siblings := s.text(coreDir(cpu), "topology/thread_siblings_list"); siblings != "" {
			cores[siblings] = true
		}
	}
	return len(cores)
}

func (s Sysfs) online() []int { return s.list(cpuDir, "online") }

// describedCore returns the folder of the core that stands for the machine: the first of the
// fastest kind.
func (s Sysfs) describedCore() (dir string, twoKinds bool) {
	if fast := s.PerformanceCores(); fast != nil {
		return coreDir(fast[0]), true
	}
	if online := s.online(); online != nil {
		return coreDir(online[0]), false
	}
	return coreDir(0), false
}

// caches describes the core that stands for the machine.
func (s Sysfs) caches() (report cacheReport, coresDiffer bool) {
	core, twoKinds := s.describedCore()
	report.source = "sysfs"
	dirs, _ := fs.Glob(s.Root, core+"/cache/index*") // the pattern is well formed
	for _, dir := range dirs {
		if s.text(dir, "type") != "Instruction" {
			report.add(s.number(dir, "level"), s.number(dir, "size"), s.number(dir, "coherency_line_size"))
		}
	}
	return report, twoKinds || s.l3Differs()
}

// l3Differs reports whether some cores have more L3 than others, as on AMD's chips with cache
// stacked on one die. Their cores are of one kind in all else.
func (s Sysfs) l3Differs() bool {
	sizes := map[string]bool{}
	for _, cpu := range s.online() {
		sizes[s.text(coreDir(cpu), "cache/index3/size")] = true
	}
	return len(sizes) > 1
}

// midr returns the ID register of the Arm core that stands for the machine.
func (s Sysfs) midr() midr {
	core, _ := s.describedCore()
	return midr(s.number(core, "regs/identification/midr_el1"))
}

// lastMIDRInCPUInfo puts together the ID register of the last core in /proc/cpuinfo, for a
// sandbox that hides sysfs. Most Arm chips number their fast cores last.
func (s Sysfs) lastMIDRInCPUInfo() midr {
	const architecture = 0xf // on every 64-bit core
	last := map[string]midr{}
	for line := range strings.Lines(s.text("proc/cpuinfo")) {
		name, value, _ := strings.Cut(line, ":")
		last[strings.TrimSpace(name)] = midr(parseNumber(strings.TrimSpace(value)))
	}
	return last["CPU implementer"]<<24 | last["CPU variant"]<<20 | architecture<<16 |
		last["CPU part"]<<4 | last["CPU revision"]
}

// text reads a file, or returns "" if it cannot.
func (s Sysfs) text(elem ...string) string {
	data, err := fs.ReadFile(s.Root, path.Join(elem...))
	if err != nil {
		return ""
	}
	return strings.TrimSpace(string(data))
}

func (s Sysfs) number(elem ...string) int { return parseNumber(s.text(elem...)) }

// parseNumber reads an integer such as 64, 48K or 0x41. It returns 0 for anything else.
func parseNumber(text string) int {
	if digits, ok := strings.CutSuffix(text, "K"); ok {
		return parseNumber(digits) << 10
	}
	if digits, ok := strings.CutSuffix(text, "M"); ok {
		return parseNumber(digits) << 20
	}
	n, err := strconv.ParseUint(text, 0, 64)
	if err != nil {
		return 0
	}
	return int(n)
}

// list reads a file that holds a list of CPUs, such as 0-3,8. It returns nil for anything else.
func (s Sysfs) list(elem ...string) []int {
	var cpus []int
	for part := range strings.SplitSeq(s.text(elem...), ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, err := strconv.Atoi(from)
		if err != nil {
			return nil
		}
		last, err := strconv.Atoi(to)
		if err != nil {
			return nil
		}
		for cpu := first; cpu <= last; cpu++ {
			cpus = append(cpus, cpu)
		}
	}
	return cpus
}
