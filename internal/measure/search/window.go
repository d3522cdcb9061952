package search

import (
	"context"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// A window is where a coarse race looks: the values from lo to hi, on some cases.
type window struct {
	lo, hi result.Value
	cases  []samples.Case
}

const (
	// A window reaches this factor to each side of its middle.
	windowReach = 4

	// A switch is tuned for sizes from a quarter of its crossover to this many times it, so
	// that a recursion meets several levels.
	sizesAbove = 8

	// SizesInRange is enough for a halving algorithm to meet many different leaf sizes,
	// whatever its cutoff.
	SizesInRange = 23

	// mostCoarseRaces stops a window that noise moves to and fro.
	mostCoarseRaces = 6
)

// most returns the greatest value that may be tried.
func (s *Search) most() result.Value { return mostOf(s.Experiment) }

func (s *Search) legal(value result.Value) result.Value {
	return min(max(value, leastOf(s.Experiment)), s.most())
}

// legalTimes returns the legal value that is nearest to a multiple of another.
func (s *Search) legalTimes(value result.Value, factor float64) result.Value {
	if x := float64(value) * factor; x < float64(s.most()) {
		return s.legal(result.Value(x))
	}
	return s.most()
}

// choosesSizes reports whether the sizes follow the crossover.
func (s *Search) choosesSizes() bool { return s.Unbounded && s.Knob.Switch }

// windowAround returns the window of a switch that seems to lie at about middle.
func (s *Search) windowAround(middle result.Value) window {
	size := max(int(middle), 1)
	sizes := Grid(max(size/windowReach, 1), times(size, sizesAbove), SizesInRange)
	if s.Around != nil {
		sizes = s.Around(size)
	}
	w := window{s.legal(middle / windowReach), s.legal(times(middle, windowReach)), s.CasesOn(sizes)}
	if s.Threads { // they may stop paying later on, so the values reach past every size
		w.hi = max(w.hi, s.legal(result.Value(lastOf(w.cases).Size+1)))
	}
	return w
}

// givenWindow returns the first window of a knob whose sizes are given: its whole range, or
// if that has no end, a start round the default.
func (s *Search) givenWindow() window {
	w := window{s.Knob.Min, s.most(), s.allCases()}
	if !s.Knob.Unbounded {
		return w
	}
	// A default beyond all the sizes says only that it is not used.
	largest := result.Value(lastOf(w.cases).Size)
	middle := max(s.Knob.Default, 1)
	if len(s.Raced) > 0 {
		middle = max(s.Raced[0], 1)
	}
	if s.Knob.Switch || middle == result.Never {
		middle = min(middle, largest)
	}
	middle = s.legal(middle)
	w.lo = s.legal(middle / windowReach)
	w.hi = s.legalTimes(middle, windowReach)
	return w
}

// openWindow begins a knob's first race, after a climb if the sizes are open. If the last race
// was cut short, it begins another, provided that there is now time for larger sizes.
func (v *visit) openWindow(ctx context.Context) error {
	before, _ := races(v.Experiment)
	switch {
	case before == nil && !v.choosesSizes():
		return v.beginCoarse(ctx, v.givenWindow(), nil)
	case before != nil && (v.last(stageCoarse) != nil || !cutShort(v.Experiment, v.skipped)):
		return nil
	}
	stoppedAt, err := v.climb(ctx, climb{
		from: max(v.AnySizeFrom, int(v.Knob.Min)),
		to:   int(farthestOf(v.Experiment)),
		step: v.switchStep,
		over: func(b bracket) bool { return isOver(v.Experiment, b) },
	})
	if err != nil {
		return err
	}
	skippedBefore := v.skipped
	b := bracketOf(v.Experiment)
	stage, err := v.raceAfter(ctx, b)
	if before != nil && (err != nil || lastOf(stage.Cases).Size <= lastOf(before.Cases).Size) {
		v.skipped = skippedBefore
		return unlessOutOfTime(err)
	}
	if err != nil {
		return err
	}
	if stoppedAt > 0 && len(v.skipped) == 0 && !b.switchFound() {
		v.skipped = []int{max(stoppedAt, lastOf(stage.Cases).Size+1)}
	}
	v.begin(stage)
	return nil
}

// raceAfter returns the coarse race round what a climb has found.
func (v *visit) raceAfter(ctx context.Context, b bracket) (*samples.Stage, error) {
	j, found, err := v.findJump(ctx, b)
	if err != nil {
		return nil, err
	}
	w := v.windowAround(v.legal(result.Value(b.middle())))
	var values []result.Value
	if found {
		values = append(values, result.Value(j.above))
		w = v.withSizes(v.windowAround(v.legal(values[0])), j.below, j.above)
	}
	return v.coarse(ctx, v.withSizes(w, b.lostBetween(int(v.Knob.Default), w.cases[0].Size)...), values)
}

// withSizes returns a window with some more sizes.
func (s *Search) withSizes(w window, sizes ...int) window {
	for _, c := range w.cases {
		sizes = append(sizes, c.Size)
	}
	w.cases = s.CasesOn(sizes)
	return w
}

// cutShort reports whether a switch has won on none of the sizes that there was time for, so that
// a longer visit could go further.
func cutShort(e *samples.Experiment, skipped []int) bool {
	if final, _ := races(e); final == nil || len(skipped) == 0 || len(e.Named(stageBracket)) == 0 {
		return false
	}
	c := choose(e)
	return len(c.Rounds) == 0 || int(c.Values[c.best]) > lastOf(c.Cases).Size
}

// needsAnotherRace reports whether a knob's last race has proved to be in the wrong place.
func needsAnotherRace(e *samples.Experiment) bool {
	if len(e.Named(stageCoarse)) == 0 {
		return false
	}
	c := choose(e)
	return c.missedSizes(e) || c.movesOutward(e)
}

// movesOutward reports whether the search of a knob should go on beyond an edge of its window. One
// that wanders stays, since a new race would forget all its moments but the last.
func (c choice) movesOutward(e *samples.Experiment) bool {
	return len(e.Named(stageCoarse)) < mostCoarseRaces && c.pressesOnEdge(e) && !c.wanders()
}

// pressesOnEdge reports whether the band of a knob with no upper end holds an end of its window,
// and not the middle. A coarse race has few rounds, so the later ones may be the first to show it.
func (c choice) pressesOnEdge(e *samples.Experiment) bool {
	if !e.Knob.Unbounded || lacksCores(e) {
		return false
	}
	final, _ := races(e)
	var lo, hi result.Value
	for _, stage := range e.Stages[:slices.Index(e.Stages, final)+1] {
		if stage.Name == stageCoarse {
			lo, hi = stage.Window[0], stage.Window[1]
		}
	}
	band := c.Band()
	// A switch has had its climb. For another knob, nothing has looked below a level stretch.
	if band[0] <= lo && lo > leastOf(e) && (band[1] < times(lo, windowReach) || !e.Knob.Switch) {
		return true
	}
	reached := !e.Knob.Switch || int(hi) <= lastOf(final.Cases).Size+1 // the sizes go that far
	return reached && band[1] >= hi && hi < e.Knob.Max && band[0] > hi/windowReach
}

// centredOn returns the last window, moved so that a value is in its middle.
func (s *Search) centredOn(middle result.Value) window {
	raced := s.lastWindow()
	middle = s.legal(min(max(middle, raced.lo), raced.hi))
	if s.choosesSizes() {
		return s.windowAround(middle).reaching(raced.cases)
	}
	return window{s.legal(middle / windowReach), s.legalTimes(max(middle, 1), windowReach), raced.cases}
}

// nextWindow returns where to look after a coarse race, if its best may lie elsewhere.
func (v *visit) nextWindow(raced window, ranking race.Ranking) (w window, moved bool) {
	switch {
	case len(v.Named(stageCoarse)) >= mostCoarseRaces:
		return raced, false
	case v.choosesSizes():
		return v.recentred(raced, ranking)
	case v.Knob.Unbounded:
		return v.widened(raced, ranking)
	}
	return raced, false
}

// recentred moves the window of a switch, and its sizes, to the leader, if that lies in an outer
// quarter of it and nothing beyond the middle contends.
func (v *visit) recentred(raced window, ranking race.Ranking) (w window, moved bool) {
	const quarter = windowReach / 2 // as a factor
	contenders := likely(ranking)
	least, greatest := ranking.Values[contenders[0]], ranking.Values[lastOf(contenders)]
	lo, hi := ranking.AlikeAround(ranking.Leader)
	below, above := ranking.Values[hi], ranking.Values[lo] // the leader, as near the middle as it gets
	mayFall := raced.lo > leastOf(v.Experiment)
	switch {
	case below < times(raced.lo, quarter) && greatest < times(raced.lo, windowReach) && mayFall:
		return v.centredOn(below), true
	case above > raced.hi/quarter && least > raced.hi/windowReach && raced.hi < v.most() && len(v.skipped) == 0:
		return v.centredOn(above), true
	}
	return raced, false
}

// reaching returns the window with every other one of the cases above its own. A recursion with a
// costly set-up is best with small leaves, yet gains only on large sizes.
func (w window) reaching(cases []samples.Case) window {
	largest := lastOf(w.cases).Size
	sizes := 0
	for i, c := range cases {
		if i > 0 && c.Size != cases[i-1].Size {
			sizes++
		}
		if c.Size > largest && sizes%2 == 0 {
			w.cases = append(w.cases, c)
		}
	}
	return w
}

// widened moves each end of the window outward if it contends, in steps that grow.
func (v *visit) widened(raced window, ranking race.Ranking) (w window, moved bool) {
	factor := float64(int(windowReach) << len(v.Named(stageCoarse)) / 2)
	contends := func(value result.Value) bool {
		return slices.Contains(likely(ranking), slices.Index(ranking.Values, value))
	}
	w = raced
	if contends(raced.lo) {
		w.lo = v.legalTimes(raced.lo, 1/factor)
	}
	if contends(raced.hi) && v.mayGainAbove(raced, ranking) {
		w.hi = v.legalTimes(max(raced.hi, 1), factor)
	}
	if w.lo == raced.lo && w.hi == raced.hi {
		return raced, false
	}
	// An end that lost comes in, which keeps the values close enough together.
	lo, hi := v.roundContenders(raced, ranking)
	if !contends(raced.lo) {
		w.lo = lo
	}
	if !contends(raced.hi) {
		w.hi = hi
	}
	return w, true
}

// likely returns the contenders that also seem near the leader. A value that was dropped after a
// few rounds may have a wide interval, but is no place to look.
func likely(ranking race.Ranking) []int {
	return slices.DeleteFunc(ranking.Contenders(), func(arm int) bool {
		return ranking.Losses[arm].Estimate > roughLoss
	})
}

// roundContenders returns the nearest clear loser below the contenders and the nearest above
// them, or the ends of the window. A value that is barred counts as a loser.
func (s *Search) roundContenders(w window, ranking race.Ranking) (lo, hi result.Value) {
	values := slices.Clone(ranking.Values)
	for _, bar := range s.Builds.AllBars() {
		if bar.IsRejected() { // one that fails says little of its neighbours
			values = insert(values, bar.Value)
		}
	}
	contenders := likely(ranking)
	lo = values[max(slices.Index(values, ranking.Values[contenders[0]])-1, 0)]
	hi = values[min(slices.Index(values, ranking.Values[lastOf(contenders)])+1, len(values)-1)]
	return min(max(lo, w.lo), w.hi), min(max(hi, w.lo), w.hi)
}

// mayGainAbove reports whether values above a window are worth a look. A large value may take
// much memory, so a level stretch is followed only a little way past the sizes and the default.
func (v *visit) mayGainAbove(raced window, ranking race.Ranking) bool {
	const past = 16
	largest := result.Value(lastOf(raced.cases).Size)
	if v.Knob.Switch {
		return raced.hi <= largest
	}
	if v.Work != nil && race.NewPairs(v.stage("", []result.Value{raced.hi, result.Never}, raced.cases)).Alike(0, 1) {
		return false
	}
	// Values that do the same work are no level stretch: nothing above them has been seen yet.
	if top := slices.Index(ranking.Values, raced.hi); v.Builds != nil && top > 0 && ranking.Alike(top-1, top) {
		return true
	}
	stillFalling := ranking.Values[likely(ranking)[0]] >= raced.hi
	known := largest
	if v.Knob.Default != result.Never {
		known = max(known, v.Knob.Default)
	}
	return stillFalling || raced.hi < times(known, past)
}
