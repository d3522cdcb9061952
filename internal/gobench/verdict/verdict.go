// Package verdict judges the change in a benchmark, and prints the judgements.
package verdict

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchunit"

	"github.com/crossover/crossover/internal/gobench/benchdata"
)

// A Verdict is what became of a benchmark.
type Verdict string

// The verdicts, in the order that they are listed.
const (
	Regression  Verdict = "regression"  // confidently worse, and by more than the tolerance in the estimate
	Improvement Verdict = "improvement" // likewise better
	Undecided   Verdict = "undecided"
	Unchanged   Verdict = "unchanged" // the interval lies within the tolerance
	Added       Verdict = "added"
	Removed     Verdict = "removed"
)

var all = []Verdict{Regression, Improvement, Undecided, Unchanged, Added, Removed}

// A Row is the change in one unit of one benchmark. A figure that is not known is NaN.
type Row struct {
	benchdata.Key
	Old, New         Summary
	Ratio, Low, High float64 // new over old
	P                float64 // of saved runs
	Verdict          Verdict
	Note             string
}

// A Summary is the median of one side, and for saved runs its interval.
type Summary struct {
	Median, Low, High float64
	Samples           int
}

// NewRow returns a row with no figures.
func NewRow(key benchdata.Key, v Verdict, note string) Row {
	nan := math.NaN()
	none := Summary{nan, nan, nan, 0}
	return Row{key, none, none, nan, nan, nan, nan, v, note}
}

// Rules say how to judge.
type Rules struct {
	Tolerance     float64  // as a fraction
	Higher, Lower []string // units of which more, or less, is better
}

// ParseTolerance parses text such as "2%".
func ParseTolerance(text string) (float64, error) {
	digits, marked := strings.CutSuffix(strings.TrimSpace(text), "%")
	percent, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || !marked && percent != 0 || !(percent >= 0 && percent < 1e6) {
		return 0, fmt.Errorf(`the tolerance is %q; want a percentage with its sign, such as "2%%"`, text)
	}
	return percent / 100, nil
}

// better returns 1 if more of a unit is better, -1 if less is, and 0 if nothing says.
func (r Rules) better(unit string, declared benchfmt.UnitMetadataMap) int {
	is := func(given string) bool {
		_, tidy := benchunit.Tidy(1, given)
		return tidy == unit
	}
	switch {
	case slices.ContainsFunc(r.Higher, is):
		return 1
	case slices.ContainsFunc(r.Lower, is):
		return -1
	case declared.GetBetter(unit) != 0:
		return declared.GetBetter(unit)
	}
	what, per, _ := strings.Cut(strings.ToLower(unit), "/")
	isTime := func(word string) bool {
		return slices.Contains([]string{"ns", "us", "µs", "ms", "s", "sec", "second", "minute", "hour", "cycle", "cycles"}, word)
	}
	cost := func(word string) bool {
		return isTime(word) || slices.Contains([]string{"b", "bytes", "allocs"}, word)
	}
	words := strings.FieldsFunc(what, func(r rune) bool { return r == '-' || r == '_' })
	switch {
	case isTime(per) && slices.ContainsFunc(words, isTime):
		return 0
	case isTime(per) || per == "min" || strings.HasSuffix(what, "flops") || what == "qps":
		return 1
	case per == "op" || slices.ContainsFunc(words, cost):
		return -1
	}
	return 0
}

// Judge sets the verdict of a row from its ratio and interval. confident says
// that the ratio is not 1, allowing for all the rows that are tested.
func (r Rules) Judge(row *Row, confident bool, declared benchfmt.UnitMetadataMap) {
	// Rounding must not carry an exact 2% past a tolerance of 2%.
	most, least := (1+r.Tolerance)*(1+1e-12), (1-1e-12)/(1+r.Tolerance)
	direction := 0
	switch {
	case confident && row.Ratio > most:
		direction = 1
	case confident && row.Ratio < least:
		direction = -1
	}
	switch better := r.better(row.Unit, declared); {
	case direction == 0 && row.Low >= least && row.High <= most:
		row.Verdict = Unchanged
	case direction == 0:
		row.Verdict = Undecided
	case better == 0:
		row.Verdict, row.Note = Undecided, "it changed; say which way is better with --higher or --lower"
	case direction == better:
		row.Verdict = Improvement
	default:
		row.Verdict = Regression
	}
}

// Ratio returns after over before, where nothing over nothing is 1. A change in a
// negative value has no meaningful ratio.
func Ratio(before, after float64) float64 {
	switch {
	case before == after:
		return 1
	case before < 0 || after < 0:
		return math.NaN()
	}
	return after / before
}

// Count returns how many rows have the verdict.
func Count(rows []Row, v Verdict) (n int) {
	for _, row := range rows {
		if row.Verdict == v {
			n++
		}
	}
	return n
}
