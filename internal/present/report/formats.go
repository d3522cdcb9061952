package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// Formats names the ways to print saved runs.
var Formats = []string{"text", "markdown", "csv", "json", "latex"}

// Print writes the tables of saved runs in one of Formats.
func Print(w io.Writer, format string, runs []*result.Run) error {
	write, note := (*table.Table).Text, table.Plain
	switch format {
	case "json":
		return table.JSON(w, map[string][]*result.Run{"runs": runs})
	case "csv":
		return Data(runs).CSV(w)
	case "markdown":
		write, note = (*table.Table).Markdown, table.Markdown
	case "latex":
		write, note = (*table.Table).LaTeX, table.LaTeX
	}
	var out strings.Builder
	if len(runs) == 1 {
		fmt.Fprintf(&out, "%s\n", note("Measured on "+Label(runs[0])+", with "+runs[0].Go+"."))
	}
	tables := []*table.Table{Pairs(runs), Growths(runs)}
	for _, run := range runs { // what has no pair of algorithms
		alone := *run
		alone.Cutoffs = slices.DeleteFunc(slices.Clone(run.Cutoffs), func(k result.Cutoff) bool {
			return slices.ContainsFunc(run.Crossovers, func(c result.Crossover) bool { return c.Name == k.Name })
		})
		for _, t := range []*table.Table{Thresholds(&alone), Comparisons(run)} {
			if len(runs) > 1 {
				t.Header[0] += " on " + Label(run)
			}
			tables = append(tables, t)
		}
	}
	for i, t := range tables {
		if len(t.Rows) == 0 {
			continue
		}
		out.WriteString("\n")
		if err := write(t, &out); err != nil {
			return err
		}
		if i == 0 {
			fmt.Fprintf(&out, "\n%s\n", note(Explanation))
		}
	}
	_, err := io.WriteString(w, strings.TrimPrefix(out.String(), "\n"))
	return err
}
