package harness

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/crossover/crossover/harness/machine"
)

// A collector keeps garbage collection out of timed slices, by turning it off
// and running it between them.
type collector struct {
	percent   int   // to restore
	limit     int64 // likewise
	counter   [1]metrics.Sample
	collected uint64 // bytes allocated up to the last collection
}

// collectEvery is the allocation, in bytes, between collections.
const collectEvery = 64 << 20

func holdCollector() *collector {
	c := &collector{percent: debug.SetGCPercent(-1), limit: debug.SetMemoryLimit(-1)}
	// The limit lets the runtime step in if one call makes more garbage than fits.
	debug.SetMemoryLimit(min(c.limit, machine.Detect().Memory.Value/4*3))
	c.counter[0].Name = "/gc/heap/allocs:bytes"
	c.collected = c.allocated()
	return c
}

func (c *collector) release() {
	debug.SetGCPercent(c.percent)
	debug.SetMemoryLimit(c.limit)
}

// allocated returns the bytes allocated since the program began.
func (c *collector) allocated() uint64 {
	metrics.Read(c.counter[:])
	return c.counter[0].Value.Uint64()
}

func (c *collector) collectIfDue() {
	if now := c.allocated(); now-c.collected >= collectEvery {
		runtime.GC()
		c.collected = now
	}
}
