package tuning

import (
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/report"
	"github.com/crossover/crossover/internal/samples"
	"github.com/crossover/crossover/internal/table"
)

// Summarize prints the tables of a run, where its files are, and how to use them.
func Summarize(w io.Writer, run *result.Run, dir string) error {
	if err := report.Text(w, run); err != nil {
		return err
	}
	if len(report.Unsettled(run)) > 0 {
		fmt.Fprintln(w, "A larger --budget, or --only with those thresholds, gives them more.")
	}
	names := []string{samples.FileName}
	for _, f := range files {
		names = append(names, f.name)
	}
	_, err := fmt.Fprintf(w, `
Saved in %s:
  %s

To use the thresholds, do one of these:
  export CROSSOVER_PROFILE=%s
  tune gen %[3]s --package main --output tuned.go
  call kernels.LoadProfile with that file
`, table.Plain(dir), strings.Join(names, " "), shellWord(filepath.Join(dir, ProfileName)))
	return err
}

// shellWord returns path as one word of a shell command.
func shellWord(path string) string {
	if regexp.MustCompile(`^[\w./:+-]+$`).MatchString(filepath.ToSlash(path)) {
		return path
	}
	return "'" + strings.ReplaceAll(table.Plain(path), "'", `'\''`) + "'"
}
