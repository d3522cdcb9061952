package param

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// A Result is what a job found. Its Param is that of the first knob.
type Result struct {
	Param
	Params    []Param      `json:"params"`
	Objective string       `json:"objective"`
	Gain      result.Ratio `json:"gain"` // the cost of the current values over that of the best

	Challenger *Challenger `json:"challenger,omitzero"`
	Flat       bool        `json:"flat"`                // no value made a measurable difference
	Settled    bool        `json:"settled"`             // every race and every trial that the answer needs has ended
	Unaffected []string    `json:"unaffected,omitzero"` // the benchmarks that had no weight
	LeftOut    []string    `json:"left_out,omitzero"`   // those that a value affects, and that had no time to race
	Dropped    []Dropped   `json:"dropped,omitzero"`
	Written    bool        `json:"written"`

	outcome outcome
	subject string // the point that the outcome speaks of
	trial   *trial // of that point, if it has had one

	rejection string // why the gate is against that point, if it is
}

// Joined is the results of several jobs, in the shape of the first. Its Params are those of all.
type Joined struct {
	Result
	Jobs []*Result `json:"jobs,omitzero"` // if there are several
}

// Join returns some results as one.
func Join(results []*Result) Joined {
	all := Joined{Result: *results[0]}
	for _, r := range results[1:] {
		all.Jobs, all.Params = results, slices.Concat(all.Params, r.Params)
		all.Settled, all.Flat, all.Written = all.Settled && r.Settled, all.Flat && r.Flat, all.Written || r.Written
	}
	return all
}

// A Param is what a job found of one knob, with the others at their best values.
type Param struct {
	Name    string            `json:"name"`
	Place   string            `json:"place"`
	Current numbers.Number    `json:"current"`
	Best    numbers.Number    `json:"best"` // Current, unless another point is confirmed to beat it
	Band    [2]numbers.Number `json:"band"` // of the values that are as good as Best, to 1% in the estimate
	Tried   []numbers.Number  `json:"tried"`
	Costs   []Cost            `json:"costs"`
	Status  result.Status     `json:"status"`
	Note    string            `json:"note,omitzero"`
}

// A Cost is the cost of a value over that of the leader.
type Cost struct {
	Value numbers.Number `json:"value"`
	Ratio result.Ratio   `json:"cost"`

	// The benchmarks that are surely better and worse than with the current value, if there are both.
	Helps []string `json:"helps,omitzero"`
	Hurts []string `json:"hurts,omitzero"`

	// Others has its time and its memory over those of the current value, by unit, but for the objective.
	Others map[string]float64 `json:"others,omitzero"`

	// Rejected says why the gate fails the value, or seems to. It then has no part in the band.
	Rejected string `json:"rejected,omitzero"`

	// Forecast says that only the race shows that. No real build has been tried.
	Forecast bool `json:"forecast,omitzero"`
}

// A Challenger is the point of the trial that decided, and what real builds show of it.
type Challenger struct {
	Value      numbers.Number `json:"value"` // of the first knob
	Gain       result.Ratio   `json:"gain"`
	Benchmarks []Row          `json:"benchmarks"`
	Tested     bool           `json:"tested"` // the tests have ended, and passed
}

// A Row is the gate's for one unit of one benchmark.
type Row struct {
	Package string          `json:"package"`
	Name    string          `json:"name"`
	Unit    string          `json:"unit"`
	Ratio   verdict.Figure  `json:"ratio"`
	Low     verdict.Figure  `json:"low"`
	High    verdict.Figure  `json:"high"`
	Verdict verdict.Verdict `json:"verdict"`
}

// A Dropped is a point that does not compile, fails or hangs.
type Dropped struct {
	Value  numbers.Number   `json:"value"` // of the first knob
	Values []numbers.Number `json:"values"`
	Reason string           `json:"reason"`
}

// An outcome is how a job has ended.
type outcome int

const (
	unsettled outcome = iota
	alreadyBest
	improved
	flat
	unconfirmed // a point may gain, but there was no time to show it
	onlyAsVariable
	finalistsFailed
	rejected // every point that gains fails the gate
)

// finalLines returns each knob's line through the best point. All of them know of its trial.
func (s *searcher) finalLines() (lines []*line) {
	for knob := range s.knobs {
		l, won := s.lineThrough(s.best(), knob), s.winner()
		isKnown := slices.ContainsFunc(l.Builds.Trials, func(t samples.Trial) bool { return t.Joint })
		if won != nil && won.line != l && !isKnown {
			l.record(won)
		}
		lines = append(lines, l)
	}
	return lines
}

