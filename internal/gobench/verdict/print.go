package verdict

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/perf/benchmath"
	"golang.org/x/perf/benchunit"

	"github.com/crossover/crossover/internal/present/table"
)

// Print writes every row as text, csv or json.
func Print(w io.Writer, format string, r Report) error {
	rows := r.Rows
	switch format {
	case "json":
		return printJSON(w, r)
	case "csv":
		return printCSV(w, r)
	}
	if err := readable(rows).Text(w); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "\n%s\n", tally(rows))
	return err
}

func tally(rows []Row) string {
	var counts []string
	for _, v := range byUrgency {
		if n := Count(rows, v); n > 0 || v == Regression {
			counts = append(counts, fmt.Sprintf("%s: %d", v, n))
		}
	}
	return strings.Join(counts, ", ")
}

// readable returns the rows with the most urgent first, and no empty column.
func readable(rows []Row) *table.Table {
	t := &table.Table{Header: []string{
		"package", "benchmark", "unit", "old", "new", "change", "interval", "p", "verdict", "note", "configuration",
	}}
	moreUrgent := func(a, b Row) int {
		return slices.Index(byUrgency, a.Verdict) - slices.Index(byUrgency, b.Verdict)
	}
	for _, r := range slices.SortedStableFunc(slices.Values(rows), moreUrgent) {
		var p string
		if !math.IsNaN(r.P) {
			p = fmt.Sprintf("%.3f", r.P)
		}
		t.Add(r.Package, r.Name, r.Unit, r.Old.Text(r.Unit), r.New.Text(r.Unit),
			Percent(r.Ratio), r.Interval(), p, string(r.Verdict), r.Note, r.Config.String())
	}
	return t.WithoutEmptyColumns()
}

// Interval returns that of the ratio as text, or "" if it has none.
func (r Row) Interval() string {
	if math.IsNaN(r.Low) || r.Low == r.High {
		return ""
	}
	return Percent(r.Low) + " to " + Percent(r.High)
}

// Text returns the median with a prefix such as n or Ki, or "" if there is none.
func (s Summary) Text(unit string) string {
	if s.Samples == 0 {
		return ""
	}
	text := benchunit.Scale(s.Median, benchunit.ClassOf(unit))
	if !math.IsNaN(s.Low) {
		text += " ± " + benchmath.Summary{Center: s.Median, Lo: s.Low, Hi: s.High}.PctRangeString()
	}
	return text
}

// Percent returns a ratio as a change, such as +2.50%, or as a factor if it is in the thousands.
func Percent(ratio float64) string {
	switch {
	case math.IsNaN(ratio):
		return ""
	case ratio >= 1e9: // as from a figure that is all but zero
		return "+∞"
	case ratio >= 1000:
		return fmt.Sprintf("%.0f×", ratio)
	}
	return fmt.Sprintf("%+.2f%%", 100*(ratio-1))
}
