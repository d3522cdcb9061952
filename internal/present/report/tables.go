package report

import (
	"fmt"
	"strconv"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// Thresholds returns a row for each tuned knob.
func Thresholds(run *result.Run) *table.Table { return thresholds(run, withCutoff(Rows(run))) }

// thresholds returns the table for some rows of a run, each of which has a cutoff.
func thresholds(run *result.Run, rows []Row) *table.Table {
	t := &table.Table{
		Header: []string{"threshold", "unit", "default", "tuned", "1% band", "gain over default", "status"},
	}
	for _, row := range rows {
		c := row.Cutoff
		values := absent
		if c.HasBand() {
			values = band(c)
		}
		gain := "default kept"
		if c.Tuned != c.Default {
			gain = c.Gain.String()
		}
		status := statusCell(run, c.Summary)
		name := nameAmong(run.Cutoffs, c.Summary, func(c result.Cutoff) result.Summary { return c.Summary })
		t.Add(name, c.ValueUnit, c.Default.String(), c.Tuned.String(), values, gain, status)
	}
	return t
}

// Crossovers returns a row for each pair of algorithms, without its cutoff.
func Crossovers(run *result.Run) *table.Table {
	t := &table.Table{Header: pairHeader("at size", "interval", "status")}
	for _, row := range withCrossover(Rows(run)) {
		size, interval := absent, absent
		if crossing, ok := row.Crossing(); ok {
			size = strconv.Itoa(crossing.Size)
			interval = sizeSpan(crossing.Low, crossing.High)
		}
		t.Add(append(row.pairCells(), size, interval, statusCell(run, row.Crossover.Summary))...)
	}
	return t
}

// Comparisons returns a row for each comparison.
func Comparisons(run *result.Run) *table.Table {
	t := &table.Table{Header: []string{"name", "speed of", "over", "ratio"}}
	for _, c := range run.Comparisons {
		name := nameAmong(run.Comparisons, c.Summary, func(c result.Comparison) result.Summary { return c.Summary })
		t.Add(name, c.B, c.A, clauses(c.Speedup.String(), c.Note))
	}
	return t
}

// Growths returns a row for each algorithm whose growth was measured, in each run.
func Growths(runs []*result.Run) *table.Table {
	t := &table.Table{Header: []string{
		"machine", "algorithm", "recurrence", "bound", "sizes", "predicted exponent", "measured", "note",
	}}
	for _, run := range runs {
		machine := "" // one run needs no such column
		if len(runs) > 1 {
			machine = Label(run)
		}
		for _, growth := range run.Growths {
			t.Add(append([]string{machine}, growthCells(growth)...)...)
		}
	}
	return t.WithoutEmptyColumns()
}

func growthCells(g result.Growth) []string {
	sizes := absent
	if len(g.Sizes) > 0 {
		sizes = sizeSpan(g.Sizes[0], g.Sizes[len(g.Sizes)-1])
	}
	predicted := fmt.Sprintf("%.3f", g.Predicted)
	measured := absent
	if g.Radius > 0 {
		measured = fmt.Sprintf("%.3f ± %.3f", g.Exponent, g.Radius)
	}
	note := g.Note
	if g.Status != result.Found {
		note = clauses(string(g.Status), g.Note)
	}
	return []string{g.Name, g.Recurrence, g.Bound, sizes, predicted, measured, note}
}
