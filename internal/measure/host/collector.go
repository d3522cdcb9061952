package host

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/crossover/crossover/harness/machine"
)

// A Collector keeps garbage collection out of timed slices, by turning it off and running it
// between them.
type Collector struct {
	percent   int   // to restore
	limit     int64 // likewise
	room      int64 // the memory that was available at the start
	counter   [1]metrics.Sample
	collected uint64 // bytes allocated up to the last collection
}

// collectEvery is the allocation, in bytes, between collections. It is small beside any
// machine's memory, and large enough that most slices are followed by none.
const collectEvery = 64 << 20

// HoldCollector turns the garbage collector off until Release.
func HoldCollector() *Collector {
	c := &Collector{
		percent: debug.SetGCPercent(-1),
		limit:   debug.SetMemoryLimit(-1),
		room:    machine.Detect().Memory.Value,
	}
	// The limit lets the runtime step in if one call makes more garbage than fits. It counts
	// what the program holds already, which the available memory leaves out.
	debug.SetMemoryLimit(min(c.limit, held()+c.room/4*3))
	c.counter[0].Name = "/gc/heap/allocs:bytes"
	c.collected = c.Allocated()
	return c
}

// held returns the memory that counts against the runtime's limit now.
func held() int64 {
	classes := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(classes)
	return int64(classes[0].Value.Uint64() - classes[1].Value.Uint64())
}

// Release gives the collector its settings back.
func (c *Collector) Release() {
	debug.SetGCPercent(c.percent)
	debug.SetMemoryLimit(c.limit)
}

// Room returns the bytes of memory that were available when the collector was held.
func (c *Collector) Room() int64 { return c.room }

// Allocated returns the bytes allocated since the program began. Small objects are counted
// a few kilobytes at a time.
func (c *Collector) Allocated() uint64 {
	metrics.Read(c.counter[:])
	return c.counter[0].Value.Uint64()
}

// CollectIfDue runs a collection if enough has been allocated since the last.
func (c *Collector) CollectIfDue() {
	if now := c.Allocated(); now-c.collected >= collectEvery {
		runtime.GC()
		c.collected = now
	}
}
