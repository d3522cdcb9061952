package inside

import (
	"runtime"
	"runtime/metrics"
	"time"
)

// A Timer stands in for that of a testing.B, which stops the world whenever it starts or stops.
type Timer struct {
	counts  bool // as Command.Count
	byCPU   bool
	tracer  *tracer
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
	allocs, bytes uint64
	goroutines    uint64
	children      time.Duration
}

var (
	epoch      = time.Now()
	memStats   runtime.MemStats
	goroutines = []metrics.Sample{{Name: "/sched/goroutines-created:goroutines"}}
)

func readCounts() counts {
	metrics.Read(goroutines)
	runtime.ReadMemStats(&memStats)
	return counts{memStats.Mallocs, memStats.TotalAlloc, goroutines[0].Value.Uint64(), childrenTime()}
}

func (t *Timer) now() time.Duration {
	if t.byCPU {
		return cpuTime()
	}
	return time.Since(epoch)
}

// Start is for b.StartTimer.
func (t *Timer) Start() {
	if t.on {
		return
	}
	t.on = true
	t.lap.Starts++
	t.tracer.timerStarts()
	if t.counts {
		t.startCounts = readCounts()
	}
	t.sampler.timerStarts()
	t.start = t.now()
}

// Stop is for b.StopTimer.
func (t *Timer) Stop() {
	if !t.on {
		return
	}
	t.lap.Timed += t.now() - t.start
	t.sampler.timerStops()
	t.on = false
	if t.counts {
		before, after := t.startCounts, readCounts()
		t.lap.Allocs += after.allocs - before.allocs
		t.lap.Bytes += after.bytes - before.bytes
		t.spawned = t.spawned || after.goroutines > before.goroutines || after.children > before.children
	}
	t.tracer.timerStops()
}

// Reset is for b.ResetTimer.
func (t *Timer) Reset() {
	t.tracer.timerResets()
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
		elapsed += t.now() - t.start
	}
	return elapsed
}
