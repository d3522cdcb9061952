package verdict

import (
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/measure/stats"
)

// This file gives the mean change in time over many benchmarks an interval.
//
// A row takes its figure from short runs unless whole ones contradict it. That will not do for a mean: if short runs
// were off by 1% in every benchmark, no row would show it, and the mean would be off by 1% too. So the mean has two
// terms, whose sum is what whole runs show:
//
//	short runs             on many layouts, which averages the accidents of alignment away
//	whole less short runs  on the same few layouts, where those accidents cancel
//
// The benchmarks share the accidents of a layout, so for the first term each layout gives one observation. The second
// has only the noise of runs, which each benchmark has for itself. A benchmark with no short runs has only whole ones.

// A Mean is the geometric mean of some benchmarks' ratios of time.
type Mean struct {
	Change stats.Interval // as a logarithm; its estimate is NaN before any run
	Count  int            // of the benchmarks in it

	// Wants has the runs that would narrow it most, by the index of their benchmark in the record.
	Wants map[int]record.Kind
}

// meanRisk is less than the 5% that is promised. The runs end once the interval is narrow, and so may end when its
// spread is small by chance.
const meanRisk = 0.01

// fewestWhole is the layouts that a benchmark with no short runs needs to show its spread.
const fewestWhole = 3

// A term is one benchmark's part in a mean.
type term struct {
	index     int
	benchmark *record.Benchmark
	series
}

// MeanOf returns that of the benchmarks that a record measures. findings are the record's.
func MeanOf(r *record.Record, findings []Finding) Mean {
	terms := termsOf(r, findings)
	m := Mean{Change: stats.Interval{Estimate: math.NaN(), Radius: math.Inf(1)}, Count: len(terms)}
	if m.Wants = lacking(terms); len(terms) == 0 || slices.ContainsFunc(terms, term.isUnrun) {
		return m
	}
	var corrections []stats.Summary
	for _, t := range terms {
		corrections = append(corrections, t.correction())
	}
	short, layouts := shortPart(terms)
	whole := stats.Average(corrections)
	sum := stats.Sum(short, whole)
	if m.Change.Estimate = sum.Mean; len(m.Wants) > 0 {
		return m
	}
	m.Change = sum.Student(meanRisk)

	// One more layout of either kind takes away about its share of that term's variance.
	const costOfWhole = 5 // in layouts of short runs, with their links
	wholeLayouts := len(slices.MinFunc(terms, func(a, b term) int { return len(a.whole) - len(b.whole) }).whole)
	gainOfShort := math.Pow(short.StandardError(), 2) / float64(layouts+1)
	gainOfWhole := math.Pow(whole.StandardError(), 2) / float64(wholeLayouts+1)
	wantsWhole := layouts == 0 || gainOfWhole > costOfWhole*gainOfShort
	for _, t := range terms {
		if wantsWhole || !t.benchmark.WholeOnly {
			m.Wants[t.index] = record.Kind{Method: t.method, Whole: wantsWhole}
		}
	}
	return m
}

// termsOf takes each benchmark's time as its row does. But the work of one that waits is no part of its time.
func termsOf(r *record.Record, findings []Finding) (terms []term) {
	for i, b := range r.Benchmarks {
		f := findings[i]
		at := slices.IndexFunc(f.Rows, func(row Row) bool { return row.Unit == format.TimeUnit })
		if b.Status != record.Measured || at < 0 {
			continue
		}
		method := f.Traits.Method
		if f.Rows[at].Method == record.Alone || f.Traits.Waits && !f.Traits.Threads {
			method = record.Alone
		}
		t := term{i, b, seriesOf(b, format.TimeUnit, method)}
		hasNoRatio := func(change float64) bool { return !(math.Abs(change) < UnboundedChange) }
		if !slices.ContainsFunc(t.all(), hasNoRatio) {
			terms = append(terms, t)
		}
	}
	return terms
}

func (t term) isUnrun() bool { return len(t.whole) == 0 || len(t.short) == 0 && !t.benchmark.WholeOnly }

// lacking returns the runs without which there is no interval, short ones first.
func lacking(terms []term) map[int]record.Kind {
	short, whole := map[int]record.Kind{}, map[int]record.Kind{}
	for _, t := range terms {
		switch isWholeOnly := t.benchmark.WholeOnly; {
		case !isWholeOnly && len(t.short) < MinLayouts:
			short[t.index] = record.Kind{Method: t.method}
		case len(t.whole) == 0 || isWholeOnly && len(t.whole) < fewestWhole:
			whole[t.index] = record.Kind{Method: t.method, Whole: true}
		}
	}
	if len(short) > 0 {
		return short
	}
	return whole
}

// shortPart returns the first term, and the layouts that all the benchmarks in it have.
func shortPart(terms []term) (_ stats.Summary, layouts int) {
	var sums []float64
	for _, t := range terms {
		if t.benchmark.WholeOnly {
			continue
		}
		if sums == nil {
			sums = make([]float64, len(t.short))
		}
		sums = sums[:min(len(sums), len(t.short))]
		for layout := range sums {
			sums[layout] += t.short[layout] / float64(len(terms))
		}
	}
	if sums == nil {
		return stats.Summary{}, 0
	}
	return stats.Alternating(sums), len(sums)
}

// correction returns a benchmark's second term.
//
// A few differences show little of their own spread, so they borrow that between the short runs of one layout. If one
// such run has the variance v, a layout's mean has v/3, and a whole run is taken to have no more. A difference then has
// 2v/3, and so has that of two short runs, divided by √3.
func (t term) correction() stats.Summary {
	if t.benchmark.WholeOnly {
		return stats.Alternating(t.whole)
	}
	var differences, noise []float64
	for layout := range min(len(t.whole), len(t.short)) {
		differences = append(differences, t.whole[layout]-t.short[layout])
	}
	previous := map[int]float64{} // by layout
	for _, o := range t.benchmark.Observations {
		change, ok := changeIn(o, format.TimeUnit)
		if !ok || o.Kind != (record.Kind{Method: t.method}) {
			continue
		}
		if earlier, isSecond := previous[o.Layout]; isSecond {
			noise = append(noise, (change-earlier)/math.Sqrt(ShortRuns))
		}
		previous[o.Layout] = change
	}
	return stats.Mean(noise).Lend(differences)
}
