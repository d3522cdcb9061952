package param

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A race ranks values by one figure. This file reads what its rounds show of each benchmark, and in the other units.

// usual is the margin of what only steers the search, or is a note in the result. A loss of 0.01 is about 1%.
var usual = race.Margin{Risk: 0.05, Tolerance: 0.01, MinRounds: 3}

// oneSided is the margin of a change, of which only one end is ever asked about.
var oneSided = race.Margin{Risk: 2 * usual.Risk, MinRounds: usual.MinRounds}

// A change is the loss of a value to the current one, in one unit of one benchmark.
type change struct {
	format.Key
	benchmark int
	loss      stats.Interval
}

// changes returns those of a value, in the order of the benchmarks.
func (l *line) changes(value result.Value) (all []change) {
	logs := map[int]map[string][]float64{}
	for _, r := range l.rounds {
		before, after := r.figures[l.Knob.Default], r.figures[value]
		for unit := range before {
			if _, hasBoth := after[unit]; !hasBoth || l.worse(unit) == 0 || unit == format.RateUnit {
				continue
			}
			if logs[r.benchmark] == nil {
				logs[r.benchmark] = map[string][]float64{}
			}
			loss := math.Log(l.costOf(after, unit) / l.costOf(before, unit))
			if verdict.IsTooLittle(unit, before[unit], after[unit]) {
				loss = 0
			}
			logs[r.benchmark][unit] = append(logs[r.benchmark][unit], loss)
		}
	}
	for _, b := range slices.Sorted(maps.Keys(logs)) {
		for _, unit := range slices.Sorted(maps.Keys(logs[b])) {
			key := l.benchmarks[b].Key
			key.Unit = unit
			all = append(all, change{key, b, oneSided.Interval(stats.Trimmed(logs[b][unit]))})
		}
	}
	return all
}

// objectionTo returns why the gate would fail a value, or "" if nothing says so. A change must be sure, unless the same
// row has failed a trial.
func (l *line) objectionTo(value result.Value) string {
	var worst *change
	for _, c := range l.changes(value) {
		loss := c.loss.Low()
		if slices.ContainsFunc(l.trials, func(tr *trial) bool { return tr.rejection != "" && tr.failing == c.Key }) {
			loss = c.loss.Estimate
		}
		if l.fails(c, loss) && (worst == nil || c.loss.Estimate > worst.loss.Estimate) {
			worst = &c
		}
	}
	if worst != nil {
		ratio := math.Exp(float64(l.worse(worst.Unit)) * worst.loss.Estimate)
		return describeChange(worst.Key, ratio)
	}
	for _, tr := range l.trials {
		if tr.line == l && tr.rejection != "" && l.isUnforeseen(tr) && l.isPastHalfway(value, tr.valueOn(l)) {
			return fmt.Sprintf("with %s, %s", l.describe(tr.point), tr.rejection)
		}
	}
	return ""
}

// Guards reports whether any value, barred or not, seems to change a benchmark in any unit.
func (l *line) Guards(c samples.Case) bool {
	return slices.ContainsFunc(l.tried(), func(value result.Value) bool {
		return slices.ContainsFunc(l.changes(value), func(ch change) bool {
			return ch.benchmark == benchmarkOf(c) && math.Abs(ch.loss.Estimate) > usual.Tolerance
		})
	})
}

func describeChange(key format.Key, ratio float64) string {
	return fmt.Sprintf("%s changes by %s in %s", key.Name, verdict.Percent(ratio), key.Unit)
}

func (l *line) fails(c change, loss float64) bool {
	tolerance := l.rules.ToleranceOf(c.Key)
	if c.Unit == format.TimeUnit && l.lab.hasThreads(c.benchmark) {
		tolerance = l.rules.ThreadToleranceOf(c.Key)
	}
	return loss > math.Log1p(tolerance) && l.rules.CanFail(c.Key) && !l.rules.Skips(c.Key)
}

// isUnforeseen reports whether the race has timed the row that has failed a trial, and shows no such change. It then
// cannot tell which values would pass, so each next trial goes half as far.
func (l *line) isUnforeseen(tr *trial) bool {
	return slices.ContainsFunc(l.changes(tr.valueOn(l)), func(c change) bool {
		return c.Key == tr.failing && !l.fails(c, c.loss.Estimate)
	})
}

// isPastHalfway reports whether a value lies over halfway from the current one to another.
func (l *line) isPastHalfway(value, other result.Value) bool {
	from, to := float64(l.Knob.Default), float64(other)
	half := (from + to) / 2
	if from > 0 && to > 0 {
		half = math.Sqrt(from * to)
	}
	return (float64(value)-half)*(to-from) > 0
}

// mixedEffects returns the benchmarks that a value helps and those that it hurts, if it does both.
func (l *line) mixedEffects(changes []change) (helps, hurts []string) {
	for _, c := range changes {
		outcome := usual.JudgeBounds(c.loss.Estimate, c.loss.Low(), c.loss.High())
		switch {
		case c.Unit != l.objective:
		case outcome == race.Better:
			helps = append(helps, c.Name)
		case outcome == race.Worse:
			hurts = append(hurts, c.Name)
		}
	}
	if helps == nil || hurts == nil {
		return nil, nil
	}
	return helps, hurts
}

// otherUnits returns, for time and memory but not for the objective, the geometric mean of a value's figures over the
// current one's. A change that is not sure counts as none, since a pool makes the memory of a short slice erratic.
func (l *line) otherUnits(changes []change) map[string]float64 {
	ratios := map[string]float64{}
	for _, unit := range []string{format.TimeUnit, format.BytesUnit, format.AllocsUnit} {
		var logs []float64
		for _, c := range changes {
			switch {
			case c.Unit != unit || unit == l.objective:
			case math.Abs(c.loss.Estimate) > c.loss.Radius:
				logs = append(logs, c.loss.Estimate)
			default:
				logs = append(logs, 0)
			}
		}
		if logs != nil {
			ratios[unit] = math.Exp(stats.Mean(logs).Mean)
		}
	}
	return ratios
}

func percent(fraction float64) string { return fmt.Sprintf("%.0f%%", 100*fraction) }
