package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// The races of a number in a program's source mostly time a variable in its place, in short slices. That is quick, but
// it is not the program: a division by 64 is a shift, and a division by a variable is not. So the races only say which
// values deserve a trial of real builds. Where the two disagree, the trials count.

// A Source takes the rounds of such a knob.
type Source interface {
	race.Source

	// Cases returns those to race some values on. It is asked again whenever the search looks elsewhere.
	Cases(ctx context.Context, values []result.Value, until race.Deadline) ([]samples.Case, error)

	// Guards reports whether a case may bar values, and so must be timed even if it does not tell them apart.
	Guards(c samples.Case) bool

	// Cost returns about what a pass will take.
	Cost(stage *samples.Stage, pass []race.Request) time.Duration
}

// affected returns the cases of a race that a finer one must have. A benchmark is left out if every value is surely
// within the tolerance of every other on it, unless that holds for all.
func (v *visit) affected(ranking race.Ranking) []samples.Case {
	if v.Source == nil {
		return ranking.Cases
	}
	var cases []samples.Case
	for c, cs := range ranking.Cases {
		if !isLevel(ranking, c) || v.Source.Guards(cs) {
			cases = append(cases, cs)
		}
	}
	if cases == nil {
		return ranking.Cases
	}
	return cases
}

// proveLevel gives a few more rounds to the benchmarks that seem to be level. They spare all the rounds of later races.
func (v *visit) proveLevel(ctx context.Context, stage *samples.Stage) error {
	const mostRounds = 2 * minRounds
	if v.Source == nil || len(stage.Cases) < 2 {
		return nil
	}
	return unlessOutOfTime(race.Run(ctx, stage, v.source, race.RuleFunc(func(*samples.Stage) []race.Request {
		ranking := race.Rank(v.withEarlier(stage), usual)
		return slices.DeleteFunc(race.Pass(stage, allArms(stage)...), func(r race.Request) bool {
			lacksRounds := false
			for _, arm := range r.Arms {
				loss := ranking.LossOn(r.Case, arm, ranking.Leader)
				if math.Abs(loss.Mean) > precision {
					return true
				}
				lacksRounds = lacksRounds || !loss.HasAtLeast(mostRounds)
			}
			return !lacksRounds || isLevel(ranking, r.Case)
		})
	}), v.Share.Share(roughShare)))
}

func isLevel(ranking race.Ranking, c int) bool {
	return !slices.ContainsFunc(allArms(ranking.Stage), func(arm int) bool {
		return usual.Judge(ranking.LossOn(c, arm, ranking.Leader)) != race.Same
	})
}

// Race returns the last race of a knob with the rounds of all its stages, and whether it has had any.
func Race(e *samples.Experiment) (race.Ranking, bool) {
	if final, _ := races(e); final == nil {
		return race.Ranking{}, false
	}
	return choose(e).Ranking, true
}

// IsRaced reports whether no more rounds of a knob's races would change its leader by more than MostLoss.
func IsRaced(e *samples.Experiment) bool {
	final, _ := races(e)
	return final != nil && choose(e).isRaced(e)
}

func (c choice) isRaced(e *samples.Experiment) bool {
	return len(c.Unresolved(c.Leader, MostLoss)) == 0 && !c.movesOutward(e)
}

// IsLevel reports whether every value of a knob's last race is surely within the tolerance of the leader on each case.
func IsLevel(e *samples.Experiment) bool {
	ranking, ok := Race(e)
	for c := 0; ok && c < len(ranking.Cases); c++ {
		ok = isLevel(ranking, c)
	}
	return ok
}

// NextTrial returns the value whose trial would tell most, if the answer needs any more. In order, those are:
//
//   - the best of the race, unless a value that is as good has been tried, or is the default;
//   - the best power of two, if the compiler may treat that better;
//   - while none has won, a value that gains, and that only the race has barred;
//   - while none has won, the best rival of the default on each side.
func NextTrial(e *samples.Experiment) (result.Value, bool) {
	if final, _ := races(e); final == nil {
		return 0, false
	}
	return choose(e).ofTimed(e).nextTrial(e.Builds)
}

