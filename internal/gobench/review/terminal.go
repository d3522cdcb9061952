package review

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/fatih/color"

	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

var (
	verdictColors = map[verdict.Verdict]color.Attribute{
		verdict.Regression:  color.FgRed,
		verdict.Improvement: color.FgGreen,
		verdict.Undecided:   color.FgYellow,
	}
	outcomeColors = map[verdict.Outcome]color.Attribute{
		verdict.Failed:     color.FgRed,
		verdict.Incomplete: color.FgRed,
		verdict.Passed:     color.FgGreen,
		verdict.Unsettled:  color.FgYellow,
	}
)

// A brush colors text, or leaves it as it is.
type brush bool

func (b brush) paint(text string, attributes ...color.Attribute) string {
	if !bool(b) || slices.Contains(attributes, color.Reset) {
		return text
	}
	c := color.New(attributes...)
	c.EnableColor()
	return c.Sprint(text)
}

// Terminal writes the headline, and the benchmarks that are not unchanged.
func (r Review) Terminal(w io.Writer, inColor bool) error {
	paint := brush(inColor).paint
	var out strings.Builder
	fmt.Fprintln(&out, paint(r.Headline(), color.Bold, outcomeColors[r.outcome()]))
	news := r.news()
	lines, err := alignedLines(news)
	if err != nil {
		return err
	}
	if len(news) > 0 {
		out.WriteString("\n")
	}
	for i, b := range news {
		label := b[0].Label()
		fmt.Fprintln(&out, paint(label, verdictColors[b[0].Verdict])+strings.TrimPrefix(lines[i], label))
		for _, line := range CauseLines(b...) {
			fmt.Fprintln(&out, "    "+table.Plain(line))
		}
	}
	_, err = io.WriteString(w, out.String())
	return err
}

// alignedLines returns a line for each benchmark, which starts with its verdict.
func alignedLines(news []verdict.Benchmark) ([]string, error) {
	if len(news) == 0 {
		return nil, nil
	}
	shortPackage := shortener(news)
	t := &table.Table{Header: make([]string, 6)}
	for _, b := range news {
		row := b[0]
		var figures, interval string
		if row.Old.Samples > 0 && row.New.Samples > 0 {
			figures = row.Old.Text(row.Unit) + " → " + row.New.Text(row.Unit) + " " + row.Unit
		}
		if intervalOf(row) != "" {
			interval = "(" + row.Interval() + ")"
		}
		name := shortPackage(row.Package) + nameOf(row)
		t.Add(row.Label(), name, verdict.Percent(row.Ratio), interval, figures, remarks(b))
	}
	var text strings.Builder
	err := t.WithoutEmptyColumns().Text(&text)
	lines := strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n")
	return lines[max(len(lines)-len(news), 0):], err // without the header
}

// shortener returns what to put before the name of a benchmark: as much of the end of its package's path as tells
// it from the others, and a dot.
func shortener(news []verdict.Benchmark) func(pkg string) string {
	shared := strings.Split(news[0][0].Package, "/")
	for _, b := range news {
		elements := strings.Split(b[0].Package, "/")
		same := 0
		for same < min(len(shared), len(elements)-1) && shared[same] == elements[same] {
			same++
		}
		shared = shared[:same]
	}
	return func(pkg string) string {
		if pkg == "" {
			return ""
		}
		return strings.Join(strings.Split(pkg, "/")[len(shared):], "/") + "."
	}
}

// Log writes what a table of every row lacks, for a log: the headline, and the causes of each regression.
func (r Review) Log(w io.Writer) {
	fmt.Fprintln(w, r.Headline())
	for _, b := range r.news() {
		lines := CauseLines(b...)
		if len(lines) > 0 {
			fmt.Fprintln(w, table.Plain("the changed functions that "+b[0].Package+"."+nameOf(b[0])+" runs:"))
		}
		for _, line := range lines {
			fmt.Fprintln(w, "    "+table.Plain(line))
		}
	}
}
