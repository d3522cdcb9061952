package verdict

import (
	"math"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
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

	Tolerance float64        // that it was judged by
	Advisory  bool           // its unit cannot fail the gate
	NoWorse   bool           // it is undecided, but surely no regression
	Accepted  string         // who has let it pass, though it is or may be a regression
	Causes    []record.Cause // of a regression, the greatest first
	Doubts    []string       // whether the benchmark measures what it means to

	Spared        bool          // it is unchanged since the change cannot reach it, and was not measured
	Method        record.Method // of the runs that its figures are from, if they were paired
	FromWhole     bool          // its figures are from whole runs alone
	Work, Elapsed *Part         // of a time that has both
}

// A Report is the rows of a run.
type Report struct {
	Rows   []Row
	Header *record.Header // nil if the samples were not paired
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
func (r *Row) AddNote(note string) { r.Note = record.JoinNotes(r.Note, note) }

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
