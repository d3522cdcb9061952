package param

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// This file chooses the benchmarks of a race, from what they run.

// A benchmark is what a searcher knows of one.
type benchmark struct {
	format.Key
	lacksObjective bool

	bound  numbers.Spans   // of a run with all its siblings at the current point, or nil
	traces []numbers.Spans // of runs of its own

	isUntraceable bool // no trace is to be had, or to be believed
}

func covers(spans numbers.Spans, p point) bool {
	for knob, span := range spans {
		if !span.Has(p[knob]) {
			return false
		}
	}
	return spans != nil
}

// isAlike reports whether the benchmark is known to do the same at some points.
func (b *benchmark) isAlike(points ...point) bool {
	return slices.ContainsFunc(append([]numbers.Spans{b.bound}, b.traces...), func(spans numbers.Spans) bool {
		return !slices.ContainsFunc(points, func(p point) bool { return !covers(spans, p) })
	})
}

// classOf returns the index of the trace that covers a point of the line, or -1. It takes another if that is likely to
// cover more than the one point. Only one goroutine may call it for a benchmark.
func (l *line) classOf(ctx context.Context, b int, p point) int {
	const mostTraces, leastWidth = 12, 1.05
	bench := l.benchmarks[b]
	class := slices.IndexFunc(bench.traces, func(spans numbers.Spans) bool { return covers(spans, p) })
	isNarrow := func(spans numbers.Spans) bool {
		span := spans.Of(l.knob)
		return span.Lo == span.Hi || span.Lo > 0 && float64(span.Hi) < leastWidth*float64(span.Lo)
	}
	if class >= 0 || bench.isUntraceable || l.traces[b] >= mostTraces || slices.ContainsFunc(bench.traces, isNarrow) {
		return class
	}
	l.traces[b]++
	spans := l.lab.trace(ctx, b, p, false)
	if !covers(spans, p) {
		l.traces[b] = mostTraces
		return -1
	}
	bench.traces = append(bench.traces, spans)
	return len(bench.traces) - 1
}

// work returns a number that is equal for the values with which a benchmark does the same.
func (l *line) work(ctx context.Context, b, value int) int {
	if value == result.Never {
		value = l.knobs[l.knob].Domain.Hi
	}
	p := l.through.with(l.knob, value)
	bound := l.benchmarks[b].bound
	if _, isRead := bound[l.knob]; !isRead && covers(bound, l.through) {
		return 1
	}
	if class := l.classOf(ctx, b, p); class >= 0 {
		return 2*class + 1
	}
	return 2 * value
}

// affectedBy returns the benchmarks that may do other work at one of some values than at another.
func (l *line) affectedBy(ctx context.Context, values []result.Value, until race.Deadline) []int {
	points := l.pointsOf(values)
	find := func() (affected []int) {
		for b, bench := range l.benchmarks {
			if !bench.lacksObjective && !bench.isAlike(points...) {
				affected = append(affected, b)
			}
		}
		return affected
	}
	onEveryCore(driver.Spread(len(l.benchmarks)), func(b int) {
		if until.Left() > 0 && !l.benchmarks[b].isAlike(points...) {
			l.classOf(ctx, b, l.through)
		}
	})
	if affected := find(); len(affected) > 0 || l.isTracedWhole {
		return affected
	}
	// That would be the answer, and a short run may have ended before it came to the number.
	l.isTracedWhole = true
	onEveryCore(driver.Spread(len(l.benchmarks)), func(b int) {
		if until.Left() <= 0 {
			return
		}
		if spans := l.lab.trace(ctx, b, l.through, true); spans != nil {
			l.benchmarks[b].bound, l.benchmarks[b].traces = nil, []numbers.Spans{spans}
		}
	})
	return find()
}

// racePasses is about how many rounds a race needs of each benchmark.
const racePasses = 8

