package record

import (
	"fmt"
	"slices"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/profile"
)

// The two sides, as indexes.
const (
	Before = 0
	After  = 1
)

// A Record is the observations of some benchmarks.
type Record struct {
	Header
	Units      benchfmt.UnitMetadataMap // what the benchmarks have printed about their units
	Benchmarks []*Benchmark
}

// A Header says what was compared, where and how.
type Header struct {
	Base    Variant         `json:"base"`
	Head    Variant         `json:"head"`
	Machine profile.Machine `json:"machine"`

	// Method is the best that the machine and the toolchain allowed. Each observation names its own.
	Method Method `json:"method"`

	// SlowPath says what a comparison has lost if they did not allow everything, as in "spares nothing".
	SlowPath string `json:"slow_path,omitzero"`

	// What the binaries were built for, which an emulator may have run.
	OS   string `json:"goos,omitzero"`
	Arch string `json:"goarch,omitzero"`

	// Benchtime is the length of a whole run.
	Benchtime time.Duration `json:"benchtime_ns"`

	// Settings has the user's flags that change what is built, or how it runs.
	Settings string `json:"settings,omitzero"`

	// Selection has the pattern and the rules that chose the benchmarks.
	Selection string `json:"selection,omitzero"`

	// EmptyLoop is the seconds that one turn of a loop with no body takes on the machine.
	EmptyLoop float64 `json:"empty_loop_sec,omitzero"`

	Shard *Shard `json:"shard,omitzero"` // nil for a whole suite

	Gaps
}

// A Variant names one side.
type Variant struct {
	Commit string `json:"commit"`
	Edited bool   `json:"edited,omitzero"` // it has changes that are not committed
	Edits  string `json:"edits,omitzero"`  // a digest of those that matter
	Go     string `json:"go"`
}

// A Method is a way to run the two sides.
type Method string

// The methods.
const (
	// Shared runs both at once on one core, so that they meet the same neighbours. The time is each side's processor
	// time, which is its work. It does not see waiting or what threads gain, and it misleads a benchmark's own clock.
	Shared Method = "shared core"

	// Alone runs one side and then the other, with all the user's processors and nothing beside them. It sees
	// everything, and the machine's noise too.
	Alone Method = "alone"

	// Sliced is that of the samples of earlier releases. Their runs count as whole, so that their verdicts stand.
	Sliced Method = "slices"
)

// A Kind is a method and a length.
type Kind struct {
	Method Method `json:"method"`
	Whole  bool   `json:"whole,omitzero"`
}

// An Observation is a run of each side.
type Observation struct {
	Kind
	Layout  int    `json:"layout"`
	Crowded bool   `json:"crowded,omitzero"` // other work held some of the cores
	Runs    [2]Run `json:"runs"`
}

// A Run is what one process measured. Its Result has the figures for one op, with the time that its method gives.
type Run struct {
	format.Result

	// The totals of the timed part. Work is 0 without the agent.
	Work    time.Duration `json:"work_ns,omitzero"`
	Elapsed time.Duration `json:"elapsed_ns,omitzero"`

	// Peak is the most memory that the process has held, in bytes, or 0 if that is not known.
	Peak int64 `json:"peak_bytes,omitzero"`

	Threads  bool     `json:"threads,omitzero"`  // it had other goroutines, or other processes
	Blocked  bool     `json:"blocked,omitzero"`  // its thread gave up the core of its own accord
	Reported []string `json:"reported,omitzero"` // the units whose figures the benchmark gave itself
}

// A Status says why a benchmark is not judged by its observations.
type Status string

// The statuses.
const (
	Measured  Status = ""
	Spared    Status = "spared"    // a whole run reached nothing that the change affects
	Identical Status = "identical" // the two binaries have the same bytes, and use no file that differs
	Added     Status = "added"
	Removed   Status = "removed"
	Unusable  Status = "unusable"  // a side fails, hangs or skips; the note says which
	Unstarted Status = "unstarted" // there was no time to run this top-level benchmark even once
)

// A Benchmark is all that is known of one.
type Benchmark struct {
	Package string `json:"package"`
	Name    string `json:"name"`
	Status  Status `json:"status,omitzero"`
	Note    string `json:"note,omitzero"` // for each of its rows

	Edited    bool `json:"edited,omitzero"`     // the sides measure different things, so no change is the code's
	AloneOnly bool `json:"alone_only,omitzero"` // it cannot be measured on a shared core
	WholeOnly bool `json:"whole_only,omitzero"` // its op or its set-up is so slow that short runs would save nothing
	IsTraced  bool `json:"traced,omitzero"`     // a whole run has shown which changed functions it enters

	// Failure is the error of its run in the working tree, if that failed.
	Failure string `json:"failure,omitzero"`

	// Prescan is the first observation, which found the length of a run. It shows what kind of benchmark this is,
	// and counts for no interval.
	Prescan      *Observation  `json:"prescan,omitzero"`
	Observations []Observation `json:"-"`

	Budget time.Duration      `json:"budget_ns,omitzero"` // about what would have decided it, if that is known
	Causes map[string][]Cause `json:"causes,omitzero"`    // of its regressions, by unit
}

// A Cause is a changed function that a benchmark ran, and its part in a regression.
type Cause struct {
	Function string `json:"function"`
	File     string `json:"file"` // below the root of the repository, if it lies there
	Line     int    `json:"line"`

	// Extra is what it adds to an op, in the row's unit, with the unchanged functions that it calls.
	Extra float64 `json:"extra"`

	How string `json:"how,omitzero"` // if not by work of its own
}

// The other ways in which a function can be a cause.
const (
	ByEscape  = "an argument escapes"
	ByWaiting = "waiting"
)

// Place returns its file and line.
func (c Cause) Place() string { return fmt.Sprintf("%s:%d", c.File, c.Line) }

// Key returns the key of the benchmark's figures in a unit.
func (b *Benchmark) Key(unit string) format.Key {
	return format.Key{Package: b.Package, Name: b.Name, Unit: unit}
}

// AddNote adds to the note, if there is anything to add.
func (b *Benchmark) AddNote(note string) { b.Note = JoinNotes(b.Note, note) }

// JoinNotes makes one note of two, either of which may be empty.
func JoinNotes(first, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return first + "; " + second
}

// All returns the pre-scan, if there is one, and then the observations.
func (b *Benchmark) All() []Observation {
	if b.Prescan == nil {
		return b.Observations
	}
	return append([]Observation{*b.Prescan}, b.Observations...)
}

// Units returns those that either side has, in the order that they are printed.
func (b *Benchmark) Units() (units []string) {
	for _, o := range b.All() {
		for _, run := range slices.Backward(o.Runs[:]) {
			for _, unit := range run.Units {
				if !slices.Contains(units, unit) {
					units = append(units, unit)
				}
			}
		}
	}
	return units
}

// Layouts returns how many have observations of a kind. Each kind takes them in order, from 0.
func (b *Benchmark) Layouts(kind Kind) (count int) {
	for _, o := range b.Observations {
		if o.Kind == kind {
			count = max(count, o.Layout+1)
		}
	}
	return count
}
