package verdict

import (
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/measure/race"
)

// The time of a benchmark that uses threads or waits has two parts. Its work on one core is known to a percent, and is
// judged at the tolerance. Its elapsed time with all processors is what shows lost parallelism, contention and waiting.
// That is some ten times as noisy, and is judged at the tolerance for threads.

// A Part is the change in one of the two.
type Part struct {
	Ratio, Low, High float64
	Tolerance        float64
}

// An Aspect says which parts of a time count.
type Aspect int

// The aspects.
const (
	BothParts Aspect = iota
	OnlyWork
	OnlyElapsed
)

const noteCrowded = "other work held the cores, which hides what threads gain"

// decideBothParts returns the decision that speaks for a row of time, and describes both parts in the row.
func (a assessor) decideBothParts(row *Row, s series) decision {
	threadTolerance := a.ThreadToleranceOf(row.Key)
	work := a.decide(s, row.Tolerance)
	elapsed := a.decide(seriesOf(a.benchmark, row.Unit, record.Alone), threadTolerance)
	row.Work, row.Elapsed = partOf(work, row.Tolerance), partOf(elapsed, threadTolerance)
	row.Note = record.JoinNotes(row.Work.describe("work on one core"), row.Elapsed.describe("elapsed on all"))
	if elapsed.outcome == race.Same && a.Traits.Threads && wasCrowded(a.benchmark) {
		elapsed.outcome, elapsed.noWorse = race.Open, false // and more runs would say no more
		row.AddNote(noteCrowded)
	}

	worse := float64(a.Worse(row.Unit, a.declared))
	worksMore := work.outcome.Decisive() && worse*work.change.Estimate > 0
	// More work is the price of new threads, which go test would show as a gain.
	delay, noticeable := worse*elapsed.change.Estimate, math.Log1p(threadTolerance)
	isNoSooner := elapsed.isBacked && delay > -noticeable || elapsed.isWhole && delay > noticeable
	// A run on a shared core lasts twice as long, and so does twice the work that a timer starts.
	disagree := math.Abs(work.change.Estimate-elapsed.change.Estimate) > work.change.Radius+elapsed.change.Radius
	switch {
	case a.Only == OnlyWork:
		return work
	case a.Only == BothParts && worksMore && isNoSooner && (!elapsed.outcome.Decisive() || !disagree):
		if delay-worse*work.change.Estimate > math.Ln2 { // the verdict stands, but the figure may be far too small
			work.wants = elapsed.wants
		}
		return work
	case a.Only == OnlyElapsed || elapsed.outcome.Decisive():
		row.Method, row.Tolerance = record.Alone, threadTolerance
		return elapsed
	case elapsed.outcome == race.Same, work.outcome.Decisive() && !worksMore && elapsed.noWorse:
		return work
	}
	// The row is open whatever its work does.
	work.noWorse = elapsed.noWorse && (work.noWorse || work.outcome == race.Same)
	work.outcome, work.isBacked = race.Open, false
	work.wants = slices.Concat(work.wants, elapsed.wants)
	work.excess = max(work.excess, elapsed.excess)
	return work
}

func partOf(d decision, tolerance float64) *Part {
	p := &Part{Tolerance: tolerance}
	p.Ratio, p.Low, p.High = d.ratios()
	return p
}

func (p *Part) describe(name string) string {
	switch {
	case math.IsNaN(p.Ratio):
		return name + " has too few runs for a figure"
	case math.IsInf(p.High, 1):
		return name + " " + Percent(p.Ratio)
	}
	return name + " " + Percent(p.Ratio) + " (" + Percent(p.Low) + " to " + Percent(p.High) + ")"
}

// wasCrowded reports whether other work held the cores for most of a benchmark's runs alone.
func wasCrowded(b *record.Benchmark) bool {
	balance := 0
	for _, o := range b.Observations {
		switch {
		case o.Crowded:
			balance++
		case o.Method == record.Alone:
			balance--
		}
	}
	return balance > 0
}
