package inside

import (
	"fmt"
	"os"
	"runtime"
	"time"
)

// A Meter measures an ordinary run of a benchmark, beside the timer of package testing. It takes no commands and
// never interrupts the run. A nil Meter does nothing.
type Meter struct {
	Setting
	reading Reading // since the timer was reset

	start        marks
	stopped      time.Time // when the timer last stopped, or zero
	longestPause time.Duration

	stacks *stackSampler
}

// marks are totals since the start of the process.
type marks struct {
	work       time.Duration
	goroutines uint64
	waits      waits
}

// NewMeter returns the meter of this process, or nil if the tool has not asked for one.
func NewMeter() *Meter {
	m := &Meter{}
	if _, err := fmt.Sscanf(os.Getenv(MeterVariable), settingFormat, &m.Core, &m.N, &m.Benchmark); err != nil {
		return nil
	}
	// A process that a benchmark starts must not take itself for this one.
	_ = os.Unsetenv(MeterVariable)
	if m.Core != AnyCore {
		// The runtime has counted the cores by now, so runtime.NumCPU stays what it is under go test.
		pinProcess(m.Core)
	}
	goroutinesStarted() // whose first call allocates
	m.stacks = newStackSampler()
	return m
}

// Measures reports whether the benchmark of that name is to get a reading. One that a call of testing.Benchmark runs
// has no name.
func (m *Meter) Measures(name string) bool {
	return m != nil && name != "" && (m.Benchmark == "" || m.Benchmark == name)
}

// Start is called just before the timer reads the clock to start.
func (m *Meter) Start() {
	if m == nil {
		return
	}
	if !m.stopped.IsZero() {
		pause := time.Since(m.stopped)
		// The longest is left out, since set-up that is done once does not grow with N.
		m.reading.Paused += min(pause, m.longestPause)
		m.longestPause = max(m.longestPause, pause)
		m.stopped = time.Time{}
	}
	m.stacks.turn(true)
	m.start.goroutines = goroutinesStarted()
	m.start.waits = readWaits()
	m.start.work = childrenTime() + cpuTime()
}

// Stop is called just after the timer has read the clock to stop, with the time since it started. depth is the number
// of package testing's own goroutines.
func (m *Meter) Stop(lap time.Duration, depth int) {
	if m == nil {
		return
	}
	work := cpuTime() + childrenTime() - m.start.work
	if m.Core != AnyCore {
		// One core does no more work than the time that passes. Any excess is the cost of reading these clocks, which
		// would else dilute an op that stops and starts its timer.
		work = min(work, lap)
	}
	m.reading.Work += work
	m.reading.Blocked = m.reading.Blocked || readWaits() != m.start.waits
	hasOthers := goroutinesStarted() > m.start.goroutines || runtime.NumGoroutine() > depth
	m.reading.Goroutines = m.reading.Goroutines || hasOthers
	m.stacks.turn(false)
	m.stopped = time.Now()
}

// Reset is called when the timer is reset.
func (m *Meter) Reset() {
	if m != nil {
		m.reading, m.stopped, m.longestPause = Reading{}, time.Time{}, 0
		m.stacks.reset()
	}
}

// Reading returns what it has measured. The figures that package testing knows are for the caller to fill in.
func (m *Meter) Reading() Reading {
	m.stacks.save()
	r := m.reading
	r.Children = childrenTime() > 0 || hasChildren()
	r.Peak = peakMemory()
	return r
}
