// Package page writes saved runs as one HTML file, which needs no network and no script.
package page

import (
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/present/plots"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/table"
)

//go:embed page.html
var source string

// A section is the plots of one threshold or pair.
type section struct {
	ID, Title string
	Lines     []string
	Plots     []plots.Plot
}

func sections(run *result.Run, number int) (all []section) {
	add := func(name string, lines []string, pictures []plots.Plot) {
		id := fmt.Sprintf("%d-%d-%s", number+1, len(all)+1, regexp.MustCompile(`[^\w.]+`).ReplaceAllString(name, "-"))
		all = append(all, section{id[:min(len(id), 80)], name, lines, pictures})
	}
	shown := map[string]bool{}
	for _, c := range run.Crossovers {
		lines, pictures := []string{c.String()}, plots.OfCrossover(c)
		if k, ok := report.CutoffOf(run, c); ok {
			lines, pictures, shown[k.Name] = append(lines, k.String()), append(pictures, plots.OfCutoff(k)...), true
		}
		add(c.Name, lines, pictures)
	}
	for _, k := range run.Cutoffs {
		if !shown[k.Name] {
			add(k.Name, []string{k.String()}, plots.OfCutoff(k))
		}
	}
	return all
}

// Write writes the page.
func Write(w io.Writer, runs []*result.Run) error {
	page, err := template.New("page").Funcs(template.FuncMap{
		"plain": table.Plain, "label": report.Label, "sections": sections, "unsettled": report.Unsettled,
		"pairs": report.Pairs, "growths": report.Growths, "thresholds": report.Thresholds, "comparisons": report.Comparisons,
		"explanation": func() string { return report.Explanation },
		"caches": func(run *result.Run) string {
			var parts []string
			for i, bytes := range run.Caches {
				if bytes > 0 {
					parts = append(parts, fmt.Sprintf("L%d %s", i+1, report.Bytes(float64(bytes))))
				}
			}
			return strings.Join(parts, ", ")
		},
		// As an image, a plot can be saved by itself, and nothing in it can run.
		"image": func(p plots.Plot) (template.URL, error) {
			svg, err := p.Render("svg")
			return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)), err
		},
	}).Parse(source)
	if err != nil {
		return err
	}
	return page.Execute(w, runs)
}

// SavePlots writes each plot to a file of its own, as "svg" or "png".
func SavePlots(dir, format string, runs []*result.Run) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for i, run := range runs {
		for _, s := range sections(run, i) {
			for _, p := range s.Plots {
				data, err := p.Render(format)
				if err == nil {
					err = atomicfile.Write(filepath.Join(dir, s.ID+"-"+p.Kind+"."+format), data)
				}
				if err != nil {
					return err
				}
			}
		}
	}
	return nil
}
