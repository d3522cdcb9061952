package page

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/present/plots"
	"github.com/crossover/crossover/internal/present/report"
)

// A section shows one row: a line for each of its results, and its plots.
type section struct {
	ID    string // unique in the page, and safe in a link or in the name of a file
	Title string
	Lines []string
	Plots []plots.Plot
}

// longestID keeps the name of a plot's file well within the limits of file systems.
const longestID = 80

var unsafeInID = regexp.MustCompile(`[^\w.]+`)

// sections returns a section for each row of a run, which has that index among the runs.
func sections(run *result.Run, runIndex int) []section {
	var all []section
	for i, row := range report.Rows(run) {
		id := fmt.Sprintf("%d-%d-%s", runIndex+1, i+1, unsafeInID.ReplaceAllString(row.Name, "-"))
		s := section{ID: id[:min(len(id), longestID)], Title: row.Name, Plots: plots.Of(row)}
		if row.Crossover != nil {
			s.Lines = append(s.Lines, row.Crossover.String())
		}
		if row.Cutoff != nil {
			s.Lines = append(s.Lines, row.Cutoff.String())
		}
		all = append(all, s)
	}
	return all
}

// SavePlots writes each plot to a file of its own in dir, as "svg" or "png".
func SavePlots(dir, format string, runs []*result.Run) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for i, run := range runs {
		for _, s := range sections(run, i) {
			if err := s.savePlots(dir, format); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s section) savePlots(dir, format string) error {
	for _, p := range s.Plots {
		picture, err := p.Render(format)
		if err != nil {
			return err
		}
		name := s.ID + "-" + p.Kind + "." + format
		if err := atomicfile.Write(filepath.Join(dir, name), picture); err != nil {
			return err
		}
	}
	return nil
}
