package cpu

import "encoding/binary"

// sysctlCaches asks macOS. On Apple chips the plain hw.* names describe the
// efficiency cores, and hw.perflevel0.* the performance cores.
func sysctlCaches(sysctl func(name string) (string, error)) (report cacheReport, twoKinds bool) {
	number := func(name string) int {
		raw, err := sysctl(name)
		if err != nil {
			return 0
		}
		// The value is 4 or 8 little-endian bytes, less a final zero byte.
		var bytes [8]byte
		copy(bytes[:], raw)
		return int(binary.LittleEndian.Uint64(bytes[:]))
	}
	prefix := "hw."
	if twoKinds = number("hw.nperflevels") > 1; twoKinds {
		prefix = "hw.perflevel0."
	}
	return cacheReport{"sysctl", [4]int{
		number(prefix + "l1dcachesize"), number(prefix + "l2cachesize"),
		number(prefix + "l3cachesize"), number("hw.cachelinesize"),
	}}, twoKinds
}
