package summary

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/present/table"
)

// A Change is what tuning did to one kernel.
type Change struct {
	Kernel string          // its title
	Moved  []result.Cutoff // its own thresholds that left their defaults
	Whole  *result.Ratio   // its speed under all the tuned thresholds, if that was measured
}

// changes returns the kernels with a threshold that moved, and those that surely changed
// speed through the kernels that they build on. The worst losses come first, and then the greatest gains.
func changes(run *result.Run) []Change {
	var all []Change
	for _, kernel := range Kernels([]*result.Run{run}) {
		change := Change{Kernel: kernel.Title(), Whole: comparisonOf(run, kernel.Name)}
		for _, row := range kernel.Runs[0].Rows {
			if row.Cutoff != nil && hasMoved(*row.Cutoff) {
				change.Moved = append(change.Moved, *row.Cutoff)
			}
		}
		if len(change.Moved) > 0 || change.Whole != nil && isClear(*change.Whole) && isAffected(kernel.Name, run) {
			all = append(all, change)
		}
	}
	slices.SortStableFunc(all, func(a, b Change) int { return cmp.Compare(b.importance(), a.importance()) })
	return all
}

// isAffected reports whether any threshold that a kernel uses has moved. If none has, a change of speed is noise.
func isAffected(kernel string, run *result.Run) bool {
	own := slices.DeleteFunc(slices.Clone(knobs()), func(k suite.Knob) bool { return k.Kernel() != kernel })
	for _, comparison := range suite.Benchmarks(own) {
		for _, c := range run.Cutoffs {
			if hasMoved(c) && slices.Contains(comparison.After, c.Name) {
				return true
			}
		}
	}
	return false
}

func hasMoved(c result.Cutoff) bool { return c.Tuned != c.Default }

// comparisonOf returns a kernel's gain, unless that has a caveat, as when a threshold has moved since it was timed.
func comparisonOf(run *result.Run, kernel string) *result.Ratio {
	for _, c := range run.Comparisons {
		if c.Name == kernel && c.A == "default" && c.B == "tuned" && c.Note == "" {
			return &c.Speedup
		}
	}
	return nil
}

// isClear reports whether a ratio is surely not 1, and differs by enough to mention.
func isClear(r result.Ratio) bool {
	const least = 0.01
	return (r.Low > 1 || r.High < 1) && math.Abs(r.Estimate-1) >= least
}

func (c Change) importance() float64 {
	greatest := 1.0
	if c.Whole != nil && isClear(*c.Whole) {
		if c.Whole.Estimate < 1 {
			const aboveAnyGain = 1e9
			return aboveAnyGain / c.Whole.Estimate
		}
		greatest = c.Whole.Estimate
	}
	for _, moved := range c.Moved {
		greatest = max(greatest, moved.Gain.Estimate)
	}
	return greatest
}

// GainsExplained says what the two gains in [ChangeTable] are.
const GainsExplained = "A kernel's gain is in speed, on a few sizes of its own; unclear means within the noise. " +
	"A threshold's gain is on the sizes near it."

// ChangeTable returns a row for each threshold that moved, below the name of its kernel.
func ChangeTable(changes []Change) *table.Table {
	t := &table.Table{Header: []string{"kernel", "gain", "threshold", "change", "gain near it"}}
	for _, change := range changes {
		kernel, whole := change.Kernel, change.wholeCell()
		if len(change.Moved) == 0 {
			t.Add(kernel, whole, "(other kernels')", "", "")
		}
		for _, c := range change.Moved {
			t.Add(kernel, whole, c.Name, changeCell(c), percent(c.Gain))
			kernel, whole = "", ""
		}
	}
	return t
}

// changeCell has the unit only for a user's own knob. The suite's have theirs in the docs, and the screen is narrow.
func changeCell(c result.Cutoff) string {
	cell := fmt.Sprintf("%v → %v", c.Default, c.Tuned)
	if _, ours := knobNamed(c.Name); !ours && c.ValueUnit != "" {
		cell += " (" + c.ValueUnit + ")"
	}
	return cell
}

func (c Change) wholeCell() string {
	switch {
	case c.Whole == nil || math.IsInf(c.Whole.High, 1):
		return "unknown"
	case isClear(*c.Whole):
		return percent(*c.Whole)
	}
	return "unclear"
}

// percent returns a speed-up as text such as "+4.2%", or "2.3×" once that reads better.
func percent(r result.Ratio) string {
	if r.Estimate >= 2 {
		return fmt.Sprintf("%.1f×", r.Estimate)
	}
	return fmt.Sprintf("%+.1f%%", 100*(r.Estimate-1))
}
