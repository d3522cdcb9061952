package cpu

import (
	"sync"

	"github.com/klauspost/cpuid/v2"
)

// A Size is a number of bytes and where it was learned.
type Size struct {
	Bytes  int
	Source string // "cpuid", "sysfs", "sysctl", "windows" or Assumed
}

// Assumed is the source of a size that nothing on the machine reports.
const Assumed = "default"

// Caches describes the data caches of one core, a performance core where there are two kinds.
type Caches struct {
	L1, L2, L3, Line Size
}

// A cacheReport is one source's account of the caches, in bytes. What the source does not know
// is zero or negative.
type cacheReport struct {
	source           string
	l1, l2, l3, line int
}

// add records a data cache.
func (r *cacheReport) add(level, bytes, line int) {
	switch level {
	case 1:
		r.l1 = bytes
		r.line = line
	case 2:
		r.l2 = bytes
	case 3:
		r.l3 = bytes
	}
}

// assumedCaches are modest sizes for a 64-bit core.
var assumedCaches = cacheReport{source: Assumed, l1: 32 << 10, l2: 512 << 10, l3: 8 << 20, line: 64}

// DetectCaches returns the caches of this machine.
func DetectCaches() Caches { return caches() }

var caches = sync.OnceValue(func() Caches {
	c := &cpuid.CPU
	fromCPUID := cacheReport{"cpuid", c.Cache.L1D, c.Cache.L2, c.Cache.L3, c.CacheLine}
	fromSystem, coresDiffer := systemCaches()
	if coresDiffer || c.Has(cpuid.HYBRID_CPU) {
		// cpuid describes whichever core it happened to run on.
		return firstKnown(fromSystem, fromCPUID, assumedCaches)
	}
	return firstKnown(fromCPUID, fromSystem, assumedCaches)
})

// firstKnown takes each size from the first report that has it.
func firstKnown(reports ...cacheReport) Caches {
	var c Caches
	for _, r := range reports {
		c.L1.fill(r.l1, r.source)
		c.L2.fill(r.l2, r.source)
		c.L3.fill(r.l3, r.source)
		c.Line.fill(r.line, r.source)
	}
	return c
}

// fill sets s, if s is still unknown and bytes is known.
func (s *Size) fill(bytes int, source string) {
	if s.Bytes == 0 && bytes > 0 {
		*s = Size{bytes, source}
	}
}

// BlockDepth returns the depth of a matrix product's blocks, for elements of that many bytes.
func (c Caches) BlockDepth(p Path, bytes int) int {
	const (
		tileRows  = 6 // the rows of A that the micro-kernel holds
		partsOfL1 = 3 // those rows take one part, and B streams through the rest

		step               = 16 // a depth is whole cache lines of float32
		minDepth, maxDepth = 80, 512
	)
	depth := c.L1.Bytes / partsOfL1 / tileRows / bytes
	depth = (depth/step + 1) * step
	depth = min(max(depth, minDepth), maxDepth)

	// With AVX-512 so much of B passes that A does not stay in L1, and fewer passes over C
	// gain more.
	if p.Has(AVX512) && bytes == 8 {
		depth *= 2
	}
	return depth
}
