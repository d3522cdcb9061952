package search

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// pairValues are the values of implementations A and B.
var pairValues = []result.Value{0, 1}

// pairPasses is the fewest passes that can tell which of two is faster.
const pairPasses = 6

// usualPoints is how many points share the risk from the start, so that adding sizes
// to a sweep does not reopen those that are decided.
const usualPoints = 36

// A point is a result.Point with the evidence for it.
type point struct {
	result.Point
	summary stats.Summary  // of the log of A's time over B's
	lead    stats.Interval // of the same; the intervals of all points hold at once
	rounds  int
}

func (p point) sampleCase() samples.Case { return samples.Case{Size: p.Size, Input: p.Input} }

// points returns a point for each case of each stage, in order of size.
func points(stages []*samples.Stage) []point {
	var all []point
	for _, stage := range stages {
		l := newLedger(stage)
		for c, cs := range stage.Cases {
			median := func(arm int) float64 {
				var times []float64
				for _, r := range l.rounds[c] {
					if ns, ok := r.Time(arm); ok {
						times = append(times, ns)
					}
				}
				return stats.Median(times)
			}
			p := result.Point{Size: cs.Size, Input: cs.Input, A: median(0), B: median(1)}
			for _, r := range l.rounds[c] {
				if i := slices.Index(r.Arms, 1); i >= 0 {
					p.Calls += r.Calls[i]
				}
			}
			all = append(all, point{Point: p, summary: l.lossOn(c, 0, 1), rounds: len(l.rounds[c])})
		}
	}
	for i := range all {
		all[i].lead = all[i].summary.Interval(alpha / float64(max(len(all), usualPoints)))
		all[i].Speedup = Ratio(all[i].lead)
	}
	slices.SortStableFunc(all, func(a, b point) int { return a.Size - b.Size })
	return all
}

// timedPoints returns the points that have timings.
func timedPoints(all []point) []result.Point {
	timed := []result.Point{}
	for _, p := range all {
		if p.rounds > 0 {
			timed = append(timed, p.Point)
		}
	}
	return timed
}

// racePair times A and B on each of the cases for as long as it is open.
func (s *sampler) racePair(ctx context.Context, name string, cases []samples.Case, until time.Duration, open func(p point, all []point) bool) error {
	stage := &samples.Stage{Name: name, Values: pairValues, Cases: cases}
	return s.race(ctx, stage, until, func() [][]int {
		arms, all := make([][]int, len(cases)), points(s.Stages)
		for _, p := range all {
			if c := slices.Index(cases, p.sampleCase()); c >= 0 && open(p, all) {
				arms[c] = []int{0, 1}
			}
		}
		return arms
	})
}

func (s *sampler) surveyPair(ctx context.Context) ([]samples.Case, error) {
	return s.survey(ctx, pairPasses, func(samples.Case) []result.Value { return pairValues })
}

func (s *sampler) compare(ctx context.Context) error {
	const fewestRounds = 10 // benchstat wants that many
	cases, err := s.surveyPair(ctx)
	if err != nil {
		return err
	}
	return s.racePair(ctx, "compare", cases, s.Deadline, func(p point, all []point) bool {
		return p.rounds < fewestRounds || overall(all).Radius > cmp.Or(s.Precision, precision)
	})
}

func overall(all []point) stats.Interval {
	var summaries []stats.Summary
	for _, p := range all {
		summaries = append(summaries, p.summary)
	}
	if len(summaries) == 0 {
		summaries = append(summaries, stats.Trimmed(nil))
	}
	return stats.Average(summaries).Interval(alpha)
}

// Comparison computes the result of a Comparison experiment. It is settled if
// one side is confidently faster, or the ratio is known as well as was asked.
func Comparison(e *samples.Experiment) result.Comparison {
	all := points(e.Stages)
	lead := overall(all)
	r := result.Comparison{Summary: summarize(e), A: e.A, B: e.B, Speedup: Ratio(lead), Points: timedPoints(all)}
	if lead.Low() > 0 || lead.High() < 0 || lead.Radius <= max(tolerance, e.Precision) {
		r.Status = result.Found
	}
	return r
}