// Cases returns the benchmarks that some values affect, or as many as there is time for. Those of earlier races stay.
func (l *line) Cases(ctx context.Context, values []result.Value, until race.Deadline) ([]samples.Case, error) {
	const traceShare = 0.2
	affected := l.affectedBy(ctx, values, until.Share(traceShare))
	if len(affected) == 0 && l.chosen == nil { // which makes a race that needs no rounds
		return l.casesOf(l.withObjective()), ctx.Err()
	}
	l.classify(ctx, affected, values, until.Share(traceShare))
	l.choose(ctx, affected, l.pointsOf(values), until)
	slices.Sort(l.chosen)
	leftOut := slices.DeleteFunc(affected, func(b int) bool { return slices.Contains(l.chosen, b) })
	l.Builds.LeftOut = nil
	for _, b := range leftOut {
		l.Builds.LeftOut = append(l.Builds.LeftOut, l.benchmarks[b].Name)
	}
	l.classify(ctx, l.chosen, values, until)
	return l.casesOf(l.chosen), ctx.Err()
}

// classify takes the traces that tell which of some values are alike for some benchmarks.
func (l *line) classify(ctx context.Context, benchmarks []int, values []result.Value, until race.Deadline) {
	onEveryCore(driver.Spread(len(benchmarks)), func(i int) {
		for _, value := range values {
			if until.Left() > 0 {
				l.work(ctx, benchmarks[i], int(value))
			}
		}
	})
}

// armsFor returns how many of some points must be timed, as far as the traces show. The points are in order.
func (b *benchmark) armsFor(points []point) int {
	arms := len(points)
	for i := 1; i < len(points); i++ {
		if b.isAlike(points[i-1], points[i]) {
			arms--
		}
	}
	return arms
}

// choose adds to the chosen benchmarks as many of some as a race of the points has time for, and at least one.
func (l *line) choose(ctx context.Context, affected []int, points []point, until race.Deadline) {
	const calibrationShare = 0.25
	calibration := until.Share(calibrationShare)
	costOf := func(b int) time.Duration { return racePasses * l.lab.cost(b, l.benchmarks[b].armsFor(points)) }
	var planned, guessed, forecast time.Duration // the last two are of those that are calibrated here
	for _, b := range l.chosen {
		planned += costOf(b)
	}
	// A slow one would take the time of all the others.
	fits := func(b int) bool { return costOf(b) <= min(until.Left()-planned, until.Left()/2) }
	var unseen []int
	l.need = 0
	for _, i := range driver.Spread(len(affected)) {
		switch b := affected[i]; {
		case slices.Contains(l.chosen, b):
			l.need += costOf(b)
		case !fits(b) || calibration.Left() <= 0:
			unseen = append(unseen, b)
		default:
			guessed += costOf(b)
			l.lab.calibrate(ctx, b, points)
			forecast, l.need = forecast+costOf(b), l.need+costOf(b)
			if fits(b) {
				l.chosen, planned = append(l.chosen, b), planned+costOf(b)
			}
		}
	}
	// A guess knows nothing of set-up, so the others are likely as far off as these were.
	shortfall := max(float64(forecast)/float64(max(guessed, 1)), 1)
	for _, b := range unseen {
		l.need += time.Duration(shortfall * float64(costOf(b)))
	}
	if len(l.chosen) == 0 {
		l.chosen = []int{slices.MinFunc(affected, func(a, b int) int { return cmp.Compare(costOf(a), costOf(b)) })}
	}
}

func (s *searcher) withObjective() (all []int) {
	for b, bench := range s.benchmarks {
		if !bench.lacksObjective {
			all = append(all, b)
		}
	}
	return all
}

// casesOf numbers the benchmarks from 1.
func (s *searcher) casesOf(benchmarks []int) (cases []samples.Case) {
	for _, b := range benchmarks {
		cases = append(cases, samples.Case{Size: b + 1, Input: s.benchmarks[b].Name})
	}
	return cases
}

func benchmarkOf(c samples.Case) int { return c.Size - 1 }

// learnFrom reports whether a trial has shown a change in a benchmark that the race lacks. The next race has it.
func (l *line) learnFrom(tr *trial) (hasLearned bool) {
	for _, b := range tr.changed {
		bench := l.benchmarks[b]
		if bench.isAlike(l.start(), tr.point) {
			bench.bound, bench.traces, bench.isUntraceable = nil, nil, true
		}
		if !slices.Contains(l.chosen, b) && !bench.lacksObjective && tr.rejection != "" {
			l.chosen, hasLearned = append(l.chosen, b), true
		}
	}
	return hasLearned
}
