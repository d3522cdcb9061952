package inside

import (
	"runtime"
	"time"
)

// A Timer stands in for that of a testing.B, which stops the world whenever it starts or stops.
type Timer struct {
	counts  bool // as Command.Count
	heap    heap
	sampler sampler

	lap     Slice
	earlier time.Duration // the laps before, in one b.Loop
	spawned bool          // a goroutine or a process has been started in this lap

	on          bool
	start       time.Duration
	startCounts counts
}

// counts are totals since the start of the process.
type counts struct {
	bytes      uint64
	allocs     uint64
	goroutines uint64
	children   time.Duration
}

var (
	epoch    = time.Now()
	memStats runtime.MemStats
)

func readCounts() counts {
	goroutines := goroutinesStarted()
	runtime.ReadMemStats(&memStats)
	return counts{memStats.TotalAlloc, memStats.Mallocs, goroutines, childrenTime()}
}

// Start is for b.StartTimer.
func (t *Timer) Start() {
	if t.on {
		return
	}
	t.on = true
	if t.counts {
		t.startCounts = readCounts()
	}
	t.sampler.timerStarts()
	t.start = time.Since(epoch)
}

// Stop is for b.StopTimer.
func (t *Timer) Stop() {
	if !t.on {
		return
	}
	t.lap.Timed += time.Since(epoch) - t.start
	t.sampler.timerStops()
	t.on = false
	if t.counts {
		before, after := t.startCounts, readCounts()
		t.lap.Bytes += after.bytes - before.bytes
		t.lap.Allocs += after.allocs - before.allocs
		t.spawned = t.spawned || after.goroutines > before.goroutines || after.children > before.children
	}
}

// Reset is for b.ResetTimer.
func (t *Timer) Reset() {
	t.sampler.resets++
	t.nextLap()
	t.earlier = 0
	if t.on {
		t.heap.collectSetUp()
		t.on = false
		t.Start()
	}
}

func (t *Timer) nextLap() {
	t.earlier += t.lap.Timed
	t.lap = Slice{}
	t.spawned = false
}

// Elapsed is for b.Elapsed.
func (t *Timer) Elapsed() time.Duration {
	elapsed := t.earlier + t.lap.Timed
	if t.on {
		elapsed += time.Since(epoch) - t.start
	}
	return elapsed
}
