package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// Formats names the ways to print saved runs.
var Formats = []string{"text", "markdown", "csv", "json", "latex"}

// Print writes the tables of saved runs in one of [Formats].
func Print(w io.Writer, format string, runs []*result.Run) error {
	switch format {
	case "text":
		return plainText.write(w, savedRuns(runs))
	case "markdown":
		return markdown.write(w, savedRuns(runs))
	case "latex":
		return latex.write(w, savedRuns(runs))
	case "csv":
		return Data(runs).CSV(w)
	case "json":
		return table.JSON(w, map[string][]*result.Run{"runs": runs})
	}
	return fmt.Errorf("unknown format %q; want one of %s", format, strings.Join(Formats, ", "))
}

// savedRuns lays out all that some runs found.
func savedRuns(runs []*result.Run) []block {
	var blocks []block
	if len(runs) == 1 {
		blocks = append(blocks, paragraph(measuredOn(runs[0])))
	}
	if pairs := Pairs(runs); len(pairs.Rows) > 0 {
		blocks = append(blocks, block{table: pairs}, paragraph(Explanation(runs)))
	}
	blocks = append(blocks, block{table: Growths(runs)})
	for _, run := range runs {
		unpaired := thresholds(run, withoutCrossover(Rows(run)))
		for _, t := range []*table.Table{unpaired, Comparisons(run)} {
			if len(runs) > 1 {
				t.Header[0] += " on " + Label(run)
			}
			blocks = append(blocks, block{table: t})
		}
		blocks = append(blocks, paragraph(warningsAmong(runs, run)...))
	}
	return append(blocks, savedSweeps(runs, func(i int) string { return Label(runs[i]) })...)
}

func measuredOn(run *result.Run) string {
	if run.Go == "" { // as for a sweep of a saved file
		return "Measured on " + Label(run) + "."
	}
	return "Measured on " + Label(run) + ", with " + run.Go + "."
}

// warningsAmong returns the warnings of a run, each with the run's label if there are several runs.
func warningsAmong(runs []*result.Run, run *result.Run) []string {
	warnings := Warnings(run)
	for i := range warnings {
		if len(runs) > 1 {
			warnings[i] = "On " + Label(run) + ": " + warnings[i]
		}
	}
	return warnings
}

// Text writes what a run has just found, for a terminal.
func Text(w io.Writer, run *result.Run) error {
	return plainText.write(w, []block{
		{table: Thresholds(run)},
		{table: Crossovers(run)},
		paragraph(Warnings(run)...),
		paragraph(Unsettled(run)...),
	})
}

// Unsettled returns a sentence for each thing that the run had no time for.
func Unsettled(run *result.Run) []string {
	var late, skipped []string
	check := func(what string, s result.Summary) {
		switch {
		case s.Status == result.OutOfTime:
			late = append(late, what)
		case len(s.Skipped) > 0:
			skipped = append(skipped, fmt.Sprintf("No time for sizes from %d up in %s.", s.Skipped[0], what))
		}
	}
	for _, c := range run.Cutoffs {
		check(c.Name, c.Summary)
	}
	for _, c := range run.Crossovers {
		check("the crossover of "+c.Name, c.Summary)
	}
	for _, c := range run.Comparisons {
		if c.Status != result.OutOfTime {
			check("the comparison of "+c.Name, c.Summary)
		}
	}
	if len(late) == 0 {
		return skipped
	}
	return append([]string{"No time to settle " + strings.Join(late, ", ") + "."}, skipped...)
}
