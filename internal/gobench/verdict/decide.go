package verdict

import (
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/stats"
)

// This file decides one series. The question is always what whole runs show.
//
// Whole runs on enough layouts answer it by themselves. But they are dear, and short runs give as narrow an interval in
// a fraction of the time. So short runs may propose an answer, and a few whole runs must then confirm it.
//
// So few have no spread of their own to give an interval, and borrow that of the short runs. A whole run is the same
// process for some thirty times as long, so it is no noisier than the mean of the few short runs on one layout. With
// that interval, whole runs confirm
//
//   - a change, if they show the same change by themselves;
//   - no change, if their estimate is within the tolerance, and their interval within confirmReach times that.
//
// So a cost that only whole runs have, as from a timer or from a queue that grows, is missed with a known risk.

const (
	// MinLayouts is the fewest that give an interval. Fewer can all share an accident of alignment, and seem to agree.
	MinLayouts = 6

	// ShortRuns is the number on each layout.
	ShortRuns = 3

	// At the usual tolerance of 2%, whole runs must rule out a change of 5%.
	confirmReach = 2.4

	// confirmRisk is for each end of the borrowed interval. It is less than the 1% that is promised, since the interval
	// is looked at again after each whole run.
	confirmRisk = 0.005
)

var (
	// rowMargin gives the interval of a row. It is enough for "unchanged": a row that has changed is missed
	// only if its own interval is wrong, however many others there are.
	rowMargin = race.Margin{Risk: 0.05, MinRounds: MinLayouts}

	// runMargin is divided among the rows, and gives the intervals that show a change. Its risk is that any
	// of them ever misses, and half of such misses are on the side of a false alarm.
	runMargin = race.Margin{Risk: 0.02, MinRounds: MinLayouts}
)

// A standard is what a series is judged by.
type standard struct {
	tolerance float64     // as a logarithm
	worse     int         // the sign of a change for the worse, or 0 if that is not known
	strict    race.Margin // its share of runMargin
}

// A decision is what a series shows so far.
type decision struct {
	outcome  race.Outcome   // which counts more of any unit as race.Worse
	change   stats.Interval // whose estimate is NaN before any run
	isWhole  bool           // those figures are from whole runs
	isBacked bool           // whole runs give those figures, or do not contradict them
	noWorse  bool           // it is no regression, whatever else it may be
	count    int            // of the layouts that the figures rest on
	wants    []Want         // if it is open
	excess   float64        // by which it seems to have changed beyond the tolerance and beyond its noise
}

// A Want is the observations of one kind that a benchmark still needs.
type Want struct {
	record.Kind

	// The further layouts that it needs if its estimate stays as it is, and if that moves by its standard error towards
	// a verdict. They may be +Inf.
	Likely, Least float64
}

