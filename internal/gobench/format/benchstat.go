package format

import (
	"io"
	"math"

	"golang.org/x/perf/benchmath"
	"golang.org/x/perf/benchunit"

	"github.com/crossover/crossover/internal/present/table"
)

// confidence is benchstat's default for the interval of a median.
const confidence = 0.95

// A Comparison sets two series of one benchmark against each other, in one unit.
type Comparison struct {
	Name     string
	Old, New benchmath.Summary
	Test     benchmath.Comparison
}

// Compare summarises and tests two series, neither empty. It uses benchstat's library, and
// so needs no Go toolchain.
func Compare(name string, before, after []float64, assume benchmath.Assumption) Comparison {
	oldSample := benchmath.NewSample(before, &benchmath.DefaultThresholds)
	newSample := benchmath.NewSample(after, &benchmath.DefaultThresholds)
	return Comparison{
		Name: name,
		Old:  assume.Summary(oldSample, confidence),
		New:  assume.Summary(newSample, confidence),
		Test: assume.Compare(oldSample, newSample),
	}
}

// WriteComparisons prints comparisons of one unit in benchstat's manner.
func WriteComparisons(w io.Writer, oldName, newName, unit string, all []Comparison) error {
	scaleOf := func(before, after float64) benchunit.Scaler {
		return benchunit.CommonScale([]float64{before, after}, benchunit.ClassOf(unit))
	}
	t := table.Table{Header: []string{"", oldName + " " + unit, newName + " " + unit, "vs base", ""}}
	var logOld, logNew float64
	for _, c := range all {
		scale := scaleOf(c.Old.Center, c.New.Center)
		cell := func(s benchmath.Summary) string {
			return scale.Format(s.Center) + " ± " + s.PctRangeString()
		}
		change := c.Test.FormatDelta(c.Old.Center, c.New.Center)
		t.Add(c.Name, cell(c.Old), cell(c.New), change, "("+c.Test.String()+")")
		logOld += math.Log(c.Old.Center) / float64(len(all))
		logNew += math.Log(c.New.Center) / float64(len(all))
	}
	if len(all) > 1 {
		before, after := math.Exp(logOld), math.Exp(logNew)
		scale := scaleOf(before, after)
		untested := benchmath.Comparison{Alpha: 1} // prints any change as significant
		change := untested.FormatDelta(before, after)
		t.Add("geomean", scale.Format(before), scale.Format(after), change, "")
	}
	return t.Text(w)
}

// Ratio returns after over before, where nothing over nothing is 1. A change in a
// negative value has no meaningful ratio, and gives NaN.
func Ratio(before, after float64) float64 {
	switch {
	case before == after:
		return 1
	case before < 0 || after < 0:
		return math.NaN()
	}
	return after / before
}