// ofTimed returns the choice among the values that have had their first rounds. The rounds are slow, so the time may
// well end within a race's first pass.
func (c choice) ofTimed(e *samples.Experiment) choice {
	final, stages := races(e)
	def := slices.Index(c.Values, c.knob.Default)
	haveMet := func(a, b int) bool { return c.Loss(a, b).HasAtLeast(minRounds) }
	for arm, value := range c.Values {
		if def >= 0 && !haveMet(arm, def) && (!haveMet(arm, c.Leader) || !haveMet(c.Leader, def)) {
			final = final.Without(value)
		}
	}
	if len(final.Values) == len(c.Values) {
		return c
	}
	return chooseAmong(e, final, stages)
}

func (c choice) nextTrial(b *samples.Builds) (result.Value, bool) {
	const mostTrials = 4
	def := slices.Index(c.Values, c.knob.Default)
	isOver := slices.ContainsFunc(b.Trials, func(t samples.Trial) bool { return t.Joint || isOpenTrial(t) })
	if isOver || def < 0 || len(b.Trials) >= mostTrials {
		return 0, false
	}
	var tried, untried []int
	for arm := range c.Values {
		switch {
		case c.Alike(arm, def):
		case slices.ContainsFunc(b.Trials, func(t samples.Trial) bool { return c.isLike(arm, t.Value) }):
			tried = append(tried, arm)
		default:
			untried = append(untried, arm)
		}
	}
	isNearBest := func(arm int) bool { return c.worst[arm]-c.worst[c.best] <= MostLoss }
	if c.worst[def]-c.worst[c.best] > tolerance && !slices.ContainsFunc(tried, isNearBest) {
		return c.Values[c.best], true
	}
	if power := c.bestOf(c.powersOfTwo()); b.Folded && slices.Contains(untried, power) {
		return c.Values[power], true
	}
	if winnerOf(b) != nil {
		return 0, false
	}
	if bar := c.barToCheck(b); bar != nil {
		return bar.Value, true
	}
	if len(tried) > 0 { // a second rival must be on the other side, and be one
		untried = slices.DeleteFunc(untried, func(arm int) bool {
			isOnSide := func(other int) bool { return (other < def) == (arm < def) }
			return slices.ContainsFunc(tried, isOnSide) || c.worst[arm]-c.worst[def] > roughLoss
		})
	}
	if len(untried) == 0 {
		return 0, false
	}
	return c.Values[c.bestOf(untried)], true
}

// isLike reports whether an arm does the same work as a value, if the race has that.
func (c choice) isLike(arm int, value result.Value) bool {
	other := slices.Index(c.Values, value)
	return other >= 0 && c.Alike(arm, other)
}

func (c choice) powersOfTwo() []int {
	return slices.DeleteFunc(allArms(c.Stage), func(arm int) bool {
		value := c.Values[arm]
		return value <= 0 || value&(value-1) != 0
	})
}

// bestOf returns, of the arms that are about as good as any of some, the nearest to the best of all. It is -1 for none.
func (c choice) bestOf(arms []int) int {
	if len(arms) == 0 {
		return -1
	}
	least := c.worst[slices.MinFunc(arms, func(a, b int) int { return cmp.Compare(c.worst[a], c.worst[b]) })]
	good := slices.DeleteFunc(slices.Clone(arms), func(arm int) bool { return c.worst[arm] > least+leastGain })
	return slices.MinFunc(good, func(a, b int) int { return byDistance(a, b, c.best) })
}

// barToCheck returns the bar nearest the default that costs a gain, unless a trial has spoken on any such.
func (c choice) barToCheck(b *samples.Builds) (nearest *samples.Bar) {
	for i, bar := range b.Bars {
		wasTried := slices.ContainsFunc(b.Trials, func(t samples.Trial) bool { return t.Value == bar.Value })
		switch {
		case !bar.IsRejected():
		case !bar.Foreseen || wasTried:
			return nil
		case math.Log(bar.Speedup.Estimate) <= MostLoss+c.worst[slices.Index(c.Values, c.knob.Default)]:
		case nearest == nil || byDistance(int(bar.Value), int(nearest.Value), int(c.knob.Default)) < 0:
			nearest = &b.Bars[i]
		}
	}
	return nearest
}

// winnerOf returns the best trial that was won, or nil. A later one must gain more by the tolerance.
func winnerOf(b *samples.Builds) (winner *samples.Trial) {
	if b == nil {
		return nil
	}
	for i, t := range b.Trials {
		if t.Outcome == samples.Won && (winner == nil || t.Speedup.Estimate > winner.Speedup.Estimate*(1+tolerance)) {
			winner = &b.Trials[i]
		}
	}
	return winner
}

