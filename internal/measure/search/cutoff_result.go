package search

import (
	"cmp"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

var noGain = stats.Interval{}.Ratio()

// Cutoff computes the result of a Cutoff experiment, as if its value awaited no joint audit.
func Cutoff(e *samples.Experiment) result.Cutoff {
	def := e.Knob.Default
	r := result.Cutoff{
		Summary:   summarize(e),
		ValueUnit: cmp.Or(e.Knob.Unit, e.Unit),
		Default:   def,
		Tuned:     def,
		Best:      def,
		Band:      [2]result.Value{def, def},
		Gain:      noGain,
		Withdrawn: withdrawals(e),
		Costs:     []result.Cost{},
	}
	if winner := winnerOf(e.Builds); winner != nil && winner.Value != def {
		r.Tuned, r.Gain = winner.Value, winner.Speedup
		r.Best, r.Band = r.Tuned, [2]result.Value{r.Tuned, r.Tuned}
	}
	final, stages := races(e)
	if final == nil {
		return r
	}
	c := choose(e)
	r.Costs = withOuterCosts(c.Costs(), stages)
	if len(c.Rounds) == 0 && len(e.Builds.AllBars()) == 0 { // a value that is barred has had an effect
		switch {
		case isHeldBack(e):
			r.Status = result.Crowded
		case isRanked(final) && e.End != nil && len(r.Skipped) == 0:
			r.Status = result.NoEffect
		}
		return r
	}
	r.Sizes = sizesOf(c.Stage)
	// A later window that there was no time to race may have skipped sizes that this one timed.
	r.Skipped = slices.DeleteFunc(slices.Clone(r.Skipped), func(size int) bool { return size <= lastOf(r.Sizes) })
	if e.Builds != nil {
		return c.afterTrials(e, r)
	}
	r.Best = c.Values[c.best]
	r.Band = c.Band()
	r.Status = c.status(e)
	if least := leastOf(e); least > e.Knob.Min && r.Band[0] <= least && r.HasBand() {
		r.Note = "below " + least.String() + ", threads gain too little to rely on"
	}
	if c.tuned >= 0 && c.Values[c.tuned] != def {
		r.Tuned = c.Values[c.tuned]
		r.Gain = c.gain(e)
		if audit := auditOf(e, r.Tuned); audit != nil {
			r.Slower = slowdowns(audit, "", e.Unit)
		}
	}
	return r
}

// gain returns the default's cost over the tuned value's, from the rounds that played no part in
// picking it: those of its first duel and after.
func (c choice) gain(e *samples.Experiment) result.Ratio {
	trials := trialsOf(e)
	duels := trials[slices.IndexFunc(trials, func(t *trial) bool { return t.value == c.Values[c.tuned] })].duels
	first := duels[0]
	later := slices.DeleteFunc(slices.Clone(e.Stages[slices.Index(e.Stages, first):]), func(s *samples.Stage) bool {
		return s.Name == stageAudit // which has only some of the cases
	})
	fresh := race.NewPairs(samples.Pool(c.Stage, later))
	def := slices.Index(c.Values, c.knob.Default)
	if def < 0 { // in stored samples, a fine race may lack it
		return usual.Interval(race.NewPairs(first).Loss(race.Incumbent, race.Challenger)).Ratio()
	}
	gain := usual.Interval(fresh.Loss(def, c.tuned))
	// The duel may be all that has enough rounds, and may lack the largest sizes.
	if !gain.Bounded() || gain.Low() <= 0 && gain.Estimate > 0 {
		duel := race.NewPairs(samples.Pool(lastOf(duels), duels))
		gain = usual.Interval(duel.Loss(race.Incumbent, race.Challenger))
	}
	return gain.Ratio()
}

func (c choice) status(e *samples.Experiment) result.Status {
	switch {
	case len(e.Named(stageJoint)) > 0:
		return result.Withdrawn
	case lacksCores(e):
		return result.Crowded
	case c.missedSizes(e):
		return result.OutOfTime
	case !c.holds() && c.standings[c.Values[c.best]] == withdrawn:
		return result.Withdrawn
	case c.wanders():
		return result.Unsteady
	case !c.settled(), c.movesOutward(e):
		return result.OutOfTime
	case c.neverWins() && len(skippedIn(e)) > 0 && (winsBeyond(e, lastOf(c.Cases).Size) || endedEarly(e, skippedIn(e))):
		return result.OutOfTime
	case c.neverWins():
		return result.NoCrossover
	case c.alwaysWins():
		return result.FromSmallest
	case c.atEdge(), c.pressesOnEdge(e):
		return result.AtEdge
	}
	return result.Found
}

// neverWins reports whether a switch is off on every size, and would gain on none.
func (c choice) neverWins() bool {
	if !c.knob.Switch || int(c.Values[c.tuned]) <= lastOf(c.Cases).Size {
		return false
	}
	margin := usual.Among(len(c.Cases) * len(c.Values))
	for cs := range c.Cases {
		for arm := range c.Values {
			if margin.Judge(c.LossOn(cs, arm, c.tuned)) == race.Better {
				return false
			}
		}
	}
	return true
}

// winsBeyond reports whether the climb of a switch has shown its algorithm to win above a size.
func winsBeyond(e *samples.Experiment, size int) bool {
	b := bracketOf(e)
	return len(b.sizes) > 0 && lastOf(b.sizes) > size && b.switchFound()
}

// alwaysWins reports whether a switch is best on every size, at the least value of its range.
func (c choice) alwaysWins() bool {
	least := slices.Index(c.Values, c.knob.Min)
	if !c.knob.Switch || least < 0 || int(c.knob.Min) > c.Cases[0].Size {
		return false
	}
	return c.Alike(least, c.best) && int(c.Values[c.tuned]) <= c.Cases[0].Size
}

// atEdge reports whether a better value may lie beyond those that were tried.
func (c choice) atEdge() bool {
	if c.knob.Unbounded { // the search went outward until it stopped gaining, if it could
		return !c.knob.Switch && c.Band()[0] == lastOf(c.Values) && c.Values[c.best] != result.Never
	}
	mayLead := func(value result.Value) bool {
		arm := slices.Index(c.Values, value)
		return arm >= 0 && c.InBand(arm) && c.Losses[arm].Low() <= 0
	}
	if mayLead(c.knob.Min) && mayLead(c.knob.Max) {
		return false // the knob makes no difference
	}
	best := c.Values[c.best]
	offAtMax := c.knob.Switch && int(c.knob.Max) > lastOf(c.Cases).Size // as it is above that
	return mayLead(c.knob.Min) || mayLead(c.knob.Max) && !offAtMax || best < c.knob.Min || best > c.knob.Max
}

// withOuterCosts adds the costs of the values that only a coarse race tried, and that lie
// outside the rest. They are rescaled by that race's leader, if the rest have it.
func withOuterCosts(costs []result.Cost, stages []*samples.Stage) []result.Cost {
	for _, stage := range slices.Backward(stages) {
		if stage.Name != stageCoarse {
			continue
		}
		coarse := race.Rank(stage, usual)
		link := slices.IndexFunc(costs, func(c result.Cost) bool { return c.Value == coarse.Values[coarse.Leader] })
		if link < 0 {
			continue
		}
		scale := costs[link].Ratio.Estimate
		least, greatest := costs[0].Value, lastOf(costs).Value
		for _, c := range coarse.Costs() {
			if c.Value < least || c.Value > greatest {
				r := c.Ratio
				c.Ratio = result.Ratio{Estimate: scale * r.Estimate, Low: scale * r.Low, High: scale * r.High}
				costs = append(costs, c)
			}
		}
		slices.SortFunc(costs, func(a, b result.Cost) int { return cmp.Compare(a.Value, b.Value) })
	}
	return costs
}
