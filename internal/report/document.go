package report

import (
	"fmt"
	"io"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/table"
)

// Text writes the tables of a run for a terminal.
func Text(w io.Writer, run *result.Run) error {
	return write(w, run, (*table.Table).Text, table.Plain)
}

// Markdown writes the tables of a run as a Markdown document.
func Markdown(w io.Writer, run *result.Run) error {
	if _, err := fmt.Fprintf(w, "# Crossovers on %s\n\n", table.Markdown(run.CPU)); err != nil {
		return err
	}
	return write(w, run, (*table.Table).Markdown, table.Markdown)
}

func write(w io.Writer, run *result.Run, format func(*table.Table, io.Writer) error, escape func(string) string) error {
	gap := ""
	for _, t := range []*table.Table{Thresholds(run), Crossovers(run)} {
		if len(t.Rows) == 0 {
			continue
		}
		if _, err := io.WriteString(w, gap); err != nil {
			return err
		}
		if err := format(t, w); err != nil {
			return err
		}
		gap = "\n"
	}
	for _, note := range Unsettled(run) {
		if _, err := fmt.Fprintf(w, "%s%s\n", gap, escape(note)); err != nil {
			return err
		}
		gap = ""
	}
	return nil
}
