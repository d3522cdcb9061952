package gate

import (
	"fmt"
	"math"
	"slices"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/agent/inside"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/stats"
)

// The tolerance is in the user's rules.
var (
	// rowMargin gives the interval of a row. It is enough for "unchanged": a row that has changed is missed
	// only if its own interval is wrong, however many others there are.
	rowMargin = race.Margin{Risk: 0.05, MinRounds: driver.MinLayouts}

	// runMargin is divided among the rows, and gives the intervals that show a change. Its risk is that any
	// of them ever misses, and half of such misses are on the side of a false alarm.
	runMargin = race.Margin{Risk: 0.02, MinRounds: driver.MinLayouts}
)

// A benchmark is a case of the race, and what is known of it.
type benchmark struct {
	driver.Benchmark
	note   string // for each of its rows
	edited bool   // the two sides measure different things, so no change in it is the code's
	screen screen // "" if it is timed in full

	rows    []verdict.Row // one for each unit
	among   int           // the tests that shared the risk when those were judged
	outlook outlook
	spared  bool // it has passed its screen
	closed  bool // it gets no more rounds

	affected map[string]bool // as in impact.Impact
	profiles map[inside.Sampling]profiles

	// wanted is about the budget that would have decided it, or 0 if that is not known.
	wanted time.Duration

	visits []int // on each layout
	quota  int   // of visits on each
	tests  int   // its part of those that share the risk
	stale  bool  // it has been visited since it was judged
}

func (b *benchmark) addNote(note string) { b.note = verdict.JoinNotes(b.note, note) }

// notes returns its note, with what its runs have shown.
func (b *benchmark) notes() string {
	switch {
	case b.Company != "":
		return verdict.JoinNotes(b.note, "it cannot run alone, so it ran with its siblings")
	case b.LargeN > 0:
		return verdict.JoinNotes(b.note, fmt.Sprint("an op's cost depends on N, so both ran at N=", b.LargeN))
	case b.Apart && b.Trees != nil && b.Trees[driver.Before].HasAgent():
		return verdict.JoinNotes(b.note, "it cannot run in slices, so it ran in separate processes")
	}
	return b.note
}

// countTests counts the units that could raise a false alarm: those that differ at all. A
// benchmark that has not yet run has its time.
func (b *benchmark) countTests(rules verdict.Rules) int {
	count := 0
	for _, unit := range b.Units {
		isGated := rules.CanFail(b.Key(unit)) && !rules.Skips(b.Key(unit))
		if isGated && slices.ContainsFunc(b.Changes(unit), func(change float64) bool { return change != 0 }) {
			count++
		}
	}
	return max(count, 1)
}

// judge updates the rows, and closes the benchmark once none of them is open.
func (b *benchmark) judge(rules verdict.Rules, tests int, declared benchfmt.UnitMetadataMap) {
	b.rows = nil
	b.among = tests
	b.outlook = outlook{excess: math.Inf(-1)}
	b.closed = len(b.Layouts) > 0
	if len(b.Layouts) == 0 {
		b.addRow(verdict.NewRow(b.Key(format.TimeUnit), verdict.Undecided, outOfTime+seeBudget))
	}
	strict := runMargin.Among(tests)
	for _, unit := range b.Units {
		if rules.Skips(b.Key(unit)) {
			continue
		}
		row, change, hasRatio := b.summarise(unit)
		if !hasRatio {
			row.Advisory = !rules.CanFail(row.Key)
			b.addRow(row)
			continue
		}
		own, sure := rowMargin.Interval(change), strict.Interval(change)
		if isExactCount(unit, b.Changes(unit)) {
			own.Radius, sure.Radius = 0, 0
		}
		row.Ratio = ratioOf(own.Estimate)
		row.Low, row.High = ratioOf(own.Low()), ratioOf(own.High())
		isOpen := rules.JudgeAmong(&row, sure, declared) == race.Open
		if isOpen && row.Advisory {
			row.Note = "this unit cannot fail the gate, so it got no more time"
		} else if isOpen {
			worse := rules.Worse(unit, declared)
			row.Note = openNote(row, worse, b.wanted)
			b.outlook.add(change, worse, math.Log1p(row.Tolerance), strict)
			spread := math.Pow(change.StandardError(), 2) * float64(len(b.Layouts))
			b.outlook.needsVisits = b.outlook.needsVisits || b.Noise(unit) > spread/3
			b.closed = false
		}
		b.addRow(row)
	}
	if b.mayHideCost() {
		b.closed = false
	}
}

// mayHideCost reports whether its rows cannot be trusted to show every regression yet.
func (b *benchmark) mayHideCost() bool {
	return b.InDoubt() && verdict.Count(b.rows, verdict.Regression) == 0
}

func (b *benchmark) addRow(row verdict.Row) {
	row.AddNote(b.notes())
	if b.edited {
		row.Withhold()
		row.AddNote(noteOwn)
	}
	b.rows = append(b.rows, row)
}

// summarise returns the figures of one unit, and its change. A row that has no ratio is final.
func (b *benchmark) summarise(unit string) (row verdict.Row, change stats.Summary, hasRatio bool) {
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
		return row, stats.Alternating(changes), true
	}
	return row, change, false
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
