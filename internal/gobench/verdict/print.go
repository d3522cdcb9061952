package verdict

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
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
		return data(rows).CSV(w)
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
	for _, v := range all {
		if n := Count(rows, v); n > 0 || v == Regression {
			counts = append(counts, fmt.Sprintf("%s: %d", v, n))
		}
	}
	return strings.Join(counts, ", ")
}

// printMarkdown folds away what is unchanged, for a comment on a pull request.
func printMarkdown(w io.Writer, rows []Row) error {
	var out strings.Builder
	fmt.Fprintf(&out, "**Benchmarks** (%s)\n", tally(rows))
	for _, folded := range []bool{false, true} {
		some := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return (r.Verdict == Unchanged) != folded })
		if len(some) == 0 {
			continue
		}
		if out.WriteString("\n"); folded {
			out.WriteString("<details><summary>Unchanged</summary>\n\n")
		}
		if err := readable(some).Markdown(&out); err != nil {
			return err
		}
		if folded {
			out.WriteString("\n</details>\n")
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// readable returns the rows with the most pressing first, and no empty column.
func readable(rows []Row) *table.Table {
	t := &table.Table{Header: []string{"package", "benchmark", "unit", "old", "new", "change", "interval", "p", "verdict", "note"}}
	byVerdict := func(a, b Row) int { return slices.Index(all, a.Verdict) - slices.Index(all, b.Verdict) }
	for _, r := range slices.SortedStableFunc(slices.Values(rows), byVerdict) {
		interval, p := "", ""
		if !math.IsNaN(r.Low) && r.Low != r.High {
			interval = percent(r.Low) + " to " + percent(r.High)
		}
		if !math.IsNaN(r.P) {
			p = fmt.Sprintf("%.3f", r.P)
		}
		t.Add(r.Package, r.Name, r.Unit, r.Old.text(r.Unit), r.New.text(r.Unit), percent(r.Ratio), interval, p, string(r.Verdict), r.Note)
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

// A figure is a number, or null if it is unknown or unbounded.
type figure float64

func (f figure) String() string {
	if math.IsNaN(float64(f)) || math.IsInf(float64(f), 0) {
		return ""
	}
	return strconv.FormatFloat(float64(f), 'g', -1, 64)
}

func (f figure) MarshalJSON() ([]byte, error) {
	if text := f.String(); text != "" {
		return []byte(text), nil
	}
	return []byte("null"), nil
}

func data(rows []Row) *table.Table {
	t := &table.Table{Header: []string{"package", "name", "unit", "old", "new", "ratio", "low", "high", "p", "verdict", "note"}}
	for _, r := range rows {
		cells := []string{r.Package, r.Name, r.Unit}
		for _, x := range []float64{r.Old.Median, r.New.Median, r.Ratio, r.Low, r.High, r.P} {
			cells = append(cells, figure(x).String())
		}
		t.Add(append(cells, string(r.Verdict), r.Note)...)
	}
	return t
}

func printJSON(w io.Writer, rows []Row) error {
	type side struct {
		Median  figure `json:"median"`
		Low     figure `json:"low"`
		High    figure `json:"high"`
		Samples int    `json:"samples"`
	}
	type entry struct {
		Package string  `json:"package"`
		Name    string  `json:"name"`
		Unit    string  `json:"unit"`
		Ratio   figure  `json:"ratio"`
		Low     figure  `json:"low"`
		High    figure  `json:"high"`
		Verdict Verdict `json:"verdict"`
		Old     side    `json:"old"`
		New     side    `json:"new"`
		P       figure  `json:"p"`
		Note    string  `json:"note,omitzero"`
	}
	of := func(s Summary) side { return side{figure(s.Median), figure(s.Low), figure(s.High), s.Samples} }
	entries := []entry{}
	for _, r := range rows {
		entries = append(entries, entry{
			r.Package, r.Name, r.Unit, figure(r.Ratio), figure(r.Low), figure(r.High), r.Verdict, of(r.Old), of(r.New), figure(r.P), r.Note,
		})
	}
	return table.JSON(w, map[string][]entry{"benchmarks": entries})
}
