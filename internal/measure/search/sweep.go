package search

import (
	"context"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

const (
	// sweepSizes is enough for a plot, and to show a second crossing near the first.
	sweepSizes = 14

	// Each refinement puts this many sizes within the crossings, so two narrow a crossing
	// about fifty times.
	refinements   = 2
	sizesInRefine = 6

	// A size that so many rounds cannot decide is level, or changes from moment to moment. Later moments tell which.
	mostSweepRounds = 200

	// Once a sweep has a crossing, each of its stages may take this share of the time.
	refineShare = 0.15
)

// sweep is a visit to a crossover. It times A and B across the sizes, then closer round each
// crossing. Later visits time those sizes again.
func (v *visit) sweep(ctx context.Context) error {
	if v.isSwept || len(v.Named(stageRepeat)) > 0 {
		return v.sweepAgain(ctx)
	}
	err := v.sweepOnce(ctx)
	all := pointsOf(v.Named(stageSweep))
	isSpent := func(p point) bool { return !p.known && p.rounds >= mostSweepRounds }
	isOver := Crossover(v.Experiment).Status != result.OutOfTime || slices.ContainsFunc(all, isSpent)
	v.isSwept = isOver && !v.climbsAgain()
	return err
}

func (v *visit) sweepOnce(ctx context.Context) error {
	if v.last(stageSweep) == nil || v.climbsAgain() {
		if err := v.beginSweep(ctx); err != nil {
			return err
		}
	}
	for {
		if err := race.Run(ctx, v.last(stageSweep), v.timer, v.sweepRule(), v.Until); err != nil {
			return err
		}
		cases := within(Crossover(v.Experiment), v.Cases[0].Input)
		if len(cases) == 0 || v.AnySizeFrom == 0 || len(v.Named(stageSweep)) > refinements {
			return nil
		}
		stage := pairStage(stageSweep, cases)
		if !v.canRefine(stage) {
			return nil
		}
		v.begin(stage)
	}
}

// climbsAgain reports whether an earlier visit had too little time to look for the crossing.
func (v *visit) climbsAgain() bool {
	return endedEarly(v.Experiment, v.skipped) && len(Crossover(v.Experiment).Crossings) == 0
}

func (v *visit) beginSweep(ctx context.Context) error {
	cases, stoppedAt := v.Cases, 0
	if v.Unbounded {
		var err error
		stoppedAt, err = v.climb(ctx, climb{
			from: v.AnySizeFrom,
			to:   Farthest,
			step: func(c samples.Case) *samples.Stage { return pairStage(stageBracket, []samples.Case{c}) },
			over: func(b bracket) bool {
				_, shown := b.change()
				return shown
			},
		})
		if err != nil {
			return err
		}
		sizes := bracketOf(v.Experiment).sizesToSweep()
		if swept := summarize(v.Experiment).Sizes; len(swept) > 0 { // after a shorter climb
			sizes = slices.DeleteFunc(sizes, func(size int) bool { return size <= lastOf(swept) })
		}
		if len(sizes) == 0 {
			return race.ErrOutOfTime
		}
		cases = v.CasesOn(sizes)
	}
	cases, err := v.affordable(ctx, cases, pairPasses, bothArms)
	if err != nil {
		return err
	}
	if stoppedAt > 0 && len(v.skipped) == 0 {
		v.skipped = []int{stoppedAt}
	}
	v.begin(pairStage(stageSweep, cases))
	return nil
}

// sizesToSweep returns sizes round the change of winner, or across the whole climb if it has
// shown none.
func (b bracket) sizesToSweep() []int {
	lo, hi := b.sizes[0], lastOf(b.sizes)
	if size, shown := b.change(); shown {
		return Grid(max(lo, size/windowReach), min(times(hi, reach), times(size, sizesAbove)), sweepSizes)
	}
	return Grid(lo, hi, SizesInRange)
}

// sweepRule returns the rule for the last stage of a sweep. Each size gets a first interval, even
// past the visit's share. Then the time goes to settling the sweep, and a little to its plot.
func (v *visit) sweepRule() race.Rule {
	patience, refining := v.patience(), v.Share.Share(refineShare)
	return race.RuleFunc(func(stage *samples.Stage) []race.Request {
		all := pointsOf(v.Named(stageSweep))
		settled := crossoverStatus(all, len(crossingsOf(all))) != result.OutOfTime
		wanted := func(p point) bool {
			switch {
			case p.rounds < minRounds:
				return true
			case p.known:
				return p.isRough() && patience.Left() > 0
			case p.rounds >= mostSweepRounds:
				return false
			case settled:
				return refining.Left() > 0
			}
			return v.Share.Left() > 0 && mayDecide(p, all)
		}
		var due []point
		for _, p := range all {
			if slices.Contains(stage.Cases, p.sampleCase()) && wanted(p) {
				due = append(due, p)
			}
		}
		var pass []race.Request
		for _, p := range leastTimed(due) {
			pass = append(pass, race.Request{Case: slices.Index(stage.Cases, p.sampleCase()), Arms: []int{armA, armB}})
		}
		return pass
	})
}

// mayDecide reports whether more rounds of a point could settle a sweep that has no crossing yet.
// One point that goes against the rest does that, so the likeliest go first. If none is likely,
// it must be ruled out on them all.
func mayDecide(p point, all []point) bool {
	hasOutcome := func(outcome race.Outcome) bool {
		return slices.ContainsFunc(all, func(q point) bool { return q.outcome == outcome })
	}
	seemsAhead := func(q point) bool { return !q.known && q.seemsAhead() }
	seemsLevel := func(q point) bool { return q.outcome != race.Better && !q.known && q.lead.Estimate < precision }
	switch {
	case hasOutcome(race.Better) && slices.ContainsFunc(all, seemsLevel):
		return seemsLevel(p)
	case hasOutcome(race.Better):
		return p.outcome != race.Better
	case hasOutcome(race.Worse) && slices.ContainsFunc(all, seemsAhead):
		return seemsAhead(p)
	}
	return p.outcome != race.Worse
}

// leastTimed returns the points that have had about the least time, so that costly sizes do
// not starve those that could be told.
func leastTimed(points []point) []point {
	const about = 4
	var due []point
	for _, p := range points {
		starves := func(other point) bool { return about*other.spent() < p.spent() }
		if p.rounds < minRounds || !slices.ContainsFunc(points, starves) {
			due = append(due, p)
		}
	}
	return due
}

// isRough reports whether a point that is known is still cheap to sharpen for its plot.
func (p point) isRough() bool {
	const mostRounds, smooth = 30, 3 * tolerance
	return p.rounds < mostRounds && p.lead.Radius > smooth && p.A+p.B < float64(cheapCall)
}

// within returns cases of untimed sizes within the crossings.
func within(r result.Crossover, input string) []samples.Case {
	var cases []samples.Case
	for _, crossing := range r.Crossings {
		const ends = 2
		for _, size := range Grid(crossing.Low, crossing.High, ends+max(sizesInRefine/len(r.Crossings), 1)) {
			if !slices.Contains(r.Sizes, size) {
				cases = append(cases, samples.Case{Size: size, Input: input})
			}
		}
	}
	return cases
}

// canRefine reports whether there is time to tell anything of more sizes. Each is taken to cost
// as much as the next one above it.
func (v *visit) canRefine(stage *samples.Stage) bool {
	all := pointsOf(v.Named(stageSweep))
	var pass float64
	for _, c := range stage.Cases {
		above := all[slices.IndexFunc(all, func(p point) bool { return p.Size >= c.Size })]
		pass += above.A + above.B
	}
	return duration(pairPasses*pass) < v.Share.Left()
}
