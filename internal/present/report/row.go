// Package report presents results as tables.
//
// A run measures two things about a switch from one algorithm to another. Its crossover is
// the size from which the other algorithm is faster. Its cutoff is the value of the knob
// that makes whole calls fastest. [Rows] joins the two by name into a [Row], which also knows
// which algorithm won. Every table of them, and every plot, is made from those rows:
//
//   - [Pairs] has both side by side, and [Data] has the same figures for programs to read.
//   - [Thresholds] has the cutoffs alone, and [Crossovers] the crossovers.
//
// [Comparisons] and [Growths] list the other results. Each of these returns a [table.Table],
// which has no format yet. [Text] writes the tables of a run that has just ended, and [Print]
// those of saved runs, in any of the [Formats].
//
// [Machine] and [Recurrence] present the two things that are not the results of a run.
package report

import (
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
)

// A Row is what one run found under one name: a crossover, a cutoff, or both. The methods
// that speak of algorithms need a crossover.
type Row struct {
	Name      string
	Crossover *result.Crossover // nil for a knob that is not a switch, such as a block size
	Cutoff    *result.Cutoff    // nil for a pair of algorithms that no knob chooses between

	cutoffIndex int // the place of Cutoff in its run
}

// Rows returns a row for each crossover of a run, with the cutoff of the same name, and then
// a row for each cutoff that is left.
func Rows(run *result.Run) []Row {
	var rows []Row
	for i, crossover := range run.Crossovers {
		rows = append(rows, Row{Name: crossover.Name, Crossover: &run.Crossovers[i]})
	}
	for i, cutoff := range run.Cutoffs {
		at := slices.IndexFunc(rows, func(r Row) bool { return r.Name == cutoff.Name && r.Cutoff == nil })
		if at < 0 {
			at = len(rows)
			rows = append(rows, Row{Name: cutoff.Name})
		}
		rows[at].Cutoff = &run.Cutoffs[i]
		rows[at].cutoffIndex = i
	}
	return rows
}

// Crossing returns the last crossing, with an interval that covers all the crossings.
func (r Row) Crossing() (last result.Crossing, ok bool) {
	crossings := r.Crossover.Crossings
	if len(crossings) == 0 {
		return result.Crossing{}, false
	}
	last = crossings[len(crossings)-1]
	last.Low = crossings[0].Low
	return last, true
}

// Reversed reports whether A wins the last crossing. A crossover expects B to win.
func (r Row) Reversed() bool {
	last, ok := r.Crossing()
	return ok && last.Winner == r.Crossover.A && last.Winner != r.Crossover.B
}

// Algorithms returns the winner of the last crossing, and the algorithm that it overtakes.
// With no crossing they are B and A, since the status then speaks of B.
func (r Row) Algorithms() (winner, loser string) {
	if r.Reversed() {
		return r.Crossover.A, r.Crossover.B
	}
	return r.Crossover.B, r.Crossover.A
}

// Speedup returns how many times as fast as the loser the winner is, at one point.
func (r Row) Speedup(p result.Point) result.Ratio {
	if !r.Reversed() {
		return p.Speedup
	}
	return p.Speedup.Inverse()
}

// Knob returns the knob that a crossover belongs to. A name such as "matmul.strassen/naive"
// marks a crossover that is shown beside that knob but does not set it.
func (r Row) Knob() string {
	knob, _, _ := strings.Cut(r.Name, "/")
	return knob
}

// note returns the notes of the crossover and of the cutoff, and says nothing twice.
func (r Row) note() string {
	var notes []string
	if r.Crossover != nil {
		notes = append(notes, r.Crossover.Note)
	}
	if r.Cutoff != nil {
		notes = append(notes, r.Cutoff.Note)
	}
	return clauses(slices.Compact(notes)...)
}

// withCrossover returns the rows that have a crossover.
func withCrossover(rows []Row) []Row {
	var kept []Row
	for _, row := range rows {
		if row.Crossover != nil {
			kept = append(kept, row)
		}
	}
	return kept
}

// withoutCrossover returns the rows that have only a cutoff.
func withoutCrossover(rows []Row) []Row {
	var kept []Row
	for _, row := range rows {
		if row.Crossover == nil {
			kept = append(kept, row)
		}
	}
	return kept
}

// withCutoff returns the rows that have a cutoff, in the order that the run has its cutoffs.
func withCutoff(rows []Row) []Row {
	var kept []Row
	for _, row := range rows {
		if row.Cutoff != nil {
			kept = append(kept, row)
		}
	}
	slices.SortFunc(kept, func(a, b Row) int { return a.cutoffIndex - b.cutoffIndex })
	return kept
}
