// Package review shows the verdicts of a run to a person: on a terminal, in Markdown, or as a page.
//
// All three start with the same line, which is the verdict on the whole run. A benchmark then gets one line, for its
// most urgent unit, with its other news beside that and its causes below. Those that are unchanged are only
// counted, except on the page, which plots every row. Last come the lists of what was not measured.
package review

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/perf/benchunit"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// A Review is how a run ended.
type Review struct {
	verdict.Report
	Err error // of the benchmarks that failed, if any did, or of an interruption
}

func (r Review) outcome() verdict.Outcome { return r.Outcome(r.Err) }

// overview returns all of the first line but the outcome.
func (r Review) overview() string {
	return strings.Join(append([]string{verdict.Overview(r.Rows)}, r.Caveats()...), "; ")
}

// Headline returns the verdict on the run, in one line.
func (r Review) Headline() string { return fmt.Sprintf("%s: %s", r.outcome(), r.overview()) }

// news returns the benchmarks that are not unchanged, with only their rows that are not. A rate that only restates the
// time is no news.
func (r Review) news() (all []verdict.Benchmark) {
	for _, b := range verdict.Benchmarks(r.Rows) {
		timed := slices.IndexFunc(b, func(row verdict.Row) bool { return row.Unit == format.TimeUnit })
		rows := slices.DeleteFunc(slices.Clone(b), func(row verdict.Row) bool {
			restates := row.Unit == format.RateUnit && timed >= 0 && b[timed].Verdict == row.Verdict
			return !row.IsNews() || restates && (b[timed].Fails() || !row.Fails()) && b[timed].IsNews()
		})
		if len(rows) > 0 {
			all = append(all, rows)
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
	for _, row := range othersOf(b) {
		words := slices.DeleteFunc([]string{row.Unit, changeOf(row), row.Label()}, isEmpty)
		text = record.JoinNotes(text, strings.Join(words, " "))
	}
	return text
}

// othersOf returns a benchmark's rows after the first, but for those that are as undecided as it and have no figure.
func othersOf(b verdict.Benchmark) []verdict.Row {
	return slices.DeleteFunc(slices.Clone(b[1:]), func(row verdict.Row) bool {
		return row.Label() == b[0].Label() && changeOf(row) == ""
	})
}

func isEmpty(text string) bool { return text == "" }

// greatest returns the causes that are worth a line each. JSON has them all.
func greatest(causes []record.Cause) []record.Cause {
	const most, leastShare = 5, 0.05
	count := min(len(causes), 1)
	for count < min(len(causes), most) && causes[count].Extra > leastShare*causes[0].Extra {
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
			lines = append(lines, causeLine(c, row.Unit))
		}
		if more := len(row.Causes) - len(greatest(row.Causes)); more > 0 {
			lines = append(lines, fmt.Sprintf("and %d more with smaller costs", more))
		}
	}
	return lines
}

func causeLine(c record.Cause, unit string) string {
	extra := benchunit.Scale(c.Extra, benchunit.ClassOf(unit))
	line := fmt.Sprintf("+%s %s in %s, %s", extra, unit, c.Function, c.Place())
	if c.How != "" {
		line += " (" + c.How + ")"
	}
	return line
}

// changeOf returns a row's change, or "" if saved runs have given it from a single sample.
func changeOf(row verdict.Row) string {
	if row.Verdict == verdict.Undecided && min(row.Old.Samples, row.New.Samples) == 1 {
		return ""
	}
	return verdict.Percent(row.Ratio)
}
