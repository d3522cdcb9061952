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
	"github.com/crossover/crossover/internal/present/table"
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
	path, err := filepath.Abs(filepath.Join(dir, ProfileName))
	if err != nil {
		return err
	}
	set := "export CROSSOVER_PROFILE=" + shellWord(path)
	if runtime.GOOS == "windows" {
		set = "$env:CROSSOVER_PROFILE = " + shellWord(path)
	}
	_, err = fmt.Fprintf(w, `
Saved in %s:
  %s

To use the thresholds, do one of these:
  %s
  %s gen %s --package main --output tuned.go
  call kernels.LoadProfile with that file
`, table.Plain(dir), strings.Join(names, " "), set, self(), shellWord(path))
	return err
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
