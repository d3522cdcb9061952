package inside

import (
	"runtime"
	"runtime/metrics"
	"time"
)

// A heap is the agent's view of the collector.
type heap struct {
	allocated uint64 // at the start of the slice
}

var (
	totals = []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	sizes  = []metrics.Sample{{Name: "/gc/heap/goal:bytes"}, {Name: "/gc/heap/live:bytes"}}

	garbage []byte
)

func readAllocated() uint64 {
	metrics.Read(totals)
	return totals[0].Value.Uint64()
}

func (h *heap) sliceStarts() { h.allocated = readAllocated() }

// collectSetUp collects if the slice has allocated much before its timer is reset. The timed part
// would else pay for that in every slice, where a long run pays once.
func (h *heap) collectSetUp() {
	const much = 1 << 19
	if readAllocated()-h.allocated >= much {
		runtime.GC()
	}
}

// collect returns the time that a collection takes, and the bytes that may be allocated before the next.
func collect() (took time.Duration, runway uint64) {
	start := cpuTime()
	runtime.GC()
	took = cpuTime() - start
	metrics.Read(sizes)
	goal, live := sizes[0].Value.Uint64(), sizes[1].Value.Uint64()
	return took, goal - min(goal, live)
}

// makeGarbage allocates and touches so many runways of memory.
func makeGarbage(runways float64, runway uint64) {
	const piece, page = 1 << 15, 1 << 12
	const mostRunway = 1 << 28 // as when the collector is off
	if runway > mostRunway {
		return
	}
	for range int(runways * float64(runway) / piece) {
		garbage = make([]byte, piece)
		for i := 0; i < piece; i += page {
			garbage[i] = 1
		}
	}
	garbage = nil
}
