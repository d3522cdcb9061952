package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/harness/result"
)

const (
	// absent fills a cell that has no figure, in a table for people.
	absent = "-"

	// usualInput is the workload that goes without saying.
	usualInput = "random"

	// allLevels marks the speed-up of a whole recursion.
	allLevels = "(all levels)"
)

// Label names a run's machine, and its folder if another run has the same machine.
func Label(run *result.Run) string {
	label := strings.TrimSuffix(run.CPU+", "+run.Path, ", ")
	if run.HasTwin {
		label += " (" + run.Folder + ")"
	}
	return label
}

// pairCells returns the cells that say which pair a row is of: the winner, the loser, the
// knob and the unit of size.
func (r Row) pairCells() []string {
	winner, loser := r.Algorithms()
	return []string{winner + r.UnusualInput(), loser, r.Knob(), r.Crossover.Unit}
}

// UnusualInput returns text such as " (reversed)", or nothing for the usual input.
func (r Row) UnusualInput() string {
	if inputs := r.Crossover.Inputs; len(inputs) == 1 && inputs[0] != usualInput {
		return " (" + inputs[0] + ")"
	}
	return ""
}

// nameAmong returns the name of a result, and its workloads too if another of its kind has the same name.
func nameAmong[R any](results []R, s result.Summary, summary func(R) result.Summary) string {
	isNamesake := func(r R) bool { return summary(r).Name == s.Name && !slices.Equal(summary(r).Inputs, s.Inputs) }
	if len(s.Inputs) == 0 || !slices.ContainsFunc(results, isNamesake) {
		return s.Name
	}
	return s.Name + " (" + strings.Join(s.Inputs, ", ") + ")"
}

// crossoverCell returns a size with its interval, such as "96 (95 to 98)".
func (r Row) crossoverCell() string {
	crossing, ok := r.Crossing()
	if !ok {
		return absent
	}
	return fmt.Sprintf("%d (%s)", crossing.Size, sizeSpan(crossing.Low, crossing.High))
}

// cutoffCell returns the tuned value with its band, such as "112 (100 to 164)". The row's
// status is the crossover's, so the cutoff's own goes here unless it is "found".
func (r Row) cutoffCell() string {
	if r.Cutoff == nil {
		return absent
	}
	var details []string
	if r.Cutoff.HasBand() {
		details = append(details, band(r.Cutoff))
	}
	if r.Cutoff.Status != result.Found {
		details = append(details, r.Cutoff.Outcome())
	}
	return fmt.Sprintf("%v (%s)", r.Cutoff.Tuned, clauses(details...))
}

// speedupCell returns text such as "1.26× at 238, 1.34× at 896".
func (r Row) speedupCell() string {
	var parts []string
	for _, p := range r.quotedPoints() {
		parts = append(parts, fmt.Sprintf("%.2f× at %d", r.Speedup(p).Estimate, p.Size))
	}
	cell := absent
	if len(parts) > 0 {
		cell = strings.Join(parts, ", ")
	}
	if r.Crossover.AllLevels {
		cell += " " + allLevels
	}
	return cell
}

// quotedPoints returns the first point from twice the crossover up, if there is one, and
// the last point.
func (r Row) quotedPoints() []result.Point {
	points := r.Crossover.Points
	if len(points) == 0 {
		return nil
	}
	last := points[len(points)-1]
	if crossing, ok := r.Crossing(); ok {
		for _, p := range points[:len(points)-1] {
			if p.Size >= 2*crossing.Size {
				return []result.Point{p, last}
			}
		}
	}
	return []result.Point{last}
}

// statusCell returns the status of one result with its note, and marks a result that the
// run has kept from an earlier one.
func statusCell(run *result.Run, s result.Summary) string {
	cell := clauses(s.Outcome(), s.Note)
	if s.Started.Before(run.Started) {
		cell += " (earlier run)"
	}
	return cell
}

// clauses joins those parts that are not empty with semicolons.
func clauses(parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, "; ")
}

func band(c *result.Cutoff) string { return span(c.Band[0].String(), c.Band[1].String()) }

func sizeSpan(low, high int) string { return span(strconv.Itoa(low), strconv.Itoa(high)) }

// span returns "low to high", or one of them if they are the same.
func span(low, high string) string {
	if low == high {
		return low
	}
	return low + " to " + high
}