// NoteContradicted is that of a knob whose races are known to mislead.
const NoteContradicted = "real builds contradict the race, so only they are shown"

// afterTrials completes a result.
func (c choice) afterTrials(e *samples.Experiment, r result.Cutoff) result.Cutoff {
	isRaced, values := c.isRaced(e), len(c.Values)
	c = c.ofTimed(e)
	_, stages := races(e)
	hasOtherCases := func(s *samples.Stage) bool { return !slices.Equal(s.Cases, c.Cases) }
	r.Costs = withOuterCosts(c.Costs(), slices.DeleteFunc(stages, hasOtherCases))
	r.Best, r.Band = c.Values[c.best], c.Band()
	_, wantsTrial := c.nextTrial(e.Builds)
	isOpen := wantsTrial || len(e.Builds.LeftOut) > 0 || slices.ContainsFunc(e.Builds.Trials, isOpenTrial)
	tuned, built := slices.Index(c.Values, r.Tuned), builtCosts(e, r.Gain)
	switch {
	case c.isContradicted(built, r.Tuned):
		r.Costs, r.Best, r.Note = built, r.Tuned, NoteContradicted
		r.Band = bandRound(built, r.Tuned)
		isOpen = isOpen || e.Knob.Unbounded || len(built) < values
	case c.Losses[tuned].Estimate > MostLoss: // the band of a value that is not confirmed is no answer
		r.Band, isOpen = bandRound(r.Costs, r.Tuned), true
	default:
		r.Band = [2]result.Value{min(r.Band[0], r.Tuned), max(r.Band[1], r.Tuned)}
		isOpen = isOpen || !isRaced
	}
	switch {
	case isOpen:
	case r.Note == "" && c.atEdge():
		r.Status = result.AtEdge
	default:
		r.Status = result.Found
	}
	return r
}

func isOpenTrial(t samples.Trial) bool { return t.Outcome == samples.Undecided }

// builtCosts returns the cost in real builds of the default and of each value whose trial has ended, over that of the
// tuned value, which has that gain.
func builtCosts(e *samples.Experiment, gain result.Ratio) []result.Cost {
	costs := []result.Cost{{Value: e.Knob.Default, Ratio: gain}}
	winner := winnerOf(e.Builds)
	for i, t := range e.Builds.Trials {
		ratio := t.Speedup.Inverse()
		switch {
		case isOpenTrial(t):
		case t.Joint: // which says nothing of this knob alone
			return nil
		case winner == &e.Builds.Trials[i]:
			costs = append(costs, result.Cost{Value: t.Value, Ratio: noGain})
		default:
			costs = append(costs, result.Cost{Value: t.Value, Ratio: result.Ratio{
				Estimate: gain.Estimate * ratio.Estimate, Low: gain.Low * ratio.Low, High: gain.High * ratio.High,
			}})
		}
	}
	slices.SortFunc(costs, func(a, b result.Cost) int { return cmp.Compare(a.Value, b.Value) })
	return costs
}

// isContradicted reports whether real builds show the band of the race to be wrong. Either one of its values surely
// loses to the tuned value, or the tuned value is far from it and has beaten one of its values.
func (c choice) isContradicted(built []result.Cost, tunedValue result.Value) bool {
	tuned := slices.Index(c.Values, tunedValue)
	if tuned < 0 {
		return true
	}
	return slices.ContainsFunc(built, func(cost result.Cost) bool {
		arm := slices.Index(c.Values, cost.Value)
		if arm < 0 || arm == tuned || !c.InBand(arm) {
			return false
		}
		return math.Log(cost.Ratio.Low) > MostLoss || c.Losses[tuned].Low() > MostLoss
	})
}

// bandRound returns the ends of the run of values round one whose costs are within the tolerance of its own.
func bandRound(costs []result.Cost, value result.Value) [2]result.Value {
	at := slices.IndexFunc(costs, func(c result.Cost) bool { return c.Value == value })
	if at < 0 {
		return [2]result.Value{value, value}
	}
	isNear := func(i int) bool {
		return i >= 0 && i < len(costs) &&
			math.Abs(math.Log(costs[i].Ratio.Estimate/costs[at].Ratio.Estimate)) <= tolerance
	}
	lo, hi := at, at
	for isNear(lo - 1) {
		lo--
	}
	for isNear(hi + 1) {
		hi++
	}
	return [2]result.Value{costs[lo].Value, costs[hi].Value}
}