// decide judges a series. hasShort says that short runs can be had.
func (j standard) decide(s series, hasShort bool) decision {
	whole, short := stats.Alternating(s.whole), stats.Alternating(s.short)
	byWhole := j.byItself(s.unit, s.whole, whole)
	byWhole.isWhole, byWhole.isBacked = true, len(s.whole) > 1
	wantWhole := j.want(record.Kind{Method: s.method, Whole: true}, whole, len(s.whole))
	if byWhole.outcome != race.Open || !hasShort && len(s.short) == 0 {
		return byWhole.wanting(wantWhole)
	}

	d := j.byItself(s.unit, s.short, short)
	proposed := d.outcome
	shortIsNoWorse := d.noWorse
	d.outcome, d.noWorse = race.Open, byWhole.noWorse
	wantShort := j.want(record.Kind{Method: s.method}, short, len(s.short))
	if !hasShort {
		wantShort = wantWhole
	}
	oneWhole := Want{wantWhole.Kind, 1, 1}
	switch {
	case len(s.whole) == 0 && proposed == race.Open:
		return d.wanting(wantShort, oneWhole)
	case len(s.whole) == 0:
		return d.wanting(oneWhole)
	}

	spread := stats.LightlyTrimmed(s.short)
	check := borrowed(s.whole, spread)
	byChance := spread.RadiusOf(len(s.whole), confirmRisk) + spread.RadiusOf(len(s.short), confirmRisk)
	if spread.Deviation() == 0 {
		byChance = check.Radius
	}
	isContradicted := math.Abs(check.Estimate-short.Mean) > byChance
	d.isBacked = check.Bounded() && !isContradicted
	if isContradicted || format.IsMemory(s.unit) {
		d.change, d.isWhole, d.isBacked = check, true, check.Bounded() && (len(s.whole) > 1 || !isContradicted)
		d.excess, d.count = j.excessOf(s, check.Estimate, len(s.whole)), len(s.whole)
	}
	// These are the rules that confirm no change, on one side only.
	isConfirmed := !isContradicted && j.harm(check.Estimate) <= j.tolerance && j.rulesOutHarm(check, confirmReach)
	d.noWorse = d.noWorse || shortIsNoWorse && isConfirmed ||
		(shortIsNoWorse || format.IsMemory(s.unit)) && j.rulesOutHarm(check, 1)
	checked := j.outcome(check, check)
	switch {
	case proposed.Decisive() && checked == proposed:
		d.outcome = proposed
	case proposed == race.Same && (checked == race.Same || !isContradicted && j.confirmsSame(check)):
		d.outcome = race.Same
	// Memory does not depend on a layout or on the machine's speed, so a whole run or two can decide it.
	case format.IsMemory(s.unit) && (checked == race.Same || checked.Decisive() && len(s.whole) > 1):
		d.outcome = checked
	case format.IsMemory(s.unit) && checked.Decisive():
		return d.wanting(oneWhole)
	case isContradicted && checked.Decisive() && j.byFew(s.whole) == checked:
		d.outcome = checked
	// What is allocated once spreads over a short run's few ops, so more such runs would say no more of memory.
	case isContradicted || format.IsMemory(s.unit) && len(s.short) >= MinLayouts:
		return d.wanting(wantWhole)
	case proposed == race.Open && shortIsNoWorse && !d.noWorse && len(s.whole) < MinLayouts:
		return d.wanting(oneWhole) // which may soon rule out a regression, and is needed for any verdict
	case proposed == race.Open:
		return d.wanting(wantShort)
	default:
		return d.wanting(j.wantToConfirm(proposed, check, len(s.whole), wantWhole))
	}
	d.isBacked = true
	return d
}

func (d decision) wanting(wants ...Want) decision {
	if d.outcome == race.Open {
		d.wants = wants
	}
	return d
}

// byItself judges the changes of one length by their own spread.
func (j standard) byItself(unit string, changes []float64, summary stats.Summary) decision {
	if len(changes) == 0 {
		return decision{change: stats.Interval{Estimate: math.NaN(), Radius: math.Inf(1)}}
	}
	own, sure := rowMargin.Interval(summary), j.strict.Interval(summary)
	// Counts that agree on enough layouts are exact. Times that do are only rounded alike.
	if unit != format.TimeUnit && len(changes) >= MinLayouts && slices.Min(changes) == slices.Max(changes) {
		own = stats.Interval{Estimate: changes[0]}
		sure = own
	}
	d := decision{outcome: j.outcome(own, sure), change: own, noWorse: j.rulesOutHarm(own, 1), count: len(changes)}
	if len(changes) > 1 {
		d.excess = max(math.Abs(summary.Mean)-2*summary.StandardError()-j.tolerance, 0)
	}
	return d
}

// excessOf returns that of the mean of a few runs. They have no spread of their own, and get a usual one.
func (j standard) excessOf(s series, change float64, runs int) float64 {
	noise := map[record.Method]float64{record.Shared: 0.08, record.Alone: 0.45}[s.method]
	if format.IsMemory(s.unit) {
		noise = 0.04
	}
	return max(math.Abs(change)-noise/math.Sqrt(float64(runs))-j.tolerance, 0)
}

// harm returns by how much a change is for the worse, or its size if it is not known which way that is.
func (j standard) harm(change float64) float64 {
	if j.worse == 0 {
		return math.Abs(change)
	}
	return float64(j.worse) * change
}

// rulesOutHarm reports whether no part of an interval is worse than so many times the tolerance.
func (j standard) rulesOutHarm(change stats.Interval, reach float64) bool {
	return j.worse != 0 && j.harm(change.Estimate)+change.Radius <= reach*j.tolerance
}

