package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// widest is the most columns that tables take on a terminal, since longer lines are hard to follow.
const widest = 100

// PrintNarrow writes the main figures of saved runs, for a terminal of that many columns.
func PrintNarrow(w io.Writer, columns int, runs []*result.Run) error {
	columns = min(columns, widest)
	var blocks []block
	for i, run := range runs {
		heading := measuredOn(run)
		if len(runs) > 1 {
			heading = fmt.Sprintf("Run %d: %s", i+1, Label(run))
		}
		blocks = append(blocks, paragraph(heading))
	}
	blocks = append(blocks, block{table: narrowPairs(runs)}, block{table: narrowGrowths(runs)})
	for i, run := range runs {
		unpaired := narrowThresholds(run)
		for _, t := range []*table.Table{unpaired, Comparisons(run)} {
			if len(runs) > 1 {
				t.Header[0] += fmt.Sprintf(" in run %d", i+1)
			}
			blocks = append(blocks, block{table: t})
		}
		blocks = append(blocks, paragraph(Warnings(run)...))
	}
	blocks = append(blocks, savedSweeps(runs, func(i int) string { return fmt.Sprint("run ", i+1) })...)
	if slices.ContainsFunc(runs, func(run *result.Run) bool { return len(run.Summaries()) > len(run.Sweeps) }) {
		blocks = append(blocks, paragraph("A crossover has its 95% interval. For bands, speed-ups and notes, "+
			"pipe this output or use --format markdown."))
	}
	return fittedTo(columns).write(w, blocks)
}

func fittedTo(columns int) markup {
	return markup{
		writeTable: func(t *table.Table, w io.Writer) error { return t.Within(columns).Text(w) },
		escape:     func(line string) string { return table.Wrap(line, columns) },
	}
}

func narrowPairs(runs []*result.Run) *table.Table {
	t := &table.Table{Header: []string{"threshold", "algorithm", "overtakes", "unit"}}
	if len(runs) == 1 {
		t.Header = append(t.Header, "crossover", "cutoff")
	} else {
		for i := range runs {
			t.Header = append(t.Header, fmt.Sprint("run ", i+1))
		}
	}
	for _, rows := range pairsAcross(runs) {
		heading := headingOf(rows)
		winner, loser := heading.Algorithms()
		cells := []string{heading.Knob(), winner + heading.UnusualInput(), loser, heading.Crossover.Unit}
		for _, row := range rows {
			cells = append(cells, narrowCell(row, heading))
		}
		if len(runs) == 1 {
			cells = append(cells, tunedCell(heading.Cutoff))
		}
		t.Add(cells...)
	}
	return t
}

// narrowCell returns a crossover with its interval, or else why there is none.
func narrowCell(row, heading *Row) string {
	if row == nil {
		return "not measured"
	}
	if _, crosses := row.Crossing(); !crosses {
		return row.Crossover.Outcome()
	}
	cell := row.crossoverCell()
	if row.Crossover.Status != result.Found {
		cell = clauses(cell, string(row.Crossover.Status))
	}
	if row.Reversed() != heading.Reversed() {
		cell = clauses(cell, "the other way round")
	}
	return cell
}

// tunedCell returns a knob's value, with a mark if it is not settled.
func tunedCell(c *result.Cutoff) string {
	switch {
	case c == nil:
		return absent
	case !c.HasBand():
		return c.Tuned.String() + " (open)"
	}
	return c.Tuned.String()
}

func narrowThresholds(run *result.Run) *table.Table {
	return thresholds(run, withoutCrossover(Rows(run))).Without("1% band")
}

func narrowGrowths(runs []*result.Run) *table.Table {
	t := Growths(runs).Without("recurrence", "sizes", "note")
	if at := slices.Index(t.Header, "predicted exponent"); at >= 0 {
		t.Header[at] = "predicted"
	}
	return t
}
