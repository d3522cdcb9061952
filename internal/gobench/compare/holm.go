package compare

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchmath"

	"github.com/crossover/crossover/internal/gobench/verdict"
)

// risk is the chance of any false alarm among all the rows, if the samples are independent.
const risk = 0.05

// A test is the samples behind one row.
type test struct {
	row           int
	before, after []float64
	p             float64
}

// judge applies Holm's correction: the least p-value must be below the risk over the
// number of tests, the next below the risk over one fewer, and so on until one is not.
func judge(rows []verdict.Row, all []test, rules verdict.Rules, declared benchfmt.UnitMetadataMap, log io.Writer) {
	var tests []test
	for _, t := range all {
		row := &rows[t.row]
		if row.Low == 1 && row.High == 1 || isExactCount(row.Unit, t.before, t.after) { // it needs no test
			rules.Judge(row, declared)
			continue
		}
		t.p = min(row.P, t.pOfGap(rules.ToleranceOf(row.Key)))
		tests = append(tests, t)
	}
	slices.SortStableFunc(tests, func(a, b test) int { return cmp.Compare(a.p, b.p) })
	significant := true
	var tested []*verdict.Row
	for i, t := range tests {
		significant = significant && t.p < risk/float64(len(tests)-i)
		rules.JudgeTested(&rows[t.row], significant, declared)
		tested = append(tested, &rows[t.row])
	}
	noteTooFewSamples(tested, log)
}

// pOfGap returns a second p-value for samples that lie well apart, and else 1.
//
// Benchstat's test sees only ranks, so five samples a side give it 0.008 at best, however far apart they
// are. Welch's test of the logarithms sees the distance, but takes the noise to be normal. So it counts
// only where the ranks could say no more, and the gap is wider than the tolerance and than either sample.
func (t test) pOfGap(tolerance float64) float64 {
	const fewest = 4 // samples whose spread says anything
	least := min(slices.Min(t.before), slices.Min(t.after))
	if len(t.before) < fewest || len(t.after) < fewest || least < 0 {
		return 1
	}
	log := math.Log
	if least == 0 { // as for a count
		log = math.Log1p
	}
	low, high := sortedBy(log, t.before), sortedBy(log, t.after)
	if low[0] > high[0] {
		low, high = high, low
	}
	gap := high[0] - low[len(low)-1]
	spread := max(low[len(low)-1]-low[0], high[len(high)-1]-high[0])
	switch {
	case gap <= max(spread, math.Log1p(tolerance)):
		return 1
	case spread == 0:
		return 0
	}
	sample := func(logs []float64) *benchmath.Sample { return benchmath.NewSample(logs, &benchmath.DefaultThresholds) }
	return benchmath.AssumeNormal.Compare(sample(low), sample(high)).P
}

// sortedBy returns the logarithms of some values, in order.
func sortedBy(log func(float64) float64, values []float64) []float64 {
	logs := make([]float64, len(values))
	for i, value := range values {
		logs[i] = log(value)
	}
	slices.Sort(logs)
	return logs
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
