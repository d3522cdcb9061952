// Package compare judges two saved outputs of Go benchmarks.
package compare

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"path"
	"slices"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchmath"

	"github.com/crossover/crossover/internal/gobench/benchdata"
	"github.com/crossover/crossover/internal/gobench/benchstat"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// alpha is the chance of any false alarm among all the rows, if the samples are
// independent.
const alpha = 0.05

// Options say how to judge.
type Options struct {
	verdict.Rules
	IgnoreCPU bool // judge results from different CPUs like any others
}

// Rows compares the results. Warnings go to log.
func Rows(before, after *benchdata.Data, o Options, log io.Writer) ([]verdict.Row, error) {
	before, after = align(before, after, log)
	units := benchfmt.UnitMetadataMap{}
	maps.Copy(units, before.Units)
	maps.Copy(units, after.Units)
	if common(before, after) == 0 {
		return nil, errors.New("the two have no benchmark in common; the first of each is " + describe(before.Keys[0]) + " and " + describe(after.Keys[0]))
	}
	fmt.Fprintln(log, "warning: saved runs are unpaired, so a change in the machine between them looks like one in the code; tune gate pairs its runs")

	var rows []verdict.Row
	for _, key := range before.Keys {
		if after.Samples[key] == nil {
			rows = append(rows, verdict.NewRow(key, verdict.Removed, ""))
		} else {
			rows = append(rows, measure(key, before.Samples[key], after.Samples[key], units))
		}
	}
	judge(rows, o.Rules, units, log)
	for _, key := range after.Keys {
		if before.Samples[key] == nil {
			rows = append(rows, verdict.NewRow(key, verdict.Added, ""))
		}
	}
	if cpus := slices.Compact(slices.Sorted(slices.Values(slices.Concat(before.CPUs, after.CPUs)))); len(cpus) > 1 {
		fmt.Fprintf(log, "warning: the results are from different CPUs, %q\n", cpus)
		for i, row := range rows {
			if !o.IgnoreCPU && (row.Verdict == verdict.Regression || row.Verdict == verdict.Improvement) {
				rows[i].Verdict, rows[i].Note = verdict.Undecided, "different CPUs; --ignore-cpu judges anyway"
			}
		}
	}
	return rows, nil
}

func describe(key benchdata.Key) string { return table.Plain(path.Join(key.Package, key.Name)) }

func measure(key benchdata.Key, before, after []float64, units benchfmt.UnitMetadataMap) verdict.Row {
	r, row := benchstat.Compare(key.Name, before, after, units.GetAssumption(key.Unit)), verdict.NewRow(key, verdict.Undecided, "")
	row.Old = verdict.Summary{Median: r.Old.Center, Low: r.Old.Lo, High: r.Old.Hi, Samples: len(before)}
	row.New = verdict.Summary{Median: r.New.Center, Low: r.New.Lo, High: r.New.Hi, Samples: len(after)}
	row.Ratio, row.P = verdict.Ratio(r.Old.Center, r.New.Center), r.Comparison.P
	if pairs := float64(len(before)) * float64(len(after)); pairs > 1e4 || units.GetAssumption(key.Unit) == benchmath.AssumeExact {
		row.Low, row.High = verdict.Ratio(r.Old.Hi, r.New.Lo), verdict.Ratio(r.Old.Lo, r.New.Hi)
	} else {
		row.Low, row.High = mosesInterval(before, after)
	}
	row.Low, row.High = min(row.Low, row.Ratio), max(row.High, row.Ratio)
	return row
}

// mosesInterval returns the ratios that Mann and Whitney's test would not reject at
// 95%: all but the extremes of the ratios of every pair.
func mosesInterval(before, after []float64) (low, high float64) {
	var ratios []float64
	for _, x := range before {
		for _, y := range after {
			ratios = append(ratios, verdict.Ratio(x, y))
		}
	}
	slices.Sort(ratios)
	pairs := float64(len(ratios))
	extremes := int(math.Floor(pairs/2 - 0.5 - 1.96*math.Sqrt(pairs*float64(len(before)+len(after)+1)/12)))
	if extremes < 0 {
		return 0, math.Inf(1)
	}
	return ratios[extremes], ratios[len(ratios)-1-extremes]
}

// judge applies Holm's correction: the least p-value must be below alpha over the
// number of tests, the next below alpha over one fewer, and so on.
func judge(rows []verdict.Row, rules verdict.Rules, units benchfmt.UnitMetadataMap, log io.Writer) {
	var tested []*verdict.Row
	for i := range rows {
		switch row := &rows[i]; {
		case row.Verdict == verdict.Removed:
		case row.Low == 1 && row.High == 1: // a count that never varies is no test
			row.Verdict = verdict.Unchanged
		default:
			tested = append(tested, row)
		}
	}
	slices.SortStableFunc(tested, func(a, b *verdict.Row) int { return cmp.Compare(a.P, b.P) })
	confident, tooFew := true, false
	for i, row := range tested {
		level := alpha / float64(len(tested)-i)
		confident = confident && row.P < level
		rules.Judge(row, confident, units)
		if row.Verdict == verdict.Undecided && row.Note == "" && leastP(row.Old.Samples, row.New.Samples) >= alpha/float64(len(tested)) {
			row.Note, tooFew = "too few samples", true
		}
	}
	if tooFew {
		count := 6
		for leastP(count, count) >= alpha/float64(len(tested)) {
			count++
		}
		fmt.Fprintf(log, "warning: there are too few samples to decide; run the benchmarks with -count=%d or more\n", count)
	}
}

// leastP returns the p-value of samples that do not overlap: 2 over the number of
// ways to interleave them.
func leastP(n, m int) float64 {
	p := 2.0
	for i := 1; i <= min(n, m) && p > 0; i++ {
		p *= float64(i) / float64(max(n, m)+i)
	}
	return p
}
