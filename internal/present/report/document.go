package report

import (
	"io"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// Text writes what a run has just found, for a terminal.
func Text(w io.Writer, run *result.Run) error {
	var out strings.Builder
	for _, t := range []*table.Table{Thresholds(run), Crossovers(run)} {
		if len(t.Rows) == 0 {
			continue
		}
		if err := t.Text(&out); err != nil {
			return err
		}
		out.WriteString("\n")
	}
	for _, note := range Unsettled(run) {
		out.WriteString(table.Plain(note) + "\n")
	}
	_, err := io.WriteString(w, strings.TrimRight(out.String(), "\n")+"\n")
	return err
}
