package machine

import (
	"testing"

	"github.com/crossover/crossover/internal/testkit"
)

func TestLimits(t *testing.T) {
	const meminfo = "MemTotal: 9000 kB\nMemAvailable: 4096 kB\n"
	for name, test := range map[string]struct {
		files  map[string]string
		quota  Fact[float64]
		memory Fact[int64]
	}{
		"not Linux": {nil, Fact[float64]{0, Unknown}, Fact[int64]{assumedMemory, Unknown}},
		"no limits": {map[string]string{
			"proc/self/cgroup":         "0::/\n",
			"proc/meminfo":             meminfo,
			"sys/fs/cgroup/cpu.max":    "max 100000\n",
			"sys/fs/cgroup/memory.max": "max\n",
		}, Fact[float64]{0, "cgroup"}, Fact[int64]{4 << 20, "meminfo"}},
		"version 2, limited above": {map[string]string{
			"proc/self/cgroup":              "0::/pod/app\n",
			"proc/meminfo":                  meminfo,
			"sys/fs/cgroup/pod/app/cpu.max": "400000 100000\n",
			"sys/fs/cgroup/pod/cpu.max":     "150000 100000\n",
			"sys/fs/cgroup/pod/memory.max":  "1048576\n",
		}, Fact[float64]{1.5, "cgroup"}, Fact[int64]{1 << 20, "cgroup"}},
		"version 1, group mounted as the root": {map[string]string{
			"proc/self/cgroup": "4:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n",
			"proc/meminfo":     meminfo,
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us":  "50000\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":  "9223372036854771712\n",
		}, Fact[float64]{0.5, "cgroup"}, Fact[int64]{4 << 20, "meminfo"}},
	} {
		t.Run(name, func(t *testing.T) {
			root := testkit.Files("", test.files)
			testkit.WantEqual(t, "quota", quota(root), test.quota)
			testkit.WantEqual(t, "memory", memory(root), test.memory)
		})
	}
}
