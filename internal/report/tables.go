// Package report presents results as tables.
package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/table"
)

// Thresholds returns a row for each tuned knob.
func Thresholds(run *result.Run) *table.Table {
	t := &table.Table{Header: []string{"threshold", "unit", "default", "tuned", "1% band", "gain over default", "status"}}
	for _, c := range run.Cutoffs {
		band, gain := span(c.Band[0].String(), c.Band[1].String()), "default kept"
		if c.Status == result.OutOfTime || c.Status == result.NoEffect {
			band = "-"
		}
		if c.Tuned != c.Default {
			gain = c.Gain.String()
		}
		t.Add(c.Name, c.ValueUnit, c.Default.String(), c.Tuned.String(), band, gain, dated(run, c.Experiment))
	}
	return t
}

// Crossovers returns a row for each pair of algorithms.
func Crossovers(run *result.Run) *table.Table {
	t := &table.Table{Header: []string{"algorithm", "overtakes", "threshold", "unit", "at size", "interval", "status"}}
	for _, c := range run.Crossovers {
		size, interval := "-", "-"
		if whole, ok := overall(c); ok {
			size, interval = strconv.Itoa(whole.Size), span(strconv.Itoa(whole.Low), strconv.Itoa(whole.High))
		}
		upper := c.B
		if len(c.Inputs) == 1 && c.Inputs[0] != "random" {
			upper += " (" + c.Inputs[0] + ")"
		}
		t.Add(upper, c.A, knobOf(c), c.Unit, size, interval, dated(run, c.Experiment))
	}
	return t
}

// Comparisons returns a row for each comparison.
func Comparisons(run *result.Run) *table.Table {
	t := &table.Table{Header: []string{"name", "speed of", "over", "ratio"}}
	for _, c := range run.Comparisons {
		t.Add(c.Name, c.B, c.A, c.Speedup.String())
	}
	return t
}

// Data returns a row for each pair of algorithms, with a number or nothing in
// each numeric cell.
func Data(run *result.Run) *table.Table {
	t := &table.Table{Header: []string{
		"cpu", "threshold", "algorithm", "overtakes", "unit", "crossover", "crossover_low", "crossover_high", "crossover_status",
		"default", "tuned", "band_low", "band_high", "tuned_status",
	}}
	for _, c := range run.Crossovers {
		crossing, tuned := make([]string, 3), make([]string, 5)
		if whole, ok := overall(c); ok {
			crossing = []string{strconv.Itoa(whole.Size), strconv.Itoa(whole.Low), strconv.Itoa(whole.High)}
		}
		if i := slices.IndexFunc(run.Cutoffs, func(k result.Cutoff) bool { return k.Name == c.Name }); i >= 0 {
			k := run.Cutoffs[i]
			tuned = []string{k.Default.String(), k.Tuned.String(), k.Band[0].String(), k.Band[1].String(), status(k.Experiment)}
		}
		t.Add(slices.Concat([]string{run.CPU, knobOf(c), c.B, c.A, c.Unit}, crossing, []string{status(c.Experiment)}, tuned)...)
	}
	return t
}

// knobOf returns the threshold that a crossover belongs to. A name such as
// "matmul.strassen/naive" marks one that is shown but sets nothing.
func knobOf(c result.Crossover) string {
	name, _, _ := strings.Cut(c.Name, "/")
	return name
}

// overall returns the last crossing, with an interval that covers them all.
func overall(c result.Crossover) (whole result.Crossing, ok bool) {
	if len(c.Crossings) == 0 {
		return whole, false
	}
	whole = c.Crossings[len(c.Crossings)-1]
	whole.Low = c.Crossings[0].Low
	return whole, true
}

func span(lo, hi string) string {
	if lo == hi {
		return lo
	}
	return lo + " to " + hi
}

func status(e result.Experiment) string {
	if e.Status == result.NoCrossover && len(e.Sizes) > 0 {
		return fmt.Sprintf("%s up to %d", e.Status, slices.Max(e.Sizes))
	}
	return string(e.Status)
}

// dated returns the status, marked if it was kept from an earlier run.
func dated(run *result.Run, e result.Experiment) string {
	if e.Started.Before(run.Started) {
		return status(e) + " (earlier run)"
	}
	return status(e)
}

// Unsettled returns a sentence for each thing that the run had no time for.
func Unsettled(run *result.Run) []string {
	var late, notes []string
	note := func(what string, e result.Experiment) {
		if e.Status == result.OutOfTime {
			late = append(late, what)
		}
		if len(e.Skipped) > 0 && e.Status != result.OutOfTime {
			notes = append(notes, fmt.Sprintf("No time for sizes from %d up in %s.", e.Skipped[0], what))
		}
	}
	for _, c := range run.Cutoffs {
		note(c.Name, c.Experiment)
	}
	for _, c := range run.Crossovers {
		note("the crossover of "+c.Name, c.Experiment)
	}
	if len(late) > 0 {
		notes = slices.Insert(notes, 0, "No time to settle "+strings.Join(late, ", ")+".")
	}
	return notes
}
