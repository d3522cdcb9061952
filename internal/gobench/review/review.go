// Package review shows the verdicts of a run to a person: on a terminal, in Markdown, or as a page.
//
// All three start with the same line, which is the verdict on the whole run. A benchmark then gets one line, for its
// most urgent unit, with its other news beside that and its causes below. Those that are unchanged are only
// counted, except on the page, which plots every row.
package review

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/perf/benchunit"

	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// A Review is how a run ended.
type Review struct {
	Rows []verdict.Row
	Err  error // of the benchmarks that failed, if any did
}

func (r Review) outcome() verdict.Outcome { return verdict.OutcomeOf(r.Rows, r.Err) }

// Headline returns the verdict on the run, in one line.
func (r Review) Headline() string {
	return fmt.Sprintf("%s: %s", r.outcome(), verdict.Overview(r.Rows))
}

// news returns the benchmarks that are not unchanged, with only their rows that are not.
func (r Review) news() (all []verdict.Benchmark) {
	for _, b := range verdict.Benchmarks(r.Rows) {
		if b = slices.DeleteFunc(b, func(row verdict.Row) bool { return !row.IsNews() }); len(b) > 0 {
			all = append(all, b)
		}
	}
	return all
}

// nameOf returns a benchmark's name, with any configuration.
func nameOf(row verdict.Row) string {
	if row.Config == "" {
		return row.Name
	}
	return row.Name + " (" + row.Config.String() + ")"
}

// remarks returns what a benchmark's line says after its first row: that row's note, and the other rows.
func remarks(b verdict.Benchmark) string {
	text := b[0].Note
	for _, row := range b[1:] {
		words := slices.DeleteFunc([]string{row.Unit, verdict.Percent(row.Ratio), row.Label()}, isEmpty)
		text = record.JoinNotes(text, strings.Join(words, " "))
	}
	return text
}

func isEmpty(text string) bool { return text == "" }

// greatest returns the causes that are worth a line each. JSON has them all.
func greatest(causes []record.Cause) []record.Cause {
	const most, leastShare = 5, 0.05
	count := min(len(causes), 1)
	for count < min(len(causes), most) && causes[count].Extra > leastShare*math.Abs(causes[0].Extra) {
		count++
	}
	return causes[:count]
}

// intervalOf returns a row's interval, or "" if that says nothing.
func intervalOf(row verdict.Row) string {
	if row.Low == 0 && math.IsInf(row.High, 1) {
		return ""
	}
	return row.Interval()
}

// CauseLines returns a line for each of the greatest causes in some rows, such as
// "+12.3n sec/op in json.parse, json/parse.go:40".
func CauseLines(rows ...verdict.Row) (lines []string) {
	for _, row := range rows {
		for _, c := range greatest(row.Causes) {
			extra := benchunit.Scale(c.Extra, benchunit.ClassOf(row.Unit))
			if c.Extra >= 0 {
				extra = "+" + extra
			}
			lines = append(lines, fmt.Sprintf("%s %s in %s, %s", extra, row.Unit, c.Function, c.Place()))
		}
		if more := len(row.Causes) - len(greatest(row.Causes)); more > 0 {
			lines = append(lines, fmt.Sprintf("and less in %d more", more))
		}
	}
	return lines
}
