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

// Formats names the ways to print rows.
var Formats = []string{"text", "markdown", "csv", "json"}

// Print writes the rows in one of Formats.
func Print(w io.Writer, format string, rows []Row) error {
	switch format {
	case "json":
		return printJSON(w, rows)
	case "csv":
		return printCSV(w, rows)
	case "markdown":
		return printMarkdown(w, rows)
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

// printMarkdown folds away what is unchanged, for a comment on a pull request.
func printMarkdown(w io.Writer, rows []Row) error {
	var shown, folded []Row
	for _, row := range rows {
		if row.Verdict == Unchanged {
			folded = append(folded, row)
		} else {
			shown = append(shown, row)
		}
	}
	var out strings.Builder
	fmt.Fprintf(&out, "**Benchmarks** (%s)\n", tally(rows))
	if len(shown) > 0 {
		out.WriteString("\n")
		if err := readable(shown).Markdown(&out); err != nil {
			return err
		}
	}
	if len(folded) > 0 {
		out.WriteString("\n<details><summary>Unchanged</summary>\n\n")
		if err := readable(folded).Markdown(&out); err != nil {
			return err
		}
		out.WriteString("\n</details>\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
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
		var interval, p string
		if !math.IsNaN(r.Low) && r.Low != r.High {
			interval = percent(r.Low) + " to " + percent(r.High)
		}
		if !math.IsNaN(r.P) {
			p = fmt.Sprintf("%.3f", r.P)
		}
		t.Add(r.Package, r.Name, r.Unit, r.Old.text(r.Unit), r.New.text(r.Unit),
			percent(r.Ratio), interval, p, string(r.Verdict), r.Note, r.Config.String())
	}
	return t.WithoutEmptyColumns()
}

func (s Summary) text(unit string) string {
	if s.Samples == 0 {
		return ""
	}
	text := benchunit.Scale(s.Median, benchunit.ClassOf(unit))
	if !math.IsNaN(s.Low) {
		text += " ± " + benchmath.Summary{Center: s.Median, Lo: s.Low, Hi: s.High}.PctRangeString()
	}
	return text
}

func percent(ratio float64) string {
	switch {
	case math.IsNaN(ratio):
		return ""
	case math.IsInf(ratio, 1):
		return "+∞"
	}
	return fmt.Sprintf("%+.2f%%", 100*(ratio-1))
}
