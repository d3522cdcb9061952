package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A choice is what all the stages of a knob say, and the one place that picks its value.
//
// The stages were timed at different moments. A value's worst loss is its loss over all their
// rounds, or what a single stage proves beyond the tolerance, if that is more. Noise proves
// nothing, so on a steady machine the best value is simply the leader. Where the leader
// changes from moment to moment, the best is the value that never loses much.
type choice struct {
	race.Ranking // of all the rounds
	knob         *samples.Knob
	isThreshold  bool      // values that do the same work are those between two sizes
	worst        []float64 // by arm
	standings    map[result.Value]standing

	best  int // the arm whose worst loss is least
	tuned int // the same among the default and the accepted values, or -1 if none was raced
}

// races returns a knob's last race that has anything to rank by, and all the stages that were
// timed on its cases.
func races(e *samples.Experiment) (final *samples.Stage, stages []*samples.Stage) {
	all := e.Named(stageCoarse, stageFine)
	for i, stage := range all {
		// A fine race is begun only once the race before it is ranked, if by earlier rounds.
		if i == 0 || refines(stage, final) || isRanked(stage) || stage.Name == stageFine && refines(stage, all[i-1]) {
			final = stage
		}
	}
	if final == nil {
		return nil, nil
	}
	for _, stage := range e.Stages {
		if !isAside(stage) && (e.Builds != nil || containsAll(final.Cases, stage.Cases)) {
			stages = append(stages, stage)
		}
	}
	return final, stages
}

// refines reports whether a race has all the values of an earlier one, and so all its rounds.
func refines(stage, earlier *samples.Stage) bool {
	isNarrower := stage.Name == stageFine && containsAll(earlier.Cases, stage.Cases)
	return (slices.Equal(stage.Cases, earlier.Cases) || isNarrower) && containsAll(stage.Values, earlier.Values)
}

// isRanked reports whether a race has had two passes, or needs none.
func isRanked(stage *samples.Stage) bool {
	return len(stage.Rounds) >= 2*len(race.Pass(stage, allArms(stage)...))
}

func containsAll[E comparable](set, some []E) bool {
	return !slices.ContainsFunc(some, func(x E) bool { return !slices.Contains(set, x) })
}

// pooled returns a knob's last race with the rounds of all its stages, or nil if it has had none.
func pooled(e *samples.Experiment) *samples.Stage {
	final, stages := races(e)
	if final == nil {
		return nil
	}
	return samples.Pool(final, stages)
}

// choose returns the choice of a knob that has had a race.
func choose(e *samples.Experiment) choice {
	final, stages := races(e)
	return chooseAmong(e, final, stages)
}

// chooseAmong is choose for the values and the cases of one race.
func chooseAmong(e *samples.Experiment, final *samples.Stage, stages []*samples.Stage) choice {
	c := choice{
		Ranking:     race.Rank(samples.Pool(final, stages), marginOf(e, final)),
		knob:        e.Knob,
		isThreshold: e.Knob.Switch || e.Builds != nil,
		worst:       make([]float64, len(final.Values)),
		standings:   standings(e),
	}
	for arm, loss := range c.Losses {
		c.worst[arm] = loss.Estimate
	}
	moments := make([]race.Ranking, len(stages))
	for i, stage := range stages {
		moments[i] = race.Rank(samples.Pool(final, []*samples.Stage{stage}), usual.Among(len(stages)))
	}
	c.raiseWorst(moments, func(loss stats.Interval) float64 { return loss.Low() - tolerance })
	if slices.Min(c.worst) > tolerance { // the machine has changed, so each moment counts in full
		c.raiseWorst(moments, func(loss stats.Interval) float64 { return loss.Estimate })
	}
	c.best = c.amongAlike(c.safest())
	c.tuned = slices.Index(c.Values, e.Knob.Default)
	for arm, value := range c.Values {
		if c.standings[value] == accepted && (c.tuned < 0 || c.worst[arm] < c.worst[c.tuned]) {
			c.tuned = arm
		}
	}
	return c
}

// raiseWorst raises each worst loss to what any of some moments makes of it.
func (c *choice) raiseWorst(moments []race.Ranking, counts func(loss stats.Interval) float64) {
	for _, moment := range moments {
		for arm, loss := range moment.Losses {
			if moment.Loss(arm, moment.Leader).HasAtLeast(minRounds) {
				c.worst[arm] = max(c.worst[arm], counts(loss))
			}
		}
	}
}

