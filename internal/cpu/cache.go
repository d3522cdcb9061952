package cpu

import (
	"sync"

	"github.com/klauspost/cpuid/v2"
)

// A Size is a number of bytes and where it was learned.
type Size struct {
	Bytes  int
	Source string // "cpuid", "sysfs", "sysctl" or Assumed
}

// Assumed is the source of a size that nothing on the machine reports.
const Assumed = "default"

// Caches describes the data caches of one core, a performance core where there
// are two kinds.
type Caches struct {
	L1, L2, L3, Line Size
}

// cacheReport is one source's account of L1, L2, L3 and the line, in bytes.
// What the source does not know is zero or negative.
type cacheReport struct {
	source string
	bytes  [4]int
}

var assumedCaches = cacheReport{Assumed, [4]int{32 << 10, 512 << 10, 8 << 20, 64}}

// DetectCaches returns the caches of this machine.
func DetectCaches() Caches { return caches() }

var caches = sync.OnceValue(func() Caches {
	c := cpuid.CPU
	fromCPUID := cacheReport{"cpuid", [4]int{c.Cache.L1D, c.Cache.L2, c.Cache.L3, c.CacheLine}}
	fromOS, twoKinds := systemCaches()
	if twoKinds {
		// cpuid describes whichever core it happened to run on.
		return firstKnown(fromOS, fromCPUID)
	}
	return firstKnown(fromCPUID, fromOS)
})

// firstKnown takes each size from the first report that has it.
func firstKnown(reports ...cacheReport) Caches {
	var c Caches
	reports = append(reports, assumedCaches)
	for i, size := range []*Size{&c.L1, &c.L2, &c.L3, &c.Line} {
		for _, r := range reports {
			if r.bytes[i] > 0 {
				*size = Size{r.bytes[i], r.source}
				break
			}
		}
	}
	return c
}

// BlockDepth returns the depth of a matrix product's blocks, for elements of that many
// bytes. Six rows of A take a third of L1, and B streams through the rest. With
// AVX-512 so much of B passes that A does not stay, and fewer passes over C gain more.
func (c Caches) BlockDepth(p Path, bytes int) int {
	depth := min(max(c.L1.Bytes/18/bytes, 64), 496)/16*16 + 16
	if p.Has(AVX512) && bytes == 8 {
		depth *= 2
	}
	return depth
}
