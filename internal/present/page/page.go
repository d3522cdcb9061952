// Package page writes saved runs as one HTML file, which needs no network and no script.
//
// The template, page.html, lays out the tables of package report and then a section for each
// [report.Row], with the pictures of package plots. [Write] embeds those pictures in the
// page, and [SavePlots] writes each to a file of its own.
package page

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/plots"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/table"
)

//go:embed page.html
var source string

// functions are what the template may call.
var functions = template.FuncMap{
	"caches":      caches,
	"comparisons": report.Comparisons,
	"explanation": report.Explanation,
	"growths":     report.Growths,
	"image":       image,
	"isLong":      isLong,
	"label":       report.Label,
	"pairs":       report.Pairs,
	"plain":       table.Plain,
	"sections":    sections,
	"thresholds":  report.Thresholds,
	"unsettled":   report.Unsettled,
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

// caches returns text such as "L1 48 KiB, L2 1 MiB".
func caches(run *result.Run) string {
	var known []string
	for i, size := range run.Caches {
		if size > 0 {
			known = append(known, fmt.Sprintf("L%d %s", i+1, report.Bytes(float64(size))))
		}
	}
	return strings.Join(known, ", ")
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