// safest returns, of the arms whose worst loss is as good as the least, the one nearest the
// middle of those within the tolerance. At an end of them, a slightly different machine or
// size could make it lose much more.
func (c *choice) safest() int {
	const asGood = tolerance / 4
	least := slices.Min(c.worst)
	place := func(arm int) float64 {
		value := max(c.Values[arm], 1)
		if c.knob.Switch { // all values above the sizes are the same
			value = min(value, result.Value(lastOf(c.Cases).Size)+1)
		}
		return math.Log(float64(value))
	}
	var near, candidates []int
	for arm, worst := range c.worst {
		if worst <= least+tolerance {
			near = append(near, arm)
		}
		if worst <= least+asGood && (worst <= tolerance || least > tolerance) {
			candidates = append(candidates, arm)
		}
	}
	middle := (place(near[0]) + place(lastOf(near))) / 2
	return slices.MinFunc(candidates, func(a, b int) int {
		return cmp.Compare(math.Abs(place(a)-middle), math.Abs(place(b)-middle))
	})
}

// amongAlike picks one of the values that the sizes cannot tell from an arm. The default needs
// no change, and Never means the same on any size. Between two sizes a switch is least wrong in
// the middle. Past the last size on either side, it goes no further than the timings show.
// Another knob may be a limit, so it takes the least.
func (c *choice) amongAlike(arm int) int {
	lo, hi := c.AlikeAround(arm)
	alike := c.Values[lo : hi+1]
	for _, value := range []result.Value{c.knob.Default, result.Never} {
		if i := slices.Index(alike, value); i >= 0 {
			return lo + i
		}
	}
	switch {
	case !c.isThreshold || hi == len(c.Values)-1:
		return lo
	case lo == 0:
		return hi
	}
	middle := result.Value(math.Sqrt(float64(alike[0]) * float64(lastOf(alike))))
	i, _ := slices.BinarySearch(alike, middle)
	return min(lo+i, hi)
}

// holds reports whether the tuned value lies in the band, and has never lost much.
func (c choice) holds() bool { return c.tuned >= 0 && c.worst[c.tuned] <= tolerance }

// settled reports whether the tuned value holds, and cannot lose more than MostLoss to another.
func (c choice) settled() bool { return c.holds() && len(c.Unresolved(c.tuned, MostLoss)) == 0 }

// isGoodEnough reports whether a search that allows its leader that loss can do without a better value than the tuned.
func (c choice) isGoodEnough(bound float64) bool { return bound >= MostLoss && c.settled() }

// needsNoChallenge reports whether such a search can also leave the default as it is, for now.
func (c choice) needsNoChallenge(bound float64) bool {
	return c.isGoodEnough(bound) && !c.defaultLoses()
}

// wanders reports whether the stages contradict each other: no value has held in all, or
// the one that wins the races does not win its duel or its audit.
func (c choice) wanders() bool {
	if c.holds() {
		return false
	}
	return c.worst[c.best] > tolerance || c.standings[c.Values[c.best]].isRejected()
}

// defaultLoses reports whether the default is still in use, and seems to lose much: it lies
// outside the band, or loses more than a settled value may on the cases where the best differs.
func (c choice) defaultLoses() bool {
	if !c.worthConfirming() || c.Values[c.tuned] != c.knob.Default {
		return false
	}
	return !c.holds() || c.worst[c.tuned]-c.worst[c.best] > c.shareUnlike()*MostLoss
}

// shareUnlike returns the share of the cases on which the best value and the tuned one differ.
func (c choice) shareUnlike() float64 {
	return float64(c.Unlike(c.tuned, c.best)) / float64(len(c.Cases))
}

// worthConfirming reports whether the best value should meet the default. It must seem to gain
// enough over the tuned one: leastGain over all the cases, or the tolerance over those where the
// two differ, since a switch that differs on the largest sizes differs on all beyond them too.
func (c choice) worthConfirming() bool {
	def := slices.Index(c.Values, c.knob.Default)
	if def < 0 || c.Alike(def, c.best) || !c.standings[c.Values[c.best]].isOpen() {
		return false
	}
	enough := min(leastGain, c.shareUnlike()*tolerance)
	if c.tuned != def { // a value that has been chosen once has no claim to stay, as the default has
		enough /= 2
	}
	return c.worst[c.tuned]-c.worst[c.best] > enough
}

// next returns the pass that would help to settle the race, with a leader that may lose no
// more than bound. A race that wanders cannot be settled.
func (c choice) next(bound float64) []race.Request {
	if c.wanders() {
		return nil
	}
	var arms []int
	against := func(arm int, loss float64) {
		if rivals := c.Unresolved(arm, loss); len(rivals) > 0 {
			arms = append(append(arms, arm), rivals...)
		}
	}
	against(c.Leader, bound)
	if c.holds() {
		against(c.tuned, MostLoss)
	}
	return race.Pass(c.Stage, arms...)
}
