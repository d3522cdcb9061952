// Package verdict judges the change in a benchmark, and prints the judgements.
//
// The gate and compare each make a [Row] for every unit of every benchmark, with the ratio
// of new over old and its interval. [Rules] give the row its tolerance, have a race.Margin say whether
// that is a change, and turn the outcome into a [Verdict] by which way is better for the unit. [Print] writes
// every row, for programs. [Benchmarks] and [Overview] prepare them for package review, which is for people.
package verdict

import (
	"math"

	"github.com/crossover/crossover/internal/gobench/format"
)

// A Verdict is what became of a benchmark.
type Verdict string

// The verdicts.
const (
	Regression  Verdict = "regression"  // surely worse, and beyond the tolerance
	Improvement Verdict = "improvement" // likewise better
	Undecided   Verdict = "undecided"
	Unchanged   Verdict = "unchanged" // the interval lies within the tolerance
	Added       Verdict = "added"
	Removed     Verdict = "removed"
)

// byUrgency is the order in which verdicts are listed.
var byUrgency = []Verdict{Regression, Improvement, Undecided, Unchanged, Added, Removed}

// A Row is the change in one unit of one benchmark. A figure that is not known is NaN.
type Row struct {
	format.Key
	Old, New         Summary
	Ratio, Low, High float64 // new over old
	P                float64 // of saved runs
	Step             float64 // between the values that can be printed; 0 if they are exact
	Verdict          Verdict
	Note             string

	Tolerance float64 // that it was judged by
	Advisory  bool    // its unit cannot fail the gate
	Causes    []Cause // of a regression, the greatest first
}

// A Summary is the median of one side, and for saved runs its interval.
type Summary struct {
	Median, Low, High float64
	Samples           int
}

// NewRow returns a row with no figures.
func NewRow(key format.Key, v Verdict, note string) Row {
	nan := math.NaN()
	none := Summary{Median: nan, Low: nan, High: nan}
	return Row{
		Key: key, Old: none, New: none,
		Ratio: nan, Low: nan, High: nan, P: nan, Tolerance: nan,
		Verdict: v, Note: note,
	}
}

// AddNote adds to the note, if there is anything to add.
func (r *Row) AddNote(note string) { r.Note = JoinNotes(r.Note, note) }

// JoinNotes makes one note of two, either of which may be empty.
func JoinNotes(first, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return first + "; " + second
}

// Withhold makes a regression or an improvement undecided, and reports whether the row was one.
func (r *Row) Withhold() bool {
	if r.Verdict != Regression && r.Verdict != Improvement {
		return false
	}
	r.Verdict = Undecided
	return true
}

// Count returns how many rows have the verdict.
func Count(rows []Row, v Verdict) int {
	count := 0
	for _, row := range rows {
		if row.Verdict == v {
			count++
		}
	}
	return count
}
