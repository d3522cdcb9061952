package verdict

import (
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
)

// Traits are what a benchmark's runs show of its nature. They decide which method can be believed for each unit.
type Traits struct {
	Method  record.Method // for its time
	Threads bool          // either side has other goroutines or processes
	Waits   bool          // either side spends time without a core to work on

	reported []string // the units whose figures it gives itself
}

// TraitsOf returns those that all its runs so far show.
func TraitsOf(b *record.Benchmark) Traits {
	t := Traits{Method: record.Shared}
	var shared []record.Observation
	for _, o := range b.All() {
		for _, run := range o.Runs {
			t.Threads = t.Threads || run.Threads
			for _, unit := range run.Reported {
				if !slices.Contains(t.reported, unit) {
					t.reported = append(t.reported, unit)
				}
			}
		}
		switch o.Method {
		case record.Sliced:
			t.Method = record.Sliced
		case record.Shared:
			shared = append(shared, o)
		}
	}
	if b.AloneOnly || slices.Contains(t.reported, format.TimeUnit) {
		t.Method = record.Alone
	}
	whole := slices.IndexFunc(shared, func(o record.Observation) bool { return o.Whole })
	t.Waits = mostlyWaits(shared) || whole >= 0 && waitsUnevenly(shared[whole])
	return t
}

// mostlyWaits reports whether a side plainly waits in most runs on a shared core. Without waiting it would have the
// core for half of the time. Other programs may take some of that too, but then its thread would not block.
func mostlyWaits(shared []record.Observation) bool {
	const leastElapsedOverWork = 3
	waiting := 0
	for _, o := range shared {
		if slices.ContainsFunc(o.Runs[:], func(r record.Run) bool {
			return r.Blocked && r.Elapsed > leastElapsedOverWork*r.Work
		}) {
			waiting++
		}
	}
	return 2*waiting > len(shared)
}

// waitsUnevenly reports whether one side of a whole run on a shared core waited more than the other, however rarely.
//
// The two have equal shares of the core until one ends. So if neither waits, their elapsed times differ by about half
// as much as their work. A side that waits for a further tenth of its time ends a twentieth later than that.
func waitsUnevenly(o record.Observation) bool {
	// A side with far less work may end within its first turn, and so never share the core. If it waits for long enough
	// to matter, mostlyWaits sees that.
	const noise, farApart = 0.035, 4
	before, after := o.Runs[record.Before], o.Runs[record.After]
	if !before.Blocked && !after.Blocked {
		return false
	}
	work := math.Log(float64(after.Work) / float64(before.Work))
	if math.Abs(work) > math.Log(farApart) {
		return false
	}
	elapsed := math.Log(float64(after.Elapsed) / float64(before.Elapsed))
	return math.Abs(elapsed-work/2) > noise+math.Abs(work)/2
}

// HasElapsed reports whether its time has two parts: the work on one core, and the elapsed time with all processors.
func (t Traits) HasElapsed() bool { return t.Method == record.Shared && (t.Threads || t.Waits) }

// methodOf returns the method whose runs give a unit.
func (t Traits) methodOf(unit string) record.Method {
	switch {
	case t.Method != record.Shared:
		return t.Method
	case slices.Contains(t.reported, unit): // which may come from a clock of its own
		return record.Alone
	case format.IsMemory(unit) && t.HasElapsed(): // since it may allocate for each processor
		return record.Alone
	}
	return record.Shared
}

func isTime(unit string) bool { return unit == format.TimeUnit || unit == format.RateUnit }