func (s *searcher) result() *Result {
	r := &Result{Objective: s.objective, Gain: result.Ratio{Estimate: 1, Low: 1, High: 1}, Settled: true}
	lines := s.finalLines()
	for _, l := range lines {
		p := l.param()
		r.Params = append(r.Params, p)
		r.Settled = r.Settled && p.Status != result.OutOfTime
	}
	r.Param, r.LeftOut = r.Params[0], s.leftOut()
	for b, bench := range s.benchmarks {
		if !slices.ContainsFunc(lines, func(l *line) bool { return !l.isUnaffected(b) }) {
			r.Unaffected = append(r.Unaffected, bench.Name)
		}
	}
	for _, d := range s.dropped {
		values := s.numbersOf(d.point)
		r.Dropped = append(r.Dropped, Dropped{values[0], values, d.why.Error()})
	}
	var subject point
	r.outcome, subject = s.outcome(lines, r.Settled)
	r.subject, r.Flat = s.describe(subject), r.outcome == flat
	for _, l := range lines {
		if bar := l.costliestBar(); bar != nil && l.has(subject) && r.outcome == rejected {
			r.rejection = bar.Reason
		}
	}
	for _, tr := range s.trials {
		if r.trial == nil || !slices.Equal(r.trial.point, subject) {
			r.trial = tr
		}
	}
	if r.trial != nil {
		r.Challenger = s.challengerOf(r.trial)
	}
	if r.outcome == improved {
		r.Gain = r.Challenger.Gain
	}
	if r.trial != nil && !slices.Equal(r.trial.point, subject) {
		r.trial = nil
	}
	return r
}

func (s *searcher) numbersOf(p point) (all []numbers.Number) {
	for i, k := range s.knobs {
		all = append(all, k.Number(p[i]))
	}
	return all
}

func (s *searcher) challengerOf(tr *trial) *Challenger {
	c := &Challenger{Value: s.numbersOf(tr.point)[0], Gain: tr.gain.Ratio(), Tested: tr.tests.havePassed}
	c.Benchmarks = []Row{}
	for _, row := range tr.rows {
		if row.Old.Samples > 0 {
			c.Benchmarks = append(c.Benchmarks, Row{
				row.Package, row.Name, row.Unit,
				verdict.Figure(row.Ratio), verdict.Figure(row.Low), verdict.Figure(row.High), row.Verdict,
			})
		}
	}
	return c
}

// tried returns the values that the line has raced and that work, in ascending order.
func (l *line) tried() []result.Value {
	values := map[result.Value]bool{l.Knob.Default: true}
	for _, cost := range l.cutoff().Costs {
		values[cost.Value] = true
	}
	for _, r := range l.rounds {
		for value := range r.figures {
			values[value] = true
		}
	}
	maps.DeleteFunc(values, func(value result.Value, _ bool) bool {
		isDropped := func(bar samples.Bar) bool { return bar.Value == value && !bar.IsRejected() }
		return slices.ContainsFunc(l.Builds.Bars, isDropped)
	})
	return slices.Sorted(maps.Keys(values))
}

// isUnaffected reports whether a benchmark is known to be the same under every value that was tried: by what it runs,
// or by the intervals for which the search has left it out. No trial may have said otherwise.
func (l *line) isUnaffected(b int) bool {
	points := l.pointsOf(l.tried())
	hasChanged := slices.ContainsFunc(l.trials, func(tr *trial) bool { return slices.Contains(tr.changed, b) })
	wasLevel := slices.Contains(l.chosen, b) && l.raced() != nil && !slices.Contains(l.raced(), b)
	return !hasChanged && len(points) > 1 && (l.benchmarks[b].isAlike(points...) || wasLevel)
}

func (l *line) param() Param {
	k, c := l.knobs[l.knob], l.cutoff()
	number := func(value result.Value) numbers.Number { return k.Number(int(value)) }
	p := Param{
		Name: k.Name, Place: k.Place(), Current: number(c.Default), Best: number(c.Tuned),
		Band: [2]numbers.Number{number(c.Band[0]), number(c.Band[1])}, Status: c.Status, Note: c.Note,
		Costs: []Cost{},
	}
	for _, value := range l.withoutRepeats(l.tried(), c.Default, c.Tuned) {
		p.Tried = append(p.Tried, number(value))
	}
	if c.Status == result.NoEffect { // all that were tried are alike
		p.Band = [2]numbers.Number{p.Tried[0], p.Tried[len(p.Tried)-1]}
		return p
	}
	add := func(value result.Value, ratio result.Ratio, bar samples.Bar) {
		changes := l.changes(value)
		helps, hurts := l.mixedEffects(changes)
		p.Costs = append(p.Costs, Cost{
			Value: number(value), Ratio: ratio, Helps: helps, Hurts: hurts, Others: l.otherUnits(changes),
			Rejected: bar.Reason, Forecast: bar.Foreseen,
		})
	}
	current := 1.0
	for _, cost := range c.Costs {
		if add(cost.Value, cost.Ratio, samples.Bar{}); cost.Value == c.Default {
			current = cost.Ratio.Estimate
		}
	}
	for _, bar := range l.Builds.Bars {
		if bar.IsRejected() {
			r := bar.Speedup.Inverse()
			ratio := result.Ratio{Estimate: current * r.Estimate, Low: current * r.Low, High: current * r.High}
			add(bar.Value, ratio, bar)
		}
	}
	slices.SortFunc(p.Costs, func(a, b Cost) int { return cmp.Compare(a.Value.Count(), b.Value.Count()) })
	p.Costs = slices.DeleteFunc(p.Costs, func(c Cost) bool { return !slices.Contains(p.Tried, c.Value) })
	return p
}

