// Package benchstat makes the comparison of the benchstat command in-process,
// from the same library, so that it needs no Go toolchain.
package benchstat

import (
	"io"
	"math"

	"golang.org/x/perf/benchmath"
	"golang.org/x/perf/benchunit"

	"github.com/crossover/crossover/internal/present/table"
)

const confidence = 0.95

// A Row compares the samples of one benchmark, in one unit.
type Row struct {
	Name       string
	Old, New   benchmath.Summary
	Comparison benchmath.Comparison
}

// Compare summarises and tests two samples, neither empty, as benchstat does.
func Compare(name string, before, after []float64, assume benchmath.Assumption) Row {
	a, b := benchmath.NewSample(before, &benchmath.DefaultThresholds), benchmath.NewSample(after, &benchmath.DefaultThresholds)
	return Row{name, assume.Summary(a, confidence), assume.Summary(b, confidence), assume.Compare(a, b)}
}

// Write prints rows of one unit in benchstat's manner.
func Write(w io.Writer, oldName, newName, unit string, rows []Row) error {
	t := table.Table{Header: []string{"", oldName + " " + unit, newName + " " + unit, "vs base", ""}}
	var logOld, logNew float64
	for _, r := range rows {
		scale := benchunit.CommonScale([]float64{r.Old.Center, r.New.Center}, benchunit.ClassOf(unit))
		cell := func(s benchmath.Summary) string { return scale.Format(s.Center) + " ± " + s.PctRangeString() }
		t.Add(r.Name, cell(r.Old), cell(r.New), r.Comparison.FormatDelta(r.Old.Center, r.New.Center), "("+r.Comparison.String()+")")
		logOld += math.Log(r.Old.Center) / float64(len(rows))
		logNew += math.Log(r.New.Center) / float64(len(rows))
	}
	if len(rows) > 1 {
		before, after := math.Exp(logOld), math.Exp(logNew)
		scale := benchunit.CommonScale([]float64{before, after}, benchunit.ClassOf(unit))
		t.Add("geomean", scale.Format(before), scale.Format(after), benchmath.Comparison{Alpha: 1}.FormatDelta(before, after), "")
	}
	return t.Text(w)
}
