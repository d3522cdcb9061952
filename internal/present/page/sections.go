package page

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/present/plots"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/summary"
)

// A kernel is the part of the page that is about one function.
type kernel struct {
	ID       string
	Title    string
	Chart    *summary.Chart // nil if it has no switch
	Sections []section
}

func kernels(runs []*result.Run) []kernel {
	byRun := map[*result.Run][]section{}
	for i, run := range runs {
		byRun[run] = sections(run, i)
	}
	var all []kernel
	for i, found := range summary.Kernels(runs) {
		k := kernel{ID: fmt.Sprint("k", i+1), Title: found.Title(), Chart: found.Chart()}
		for _, run := range found.Runs {
			for _, s := range byRun[run.Run] {
				if slices.ContainsFunc(run.Rows, func(row report.Row) bool { return row.Name == s.Title }) {
					k.Sections = append(k.Sections, s)
				}
			}
		}
		all = append(all, k)
	}
	return all
}

func hasChart(kernels []kernel) bool {
	return slices.ContainsFunc(kernels, func(k kernel) bool { return k.Chart != nil })
}

// A section shows one row: a line for each of its results, and its plots.
type section struct {
	ID      string // unique in the page, and safe in a link or in the name of a file
	Title   string
	Machine string
	Lines   []string
	Plots   []plots.Plot
}

// longestID keeps the name of a plot's file well within the limits of file systems.
const longestID = 80

var unsafeInID = regexp.MustCompile(`[^\w.-]+`)

func safeID(text string) string {
	id := unsafeInID.ReplaceAllString(text, "-")
	return id[:min(len(id), longestID)]
}

// sections returns a section for each row of a run, which has that index among the runs.
func sections(run *result.Run, runIndex int) []section {
	var all []section
	for i, row := range report.Rows(run) {
		id := safeID(fmt.Sprintf("%d-%d-%s", runIndex+1, i+1, row.Name))
		s := section{ID: id, Title: row.Name, Machine: report.Label(run), Plots: plots.Of(row)}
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
	var all []section
	for i, run := range runs {
		all = append(all, sections(run, i)...)
	}
	for _, t := range topics(runs) {
		for _, part := range t.Parts {
			all = append(all, part.Sections...)
		}
	}
	for _, s := range all {
		if err := s.savePlots(dir, format); err != nil {
			return err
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
