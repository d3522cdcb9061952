// Package page writes saved runs as one HTML file, which needs no network and no script.
//
// The template, page.html, starts with each run's summary and a chart for each kernel, both from
// package summary. Then comes a section for each [report.Row], with the pictures of package plots,
// and last the tables of package report, folded. [Write] embeds the pictures in the page, and
// [SavePlots] writes each to a file of its own.
package page

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/plots"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/summary"
	"github.com/crossover/crossover/internal/present/table"
)

//go:embed page.html
var source string

//go:embed page.css
var style string

// functions are what the template may call.
var functions = template.FuncMap{
	"at":             at,
	"colour":         colour,
	"comparisons":    report.Comparisons,
	"explanation":    report.Explanation,
	"extent":         extent,
	"gainsExplained": func() string { return summary.GainsExplained },
	"growths":        report.Growths,
	"hasChart":       hasChart,
	"hasOnlySweeps":  hasOnlySweeps,
	"sweepsAcross":   report.SweepsAcross,
	"topics":         topics,
	"image":          image,
	"isLong":         isLong,
	"join":           strings.Join,
	"kernels":        kernels,
	"label":          report.Label,
	"legend":         legend,
	"mainChanges":    mainChanges,
	"otherChanges":   otherChanges,
	"pairs":          report.Pairs,
	"plain":          table.Plain,
	"style":          func() template.CSS { return template.CSS(style) },
	"summary":        summary.Of,
	"thresholds":     report.Thresholds,
	"ticks":          ticks,
	"unsettled":      report.Unsettled,
	"warnings":       report.Warnings,
}

// Write writes the page.
func Write(w io.Writer, runs []*result.Run) error {
	page, err := template.New("page").Funcs(functions).Parse(source)
	if err != nil {
		return err
	}
	return page.Execute(w, runs)
}

// IsPage reports whether content is a page that [Write] wrote.
func IsPage(content []byte) bool {
	return bytes.HasPrefix(content, []byte("<!doctype html>")) &&
		bytes.Contains(content, []byte(`<meta name="generator" content="tune report">`))
}

// isLong reports whether a cell is prose, which must wrap. Figures stay on one line.
func isLong(cell string) bool {
	const longestFigures = 36 // a little more than "1.21× at 73480, 1.06× at 100000"
	return utf8.RuneCountInString(cell) > longestFigures
}

// shownChanges is how many kernels' changes come before the charts. The rest are folded.
const shownChanges = 4

func mainChanges(changes []summary.Change) *table.Table {
	return summary.ChangeTable(changes[:min(len(changes), shownChanges)])
}

func otherChanges(changes []summary.Change) *table.Table {
	return summary.ChangeTable(changes[min(len(changes), shownChanges):])
}

// image returns a plot as the source of an image. Unlike inline SVG, an image can be saved
// by itself, and nothing in it can run.
func image(p plots.Plot) (template.URL, error) {
	svg, err := p.Render("svg")
	if err != nil {
		return "", err
	}
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)), nil
}
