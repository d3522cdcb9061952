package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
)

// A sweep has the cost of each value of a knob, with the others at their defaults.
type sweep struct {
	knob  suite.Knob
	costs map[result.Value]float64 // the mean logarithm of its time over the default's
}

// newSweep times the knob's range, and every value that won or was chosen in a trial.
func newSweep(knob suite.Knob, trials []trial) (*sweep, error) {
	s, sizes, count := &sweep{knob, map[result.Value]float64{}}, knob.TimedSizes(), *values
	if !knob.Alike(sizes[0], knob.Range[1], knob.Range[1]+1) {
		count = *unlike
	}
	for _, value := range harness.Spread(knob.Range[0], knob.Range[1], count) {
		s.costs[result.Value(value)] = 0
	}
	def := trials[0].cutoffs[knob.Name].Default
	s.costs[def] = 0
	for _, t := range trials {
		cutoff := t.cutoffs[knob.Name]
		s.costs[cutoff.Tuned], s.costs[cutoff.Best] = 0, 0
	}
	for _, size := range sizes {
		timed, logs := []result.Value{def}, []float64{0}
		for value := range s.costs {
			i := slices.IndexFunc(timed, func(other result.Value) bool { return knob.Alike(size, int(value), int(other)) })
			if i < 0 {
				ratio, err := s.time(size, value, def)
				if err != nil {
					return nil, err
				}
				i, timed, logs = len(timed), append(timed, value), append(logs, math.Log(ratio))
			}
			s.costs[value] += logs[i] / float64(len(sizes))
		}
	}
	return s, nil
}

// time returns the time of value over that of base, on one size.
func (s *sweep) time(size int, value, base result.Value) (float64, error) {
	const roughest = 1.2 // the high end of an interval over its estimate
	knob := s.knob
	knob.Sizes = []int{size}
	e := knob.Compare(int(value), int(base))
	e.Precision = *precision
	for budget := *patience; ; budget *= 4 {
		run, err := harness.Run(context.Background(), harness.Options{Budget: budget}, e)
		if err != nil {
			return 0, err
		}
		if r := run.Comparisons[0].Speedup; r.High < roughest*r.Estimate {
			return r.Estimate, nil
		}
	}
}

func (s *sweep) best() result.Value {
	return slices.MinFunc(slices.Sorted(maps.Keys(s.costs)), s.order)
}

func (s *sweep) worst() result.Value {
	return slices.MaxFunc(slices.Sorted(maps.Keys(s.costs)), s.order)
}

func (s *sweep) order(a, b result.Value) int { return cmp.Compare(s.costs[a], s.costs[b]) }

// loss returns how much longer a value takes than the best.
func (s *sweep) loss(value result.Value) string {
	return fmt.Sprintf("%.1f%%", 100*math.Expm1(s.costs[value]-s.costs[s.best()]))
}

// judge returns the cells that describe some trials. The race's winner is judged too,
// so that a good default, which is kept when in doubt, hides no fault of the search.
func (s *sweep) judge(trials []trial) []string {
	var chosen, winners []result.Value
	for _, t := range trials {
		cutoff := t.cutoffs[s.knob.Name]
		if chosen = append(chosen, cutoff.Tuned); cutoff.HasBand() {
			winners = append(winners, cutoff.Best)
		}
	}
	cells := []string{fmt.Sprint(slices.Min(chosen), " to ", slices.Max(chosen)), fmt.Sprint(len(winners)), s.loss(slices.MaxFunc(chosen, s.order)), ""}
	if len(winners) > 0 {
		cells[3] = s.loss(slices.MaxFunc(winners, s.order))
	}
	return cells
}
