package search

import (
	"context"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// A race and its duel see only a window of sizes. A value that has won there may still lose on sizes that they left
// out: an algorithm can win, lose and win again. So before it replaces the default, the two meet on sizes across all
// that the move affects. That is the value's audit.

const (
	// auditStep is the factor between the sizes of an audit, if that makes from fewestAudited to mostAudited of them.
	auditStep                  = 1.5
	fewestAudited, mostAudited = 4, 20

	// A move may affect endless many sizes. An audit goes to at most this many times the largest size of its race.
	auditReach = 64

	// The sizes that the duel lacks may take this share of the time.
	auditShare = 0.25

	// notableLoss is the loss on one size that every output must name.
	notableLoss = 0.1
)

// judgeAudit returns what an audit makes of its value. That has gained in its duel, so it need not gain again. But it
// must lose next to nothing in the estimate, and surely no more than a bound: that of a band, or for long calls, which
// get few rounds, that of a settled value.
func judgeAudit(audit *race.Pairs) standing {
	loss := usual.Interval(audit.Loss(race.Challenger, race.Incumbent))
	bound := tolerance
	if medianTime(audit.RoundsOn(0), race.Incumbent) > float64(longestWarmUp) {
		bound = MostLoss
	}
	switch {
	case loss.Low() > 0:
		return withdrawn
	case loss.High() <= leastGain, loss.High() <= bound && loss.Estimate <= 0:
		return accepted
	case loss.Radius <= bound && loss.Estimate > leastGain:
		return withdrawn
	}
	return unaudited
}

// auditOf returns the last audit of a value, or nil if it has had none. It has the rounds of the value's earlier
// audits and of its duels too, since none of those played a part in picking the value.
func auditOf(e *samples.Experiment, value result.Value) *samples.Stage {
	var audit *samples.Stage
	var stages []*samples.Stage
	for _, stage := range e.Named(stageConfirm, stageAudit) {
		if lastOf(stage.Values) != value {
			continue
		}
		stages = append(stages, stage)
		if stage.Name == stageAudit {
			audit = samples.Pool(stage, stages)
		}
	}
	return audit
}

// auditStanding returns what its audit says of a value that has won its duel.
func auditStanding(e *samples.Experiment, value result.Value) standing {
	audit := auditOf(e, value)
	switch {
	case !e.Audit:
		return accepted
	case audit == nil:
		return unaudited
	}
	return judgeAudit(race.NewPairs(audit))
}

// audit races a value that has won its duel against the default, until it is accepted or withdrawn.
func (v *visit) audit(ctx context.Context, value result.Value, until race.Deadline) error {
	cases, err := v.auditCases(ctx, value, until)
	if err != nil {
		return err
	}
	stage := v.stage(stageAudit, []result.Value{v.Knob.Default, value}, cases)
	stage.Spread = v.choosesSizes()
	v.begin(stage)
	return race.Run(ctx, stage, v.timer, race.RuleFunc(func(*samples.Stage) []race.Request {
		pairs := race.NewPairs(auditOf(v.Experiment, value))
		pass := race.Pass(stage, race.Incumbent, race.Challenger)
		if behind := lacking(pairs, pass, stepRounds); len(behind) > 0 {
			return behind
		}
		if judgeAudit(pairs) == unaudited {
			return pass
		}
		if v.Share.Left() <= 0 {
			return nil
		}
		return suspect(pairs, pass)
	}), until)
}

// lacking returns the requests of a pass whose cases have fewer rounds than that.
func lacking(pairs *race.Pairs, pass []race.Request, rounds int) []race.Request {
	return slices.DeleteFunc(slices.Clone(pass), func(r race.Request) bool {
		return len(pairs.RoundsOn(r.Case)) >= rounds
	})
}

// auditCases returns the cases on which a value and the default do different work, as many as there is time for. That
// is at least all up to the largest of the value's duel.
func (v *visit) auditCases(ctx context.Context, value result.Value, until race.Deadline) ([]samples.Case, error) {
	if earlier := auditOf(v.Experiment, value); earlier != nil {
		return earlier.Cases, nil
	}
	values := []result.Value{v.Knob.Default, value}
	var duel *samples.Stage
	for _, stage := range v.Named(stageConfirm) {
		if lastOf(stage.Values) == value {
			duel = stage
		}
	}
	final, _ := races(v.Experiment)
	cases := final.Cases
	if v.choosesSizes() {
		cases = v.CasesOn(v.auditSizes(values, duel.Cases, lastOf(final.Cases).Size))
	}
	isAlike := func(c samples.Case) bool { return len(v.timedOn(c, values)) < 2 }
	cases = slices.DeleteFunc(slices.Clone(cases), isAlike)
	required := len(cases)
	for required > 1 && cases[required-1].Size > lastOf(duel.Cases).Size {
		required--
	}
	s := &survey{visit: v, passes: pairPasses, until: until.Share(auditShare)}
	both := func(samples.Case) []result.Value { return values }
	count, err := s.count(ctx, cases, both)
	if err != nil || count < len(cases) || !v.choosesSizes() {
		return cases[:max(count, required)], err
	}
	// A value that sets the leaves of a recursion affects all larger sizes too. Those with short calls count.
	for size, largest := nextSize(lastOf(cases).Size), times(lastOf(cases).Size, auditReach); size < largest; {
		more := slices.DeleteFunc(v.CasesOn([]int{size}), isAlike)
		if s.trend.at(size) > float64(longestWarmUp) {
			break
		}
		if count, err = s.count(ctx, more, both); err != nil || count < len(more) {
			break
		}
		cases, size = append(cases, more...), nextSize(size)
	}
	return cases, err
}

// auditSizes spreads sizes evenly, on a logarithmic scale, over those that two values of a switch treat differently.
// Where a size of their duel is near one, it takes that instead, for the sake of its rounds.
func (s *Search) auditSizes(values []result.Value, duelled []samples.Case, largestRaced int) []int {
	const dense = 200
	lo := max(int(min(slices.Min(values), Farthest)), s.AnySizeFrom, 1)
	hi := max(largestRaced, int(min(slices.Max(values)-1, result.Value(times(largestRaced, auditReach)))), lo)
	affected := slices.DeleteFunc(Grid(lo, hi, dense), func(size int) bool {
		return len(s.timedOn(samples.Case{Size: size}, values)) < 2
	})
	if len(affected) == 0 {
		affected = []int{lastOf(duelled).Size}
	}
	apart := func(a, b int) float64 { return math.Abs(math.Log(float64(a) / float64(b))) }
	span := apart(affected[0], lastOf(affected))
	count := min(max(int(span/math.Log(auditStep))+2, fewestAudited), mostAudited)
	near := span / float64(2*count)
	sizes := []int{affected[0]}
	for _, aim := range Grid(affected[0], lastOf(affected), count)[1:] {
		size := slices.MinFunc(affected, func(a, b int) int { return byDistance(a, b, aim) })
		if i := slices.IndexFunc(duelled, func(c samples.Case) bool { return apart(c.Size, size) <= near }); i >= 0 {
			size = duelled[i].Size
		}
		sizes = insert(sizes, size)
	}
	return sizes
}

// byDistance orders a and b by how far each is from aim.
func byDistance(a, b, aim int) int { return max(a-aim, aim-a) - max(b-aim, aim-b) }

// lostCases returns the cases of the audits that a knob's values have lost.
func lostCases(e *samples.Experiment) []samples.Case {
	var cases []samples.Case
	for _, stage := range e.Named(stageAudit) {
		if auditStanding(e, lastOf(stage.Values)) == withdrawn {
			cases = append(cases, stage.Cases...)
		}
	}
	return cases
}

// missedSizes reports whether the tuned value is outside the band, since a better one lost its audit on sizes beyond
// those of the last race. A race that has them may find a value that is better on all.
func (c choice) missedSizes(e *samples.Experiment) bool {
	coarse := e.Named(stageCoarse)
	if c.holds() || len(coarse) >= mostCoarseRaces {
		return false
	}
	after := e.Stages[slices.Index(e.Stages, lastOf(coarse)):]
	raced := lastOf(coarse).Cases
	isBeyond := func(c samples.Case) bool { return c.Size < raced[0].Size || c.Size > lastOf(raced).Size }
	return slices.ContainsFunc(after, func(stage *samples.Stage) bool {
		return stage.Name == stageAudit && slices.ContainsFunc(stage.Cases, isBeyond) &&
			auditStanding(e, lastOf(stage.Values)) == withdrawn
	})
}

// seemsNotable reports whether B seems so much slower than A on a case that outputs must name it, and whether it is
// surely slower.
func seemsNotable(pairs *race.Pairs, c int) (seems, sure bool) {
	loss := usual.Interval(pairs.LossOn(c, armB, armA))
	return math.Expm1(loss.Estimate) > notableLoss, loss.Low() > 0
}

// suspect returns the requests of a pass on whose cases B seems notably slower, which may yet be noise.
func suspect(pairs *race.Pairs, pass []race.Request) []race.Request {
	return slices.DeleteFunc(slices.Clone(pass), func(r race.Request) bool {
		seems, sure := seemsNotable(pairs, r.Case)
		return !seems || sure
	})
}

// slowdowns returns the cases of an audit on which the tuned side is notably slower than the default.
func slowdowns(audit *samples.Stage, kernel, unit string) []result.Slowdown {
	var slower []result.Slowdown
	pairs := race.NewPairs(audit)
	for c, cs := range audit.Cases {
		if seems, sure := seemsNotable(pairs, c); seems && sure {
			speedup := usual.Interval(pairs.LossOn(c, armA, armB)).Ratio()
			slower = append(slower, result.Slowdown{
				Kernel: kernel, Size: cs.Size, Unit: unit, Input: cs.Input, Speedup: speedup,
			})
		}
	}
	return slower
}

// withdrawals returns the values that a knob has withdrawn, in the order of their audits.
func withdrawals(e *samples.Experiment) []result.Withdrawal {
	var all []result.Withdrawal
	for _, stage := range e.Named(stageAudit, stageJoint) {
		value := lastOf(stage.Values)
		if stage.Name == stageAudit {
			isListed := slices.ContainsFunc(all, func(w result.Withdrawal) bool { return w.Value == value })
			if isListed || auditStanding(e, value) != withdrawn {
				continue
			}
			stage = auditOf(e, value)
		}
		all = append(all, result.Withdrawal{
			Value:   value,
			Kernel:  stage.Kernel,
			Sizes:   [2]int{stage.Cases[0].Size, lastOf(stage.Cases).Size},
			Speedup: usual.Interval(race.NewPairs(stage).Loss(race.Incumbent, race.Challenger)).Ratio(),
		})
	}
	return all
}