// withoutRepeats leaves out each value that does the same work as both of its neighbours, unless it is to be kept.
func (l *line) withoutRepeats(values []result.Value, kept ...result.Value) (shown []result.Value) {
	for i, value := range values {
		isRepeat := i > 0 && i+1 < len(values) && !slices.Contains(kept, value) && len(l.chosen) > 0
		for _, b := range l.chosen {
			isRepeat = isRepeat && l.benchmarks[b].isAlike(l.pointOf(values[i-1]), l.pointOf(values[i+1]))
		}
		if !isRepeat {
			shown = append(shown, value)
		}
	}
	return shown
}

// outcome also returns the point that it speaks of.
func (s *searcher) outcome(lines []*line, isSettled bool) (outcome, point) {
	if won := s.winner(); won != nil {
		return improved, won.point
	}
	for _, tr := range s.trials {
		if tr.outcome == samples.Undecided && tr.rejection == "" && tr.isLeader {
			return unconfirmed, tr.point
		}
	}
	if slices.ContainsFunc(s.dropped, func(d drop) bool { return d.inTrial }) {
		return finalistsFailed, s.start()
	}
	isFlat := true
	for _, l := range lines {
		c := l.cutoff()
		lost := slices.IndexFunc(s.trials, func(tr *trial) bool { return tr.line == l && tr.isLeader })
		switch value, wantsTrial := search.NextTrial(l.Experiment); {
		case wantsTrial && value == c.Best:
			return unconfirmed, l.pointOf(value)
		case c.Note == search.NoteContradicted && lost >= 0:
			return onlyAsVariable, s.trials[lost].point
		}
		isFlat = isFlat && search.IsLevel(l.Experiment) && !slices.ContainsFunc(l.Builds.Bars, samples.Bar.IsRejected)
	}
	if !isSettled {
		return unsettled, s.start()
	}
	for _, l := range lines {
		if bar := l.costliestBar(); bar != nil {
			return rejected, l.pointOf(bar.Value)
		}
	}
	if isFlat {
		return flat, s.start()
	}
	return alreadyBest, s.start()
}

// costliestBar returns a bar by which the gate forbids a gain, or nil. It prefers one that a trial has confirmed, and
// then the one with the greatest gain.
func (l *line) costliestBar() (costliest *samples.Bar) {
	for i, bar := range l.Builds.Bars {
		switch {
		case !bar.IsRejected() || bar.Speedup.Estimate <= 1+search.MostLoss:
		case !bar.Foreseen:
			return &l.Builds.Bars[i]
		case costliest == nil || bar.Speedup.Estimate > costliest.Speedup.Estimate:
			costliest = &l.Builds.Bars[i]
		}
	}
	return costliest
}

// leftOut returns the benchmarks that a value affects, and that the last race of any knob lacks.
func (s *searcher) leftOut() (names []string) {
	for _, l := range s.finalLines() {
		for _, name := range l.Builds.LeftOut {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// warnOfLeftOut names them, with a budget that has room for them all.
func (t *tuner) warnOfLeftOut() {
	names := t.leftOut()
	var need time.Duration
	for _, l := range t.finalLines() {
		need = max(need, l.need)
	}
	if names == nil {
		return
	}
	// One benchmark may have only half of a race's time, and a forecast may be half of the truth.
	const halves = 2 * 2
	share := raceShare * t.shareOfBudget
	if len(t.knobs) > 1 {
		share = descentShare * stepShare * t.shareOfBudget
	}
	ample := t.Budget + time.Duration(halves*float64(need)/share)
	t.warn(fmt.Sprintf("leaving out %s from the race, though not from the gate; a race on all needs a --budget of %v",
		someOf(names), ample.Round(time.Second)))
}
