package cpu

import (
	"encoding/binary"
	"fmt"
)

// A sysctl asks the kernel of macOS for a value by its name.
type sysctl func(name string) (string, error)

// number returns a value that is an integer, or 0 if there is none.
func (ask sysctl) number(name string) int {
	raw, err := ask(name)
	if err != nil {
		return 0
	}
	// The value is 4 or 8 little-endian bytes, less a final zero byte.
	var bytes [8]byte
	copy(bytes[:], raw)
	return int(binary.LittleEndian.Uint64(bytes[:]))
}

// caches describes a performance core. On Apple chips those are under hw.perflevel0, and the
// plain names describe the efficiency cores.
func (ask sysctl) caches() (report cacheReport, coresDiffer bool) {
	coresDiffer = ask.number("hw.nperflevels") > 1
	prefix := "hw."
	if coresDiffer {
		prefix = "hw.perflevel0."
	}
	return cacheReport{
		source: "sysctl",
		l1:     ask.number(prefix + "l1dcachesize"),
		l2:     ask.number(prefix + "l2cachesize"),
		l3:     ask.number(prefix + "l3cachesize"),
		line:   ask.number("hw.cachelinesize"),
	}, coresDiffer
}

// keepsMasks reports whether the kernel is known to restore AVX-512's mask registers after a
// signal, which Go uses to preempt goroutines. Before Darwin 21.3 (macOS 12.2) it can corrupt
// them: see go.dev/issue/49233. cpuid finds AVX-512 on macOS, but does not ask this.
func (ask sysctl) keepsMasks() bool {
	const fixedMajor, fixedMinor = 21, 3
	release, err := ask("kern.osrelease")
	if err != nil {
		return false
	}
	var major, minor int
	if _, err := fmt.Sscanf(release, "%d.%d", &major, &minor); err != nil {
		return false
	}
	return major > fixedMajor || major == fixedMajor && minor >= fixedMinor
}
