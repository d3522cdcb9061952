package compare

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/verdict"
)

// risk is the chance of any false alarm among all the rows, if the samples are independent.
const risk = 0.05

// judge applies Holm's correction: the least p-value must be below the risk over the
// number of tests, the next below the risk over one fewer, and so on until one is not.
func judge(rows []verdict.Row, rules verdict.Rules, declared benchfmt.UnitMetadataMap, log io.Writer) {
	var tested []*verdict.Row
	for i := range rows {
		switch row := &rows[i]; {
		case row.Verdict == verdict.Removed:
		case row.Low == 1 && row.High == 1: // a count that never varies is no test
			rules.Judge(row, declared)
		default:
			tested = append(tested, row)
		}
	}
	slices.SortStableFunc(tested, func(a, b *verdict.Row) int { return cmp.Compare(a.P, b.P) })
	significant := true
	for i, row := range tested {
		significant = significant && row.P < risk/float64(len(tested)-i)
		rules.JudgeTested(row, significant, declared)
	}
	noteTooFewSamples(tested, log)
}

// noteTooFewSamples marks the undecided rows that could not pass the strictest level,
// whatever their values, and says how many samples could.
func noteTooFewSamples(tested []*verdict.Row, log io.Writer) {
	level := risk / float64(len(tested))
	anyNoted := false
	for _, row := range tested {
		unexplained := row.Verdict == verdict.Undecided && row.Note == ""
		if unexplained && leastP(row.Old.Samples, row.New.Samples) >= level {
			row.Note = "too few samples"
			anyNoted = true
		}
	}
	if !anyNoted {
		return
	}
	count := 6 // the fewest that give a median an interval at 95%
	for leastP(count, count) >= level {
		count++
	}
	fmt.Fprintf(log, "warning: there are too few samples to decide; "+
		"run the benchmarks with -count=%d or more\n", count)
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
