package tuner

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/summary"
	"github.com/crossover/crossover/internal/present/table"
)

// PrintSummary prints what a run found and how to use it, on one screen.
func PrintSummary(w io.Writer, run *result.Run, dir string, screen summary.Screen) error {
	path, err := filepath.Abs(filepath.Join(dir, ProfileName))
	if err != nil {
		return err
	}
	closing := []string{
		"Every table, with pictures: " + table.Plain(filepath.Join(dir, reportName)),
		"To use the thresholds (or compile them in, with tune gen):",
		"  " + setProfile(path),
	}
	return summary.Of(run).Print(w, screen, closing)
}

// PrintTables prints the tables of a run, where its files are, and how to use them.
func PrintTables(w io.Writer, run *result.Run, dir string) error {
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
	path, err := filepath.Abs(filepath.Join(dir, ProfileName))
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, `
Saved in %s:
  %s

To use the thresholds, do one of these:
  %s
  %s gen %s --package main --out tuned.go
  call kernels.LoadProfile with that file
`, table.Plain(dir), strings.Join(names, " "), setProfile(path), self(), shellWord(path))
	return err
}

// setProfile returns the shell's command that has the kernels load a profile.
func setProfile(path string) string {
	if runtime.GOOS == "windows" {
		return "$env:CROSSOVER_PROFILE = " + shellWord(path)
	}
	return "export CROSSOVER_PROFILE=" + shellWord(path)
}

// self returns how to start this command again.
func self() string {
	if build, ok := debug.ReadBuildInfo(); ok && strings.Contains(os.Args[0], "go-build") {
		return "go run " + build.Path
	}
	return shellWord(os.Args[0])
}

var plainWord = regexp.MustCompile(`^[\w./:+-]+$`)

// shellWord returns s as one word for a shell, or for PowerShell on Windows.
func shellWord(s string) string {
	switch {
	case plainWord.MatchString(s):
		return s
	case runtime.GOOS == "windows":
		return "'" + strings.ReplaceAll(table.Plain(s), "'", "''") + "'"
	case table.Plain(s) != s:
		return "$'" + strings.ReplaceAll(table.Plain(strings.ReplaceAll(s, `\`, `\\`)), "'", `\'`) + "'"
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
