package machine

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// assumedMemory is taken as available where the system does not say.
const assumedMemory = 4 << 30

// quota returns the tightest CPU quota.
func quota(root fs.FS) Fact[float64] {
	dirs := cgroups(root, "cpu")
	if dirs == nil {
		return Fact[float64]{0, Unknown}
	}
	var quotas []float64
	for _, dir := range dirs {
		if cpus, ok := quotaOf(root, dir); ok {
			quotas = append(quotas, cpus)
		}
	}
	if len(quotas) == 0 {
		return Fact[float64]{0, "cgroup"}
	}
	return Fact[float64]{slices.Min(quotas), "cgroup"}
}

// quotaOf returns the quota of one group in CPUs, if it has one: the time that it may run in
// each period, over that period.
func quotaOf(root fs.FS, dir string) (cpus float64, ok bool) {
	limit := words(root, dir+"/cpu.max")
	if len(limit) == 0 { // version 1 has a file for each number
		limit = slices.Concat(words(root, dir+"/cpu.cfs_quota_us"), words(root, dir+"/cpu.cfs_period_us"))
	}
	allowed, period := number(limit, 0), number(limit, 1)
	if allowed <= 0 || period <= 0 {
		return 0, false
	}
	return float64(allowed) / float64(period), true
}

// memory returns the memory that the system has available, or a container's limit if that is less.
func memory(root fs.FS) Fact[int64] {
	available := Fact[int64]{assumedMemory, Unknown}
	info := words(root, "proc/meminfo")
	if i := slices.Index(info, "MemAvailable:"); i >= 0 {
		kibibytes := number(info, i+1)
		available = Fact[int64]{kibibytes << 10, "meminfo"}
	}
	for _, dir := range cgroups(root, "memory") {
		for _, file := range []string{"/memory.max", "/memory.limit_in_bytes"} { // versions 2 and 1
			limit := number(words(root, dir+file), 0)
			if limit > 0 && limit < available.Value {
				available = Fact[int64]{limit, "cgroup"}
			}
		}
	}
	return available
}

// cgroups returns the folders whose limits on a controller bind this process: those of its own
// control group and of every group above, in both versions of cgroups.
func cgroups(root fs.FS, controller string) []string {
	data, _ := fs.ReadFile(root, "proc/self/cgroup") // only Linux has it
	var dirs []string
	for line := range strings.Lines(string(data)) {
		// A line is id:controllers:group. Version 2 lists no controllers, and has them all.
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 {
			continue
		}
		controllers, group := fields[1], path.Join("/", fields[2])
		if controllers != "" && !slices.Contains(strings.Split(controllers, ","), controller) {
			continue
		}
		mount := path.Join("sys/fs/cgroup", controllers)
		for ; group != "/"; group = path.Dir(group) {
			dirs = append(dirs, mount+group)
		}
		dirs = append(dirs, mount)
	}
	return dirs
}

// words returns the words of a file, or none if it cannot be read.
func words(root fs.FS, name string) []string {
	data, _ := fs.ReadFile(root, name)
	return strings.Fields(string(data))
}

// number returns words[i] as a number, or 0 if it is none, as "max" is.
func number(words []string, i int) int64 {
	if i >= len(words) {
		return 0
	}
	n, _ := strconv.ParseInt(words[i], 10, 64)
	return n
}
