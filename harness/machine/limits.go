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

// cgroups returns the folders whose limits on a controller bind this process:
// those of its own group and of every group above, in both versions of cgroups.
func cgroups(root fs.FS, controller string) []string {
	data, _ := fs.ReadFile(root, "proc/self/cgroup")
	var dirs []string
	for line := range strings.Lines(string(data)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // id, controllers, group
		if len(fields) != 3 || fields[1] != "" && !slices.Contains(strings.Split(fields[1], ","), controller) {
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			dirs = append(dirs, path.Join("sys/fs/cgroup", fields[1], group))
			if group == "/" {
				break
			}
		}
	}
	return dirs
}

// quota returns the tightest CPU quota.
func quota(root fs.FS) Fact[float64] {
	dirs := cgroups(root, "cpu")
	if dirs == nil {
		return Fact[float64]{0, Unknown}
	}
	q := Fact[float64]{0, "cgroup"}
	for _, dir := range dirs {
		limit := slices.Concat(words(root, dir+"/cpu.max"),
			words(root, dir+"/cpu.cfs_quota_us"), words(root, dir+"/cpu.cfs_period_us"))
		if share, period := number(limit, 0), number(limit, 1); share > 0 && period > 0 {
			if cpus := float64(share) / float64(period); q.Value == 0 || cpus < q.Value {
				q.Value = cpus
			}
		}
	}
	return q
}

// memory returns the memory that the system has available, or a container's
// limit if that is less.
func memory(root fs.FS) Fact[int64] {
	m := Fact[int64]{assumedMemory, Unknown}
	info := words(root, "proc/meminfo")
	if i := slices.Index(info, "MemAvailable:"); i >= 0 {
		m = Fact[int64]{number(info, i+1) << 10, "meminfo"}
	}
	for _, dir := range cgroups(root, "memory") {
		for _, file := range []string{"/memory.max", "/memory.limit_in_bytes"} {
			if limit := number(words(root, dir+file), 0); limit > 0 && limit < m.Value {
				m = Fact[int64]{limit, "cgroup"}
			}
		}
	}
	return m
}
