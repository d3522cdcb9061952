package gate

import (
	"math"
	"slices"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/stats"
)

// margin gives the intervals. Its risk is that any interval of any row ever misses, and half
// of such misses are on the side of a false alarm. The tolerance is in the user's rules.
var margin = race.Margin{Risk: 0.02, MinRounds: driver.MinLayouts}

// outOfTime is the note of a row that is still open. Only the budget's end leaves one so.
const outOfTime = "out of time; see --budget"

// A benchmark is a case of the race, and what is known of it.
type benchmark struct {
	driver.Benchmark
	note   string // for each of its rows
	edited bool   // the two sides measure different things, so no change in it is the code's

	rows   []verdict.Row // one for each unit
	among  int           // the tests that shared the risk when those were judged
	closed bool          // it gets no more rounds
}

func (b *benchmark) addNote(note string) { b.note = verdict.JoinNotes(b.note, note) }

// notes returns its note, with what its runs have shown.
func (b *benchmark) notes() string {
	if b.Company != "" {
		return verdict.JoinNotes(b.note, "it cannot run alone, so it ran with its siblings")
	}
	return b.note
}

// tests counts the units that could raise a false alarm: those that differ at all. A
// benchmark that has not yet run has its time.
func (b *benchmark) tests() int {
	count := 0
	for _, unit := range b.Units {
		if slices.ContainsFunc(b.Changes(unit), func(change float64) bool { return change != 0 }) {
			count++
		}
	}
	return max(count, 1)
}

// judge updates the rows, and closes the benchmark once none of them is open.
func (b *benchmark) judge(rules verdict.Rules, tests int, declared benchfmt.UnitMetadataMap) {
	b.rows = nil
	b.among = tests
	b.closed = len(b.Layouts) > 0
	if len(b.Layouts) == 0 {
		b.addRow(verdict.NewRow(b.Key(format.TimeUnit), verdict.Undecided, outOfTime))
	}
	for _, unit := range b.Units {
		row, hasRatio := b.summarise(unit, margin.Among(tests))
		if hasRatio && rules.Judge(&row, declared) == race.Open {
			row.Note = outOfTime
			b.closed = false
		}
		b.addRow(row)
	}
}

func (b *benchmark) addRow(row verdict.Row) {
	row.AddNote(b.notes())
	if b.edited {
		row.Withhold()
		row.AddNote(noteOwn)
	}
	b.rows = append(b.rows, row)
}

// summarise returns the figures of one unit. A row that has no ratio is final.
func (b *benchmark) summarise(unit string, m race.Margin) (row verdict.Row, hasRatio bool) {
	row = verdict.NewRow(b.Key(unit), verdict.Undecided, "")
	row.Step = b.Steps[unit]
	setMedian(&row.Old, b.Values(driver.Before, unit))
	setMedian(&row.New, b.Values(driver.After, unit))
	changes := b.Changes(unit)
	switch {
	case row.Old.Samples == 0:
		row.Verdict = verdict.Added
	case row.New.Samples == 0:
		row.Verdict = verdict.Removed
	case slices.ContainsFunc(changes, math.IsNaN):
		row.Note = "a change in a negative value has no ratio"
	default:
		change := m.Interval(stats.Mean(changes))
		if isExactCount(unit, changes) {
			change = stats.Interval{Estimate: changes[0]}
		}
		row.Ratio = ratioOf(change.Estimate)
		row.Low, row.High = ratioOf(change.Low()), ratioOf(change.High())
		return row, true
	}
	return row, false
}

func setMedian(s *verdict.Summary, values []float64) {
	if len(values) > 0 {
		s.Median = stats.Median(values)
		s.Samples = len(values)
	}
}

// isExactCount reports whether enough layouts agree exactly. Times that do are only rounded
// alike.
func isExactCount(unit string, changes []float64) bool {
	if unit == format.TimeUnit || len(changes) < driver.MinLayouts {
		return false
	}
	return slices.Min(changes) == slices.Max(changes)
}

// ratioOf returns the ratio whose logarithm is change.
func ratioOf(change float64) float64 {
	switch {
	case change >= driver.UnboundedChange:
		return math.Inf(1)
	case change <= -driver.UnboundedChange:
		return 0
	}
	return math.Exp(change)
}