// outcome takes a row's own interval, which can show only that a change is small, and one that allows for all the rows.
// For the worse, all of the second must lie beyond the tolerance, or a change just within it would often raise an
// alarm.
func (j standard) outcome(own, sure stats.Interval) race.Outcome {
	m := race.Margin{Tolerance: j.tolerance}
	outcome := m.JudgeBounds(sure.Estimate, sure.Low(), sure.High())
	isGain := float64(j.worse)*sure.Estimate < 0
	switch {
	case outcome.Decisive() && (isGain || m.IsBeyond(sure)):
		return outcome
	case m.JudgeBounds(own.Estimate, own.Low(), own.High()) == race.Same:
		return race.Same
	}
	return race.Open
}

// borrowed returns the interval of some whole runs that spread as the layouts of the short runs do, or as they do
// themselves if that is more.
func borrowed(whole []float64, short stats.Summary) stats.Interval {
	own := stats.Mean(whole)
	check := stats.Interval{Estimate: own.Mean, Radius: short.RadiusOf(len(whole), confirmRisk)}
	switch {
	case slices.Min(whole) == slices.Max(whole):
		check.Estimate = whole[0]
	case short.Deviation() == 0: // so there is nothing to borrow
		check.Radius = own.RadiusOf(len(whole), confirmRisk)
	case own.Deviation() > short.Deviation():
		check.Radius *= own.Deviation() / short.Deviation()
	}
	return check
}

// byFew judges some whole runs by their own spread, though they may be fewer than MinLayouts. It says nothing of
// accidents of alignment, so it needs a borrowed interval that agrees.
func (j standard) byFew(whole []float64) race.Outcome {
	const fewest = 3
	if len(whole) < fewest {
		return race.Open
	}
	own := stats.Mean(whole)
	risk := j.strict.Risk / 2 / (MinLayouts - fewest) // for each end, and each look
	sure := stats.Interval{Estimate: own.Mean, Radius: own.RadiusOf(len(whole), risk)}
	return j.outcome(sure, sure)
}

func (j standard) confirmsSame(check stats.Interval) bool {
	within := func(reach float64, low, high float64) bool {
		return race.Margin{Tolerance: reach * j.tolerance}.JudgeBounds(0, low, high) == race.Same
	}
	return within(1, check.Estimate, check.Estimate) && within(confirmReach, check.Low(), check.High())
}

// wantToConfirm forecasts the whole runs that would confirm a proposal. They may settle the matter by themselves
// sooner.
func (j standard) wantToConfirm(proposed race.Outcome, check stats.Interval, have int, byThemselves Want) Want {
	size := math.Abs(check.Estimate)
	room := size - j.tolerance
	if proposed == race.Same {
		room = confirmReach*j.tolerance - size
	}
	more := math.Inf(1)
	if room > 0 { // the radius falls with the root of their number
		excess := check.Radius / room
		more = max(float64(have)*(excess*excess-1), 1)
	}
	// The next may well move so young an estimate, so they are taken one by one.
	want := Want{byThemselves.Kind, min(more, byThemselves.Likely), 1}
	if have >= MinLayouts {
		want.Least = min(more, byThemselves.Least)
	}
	return want
}

// want forecasts the layouts that would decide some changes by themselves.
func (j standard) want(kind record.Kind, change stats.Summary, have int) Want {
	if have < MinLayouts {
		return Want{kind, float64(MinLayouts - have), float64(MinLayouts - have)}
	}
	size, harm := math.Abs(change.Mean), j.harm(change.Mean)
	more := func(luck float64) float64 {
		unchanged := change.Needs(j.tolerance-max(size-luck, 0), rowMargin.Risk)
		changed := change.Needs(harm+luck-j.tolerance, j.strict.Risk)
		if -harm+luck > j.tolerance { // an improvement need only be shown to be one
			changed = change.Needs(size+luck, j.strict.Risk)
		}
		return max(min(unchanged, changed)-float64(have), 1)
	}
	// An estimate that lies closer to the tolerance than its own error most likely does so by chance.
	byChance := max(change.StandardError()-math.Abs(size-j.tolerance), 0)
	return Want{kind, more(byChance), more(change.StandardError())}
}
