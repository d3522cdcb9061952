package inside

import (
	"fmt"
	"time"
)

// MeterVariable is in the environment of a process that is to measure an ordinary run. Its value is a [Setting].
const MeterVariable = "CROSSOVER_METER"

// StacksVariable asks the meter to sample the stacks of all goroutines too, and names a file for them. That gets a line
// for each stack: the time spent in it and whether that was all the time, and then its frames from the top.
const StacksVariable = "CROSSOVER_STACKS"

// The parts of such a line.
const (
	StackFormat = "%d %t"
	FrameFormat = " %q %q %d"
)

// A Setting says what a process is to measure, and where.
type Setting struct {
	Core      int    // that all its threads keep to, or AnyCore
	N         int    // the iterations of the benchmark, whatever those of any other are
	Benchmark string // or "" for all, with the iterations that package testing gives them
}

const settingFormat = "%d %d %q"

func (s Setting) String() string { return fmt.Sprintf(settingFormat, s.Core, s.N, s.Benchmark) }

// A Reading has the exact totals of the timed part of a run. It travels in the benchmark's own line of output, as more
// metrics, so that it cannot be taken for that of another.
type Reading struct {
	Work    time.Duration // the processor time of all threads, and of child processes that have ended
	Elapsed time.Duration
	Paused  time.Duration // with the timer stopped, but for the longest such time

	Allocs, Bytes uint64
	Processed     int64 // in an op, from SetBytes
	Peak          int64 // the most bytes that the process has held, if the system tells

	Blocked    bool // its thread gave up the core of its own accord
	Goroutines bool // it started some, or others were alive
	Children   bool // the process has started another, at any time

	// Whether the benchmark has given its own figure in the place of one of package testing's.
	OwnTime, OwnRate, OwnBytes, OwnAllocs bool
}

// ReadingPrefix starts the unit of each metric of a Reading.
const ReadingPrefix = "~crossover."

// Metrics returns the reading as metrics. Each is a whole number, which package testing prints exactly.
func (r Reading) Metrics() map[string]float64 {
	flags := 0
	for bit, flag := range r.flags() {
		if *flag {
			flags |= 1 << bit
		}
	}
	return map[string]float64{
		ReadingPrefix + "work":      float64(r.Work),
		ReadingPrefix + "elapsed":   float64(r.Elapsed),
		ReadingPrefix + "paused":    float64(r.Paused),
		ReadingPrefix + "allocs":    float64(r.Allocs),
		ReadingPrefix + "bytes":     float64(r.Bytes),
		ReadingPrefix + "processed": float64(r.Processed),
		ReadingPrefix + "peak":      float64(r.Peak),
		ReadingPrefix + "flags":     float64(flags),
	}
}

// ParseReading undoes Metrics. It reports whether they hold a reading.
func ParseReading(metrics map[string]float64) (Reading, bool) {
	r := Reading{
		Work:      time.Duration(metrics[ReadingPrefix+"work"]),
		Elapsed:   time.Duration(metrics[ReadingPrefix+"elapsed"]),
		Paused:    time.Duration(metrics[ReadingPrefix+"paused"]),
		Allocs:    uint64(metrics[ReadingPrefix+"allocs"]),
		Bytes:     uint64(metrics[ReadingPrefix+"bytes"]),
		Processed: int64(metrics[ReadingPrefix+"processed"]),
		Peak:      int64(metrics[ReadingPrefix+"peak"]),
	}
	flags, found := metrics[ReadingPrefix+"flags"]
	for bit, flag := range r.flags() {
		*flag = int(flags)&(1<<bit) != 0
	}
	return r, found
}

func (r *Reading) flags() []*bool {
	return []*bool{&r.Blocked, &r.Goroutines, &r.Children, &r.OwnTime, &r.OwnRate, &r.OwnBytes, &r.OwnAllocs}
}
