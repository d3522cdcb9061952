// Package report presents results as tables.
package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// Thresholds returns a row for each tuned knob.
func Thresholds(run *result.Run) *table.Table {
	t := &table.Table{Header: []string{"threshold", "unit", "default", "tuned", "1% band", "gain over default", "status"}}
	for _, c := range run.Cutoffs {
		band, gain := span(c.Band[0].String(), c.Band[1].String()), "default kept"
		if !c.HasBand() {
			band = "-"
		}
		if c.Tuned != c.Default {
			gain = c.Gain.String()
		}
		t.Add(c.Name, c.ValueUnit, c.Default.String(), c.Tuned.String(), band, gain, dated(run, c.Summary))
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
		t.Add(upper(c), c.A, knobOf(c), c.Unit, size, interval, dated(run, c.Summary))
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

// Data returns a row for each pair of algorithms in each run, and for each threshold
// that has none, with a number or nothing in each numeric cell.
func Data(runs []*result.Run) *table.Table {
	t := &table.Table{Header: []string{
		"cpu", "path", "threshold", "algorithm", "overtakes", "unit", "crossover", "crossover_low", "crossover_high",
		"speedup", "speedup_size", "crossover_status", "default", "tuned", "band_low", "band_high", "tuned_status",
	}}
	tuned := func(k result.Cutoff) []string {
		if !k.HasBand() {
			return []string{k.Default.String(), k.Tuned.String(), "", "", k.Outcome()}
		}
		return []string{k.Default.String(), k.Tuned.String(), k.Band[0].String(), k.Band[1].String(), k.Outcome()}
	}
	for _, run := range runs {
		paired := map[string]bool{}
		for _, c := range run.Crossovers {
			crossing, speedup, cutoff := make([]string, 3), make([]string, 2), make([]string, 5)
			if whole, ok := overall(c); ok {
				crossing = []string{strconv.Itoa(whole.Size), strconv.Itoa(whole.Low), strconv.Itoa(whole.High)}
			}
			if n := len(c.Points); n > 0 {
				speedup = []string{fmt.Sprintf("%.4f", c.Points[n-1].Speedup.Estimate), strconv.Itoa(c.Points[n-1].Size)}
			}
			if k, ok := CutoffOf(run, c); ok {
				cutoff, paired[k.Name] = tuned(k), true
			}
			t.Add(slices.Concat([]string{run.CPU, run.Path, knobOf(c), c.B, c.A, c.Unit}, crossing, speedup, []string{c.Outcome()}, cutoff)...)
		}
		for _, k := range run.Cutoffs {
			if !paired[k.Name] {
				t.Add(slices.Concat([]string{run.CPU, run.Path, k.Name, "", "", k.ValueUnit}, make([]string, 6), tuned(k))...)
			}
		}
	}
	return t
}

// upper names the upper algorithm, with its input if that is not the usual one.
func upper(c result.Crossover) string {
	if len(c.Inputs) == 1 && c.Inputs[0] != "random" {
		return c.B + " (" + c.Inputs[0] + ")"
	}
	return c.B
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

// dated returns the status, marked if it was kept from an earlier run.
func dated(run *result.Run, e result.Summary) string {
	if e.Started.Before(run.Started) {
		return e.Outcome() + " (earlier run)"
	}
	return e.Outcome()
}

// Unsettled returns a sentence for each thing that the run had no time for.
func Unsettled(run *result.Run) []string {
	var late, notes []string
	note := func(what string, e result.Summary) {
		if e.Status == result.OutOfTime {
			late = append(late, what)
		}
		if len(e.Skipped) > 0 && e.Status != result.OutOfTime {
			notes = append(notes, fmt.Sprintf("No time for sizes from %d up in %s.", e.Skipped[0], what))
		}
	}
	for _, c := range run.Cutoffs {
		note(c.Name, c.Summary)
	}
	for _, c := range run.Crossovers {
		note("the crossover of "+c.Name, c.Summary)
	}
	if len(late) > 0 {
		notes = slices.Insert(notes, 0, "No time to settle "+strings.Join(late, ", ")+".")
	}
	return notes
}
