package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// Each knob is tuned and audited by itself, often with others held off. Values that are each right that way may be
// wrong together, or wrong for another function that uses them. A joint audit is a comparison of a whole function
// under its defaults, as A, and under all its tuned values, as B. A value that awaits one counts only once it has been
// cleared, and is withdrawn if it is to blame for a loss.

// A Verdict is what a joint audit says of the values that it was given.
type Verdict int

// The verdicts.
const (
	Undecided Verdict = iota
	Cleared           // B surely loses no more than MostLoss, nor the tolerance in the estimate
	Lost              // B surely loses, and by more than the tolerance in the estimate
)

// JointVerdict judges a joint audit.
func JointVerdict(e *samples.Experiment) Verdict {
	loss := lossOf(e, armB, armA)
	switch {
	case usual.Judge(loss) == race.Worse:
		return Lost
	case usual.Interval(loss).High() <= MostLoss && loss.Mean <= tolerance:
		return Cleared
	}
	return Undecided
}

// auditJointly is a visit to a joint audit.
func (v *visit) auditJointly(ctx context.Context) error {
	stage := v.last(stageCompare)
	if stage == nil {
		// Long calls may be left out for want of time, since each value has met its default on those alone.
		s := &survey{visit: v, passes: pairPasses, until: v.Until.Share(settleShare)}
		all := v.allCases()
		count, err := s.count(ctx, all, bothArms)
		if err != nil {
			return err
		}
		v.skipped = nil
		if count < len(all) {
			v.skip(all[count:])
			if count == 0 || s.trend.at(all[count].Size) < float64(race.LongCall) {
				return race.ErrOutOfTime
			}
		}
		stage = v.begin(pairStage(stageCompare, all[:count]))
	}
	sharp, patience := race.Duel{Margin: anyDifference, Precision: cmp.Or(v.Precision, precision)}, v.patience()
	return race.Run(ctx, stage, v.timer, race.RuleFunc(func(*samples.Stage) []race.Request {
		pairs, pass := race.NewPairs(stage), race.Pass(stage, armA, armB)
		if behind := lacking(pairs, pass, pairPasses); len(behind) > 0 {
			return behind
		}
		if JointVerdict(v.Experiment) == Undecided {
			return pass
		}
		if suspects := suspect(pairs, pass); len(suspects) > 0 && v.Share.Left() > 0 {
			return suspects
		}
		if patience.Left() <= 0 {
			return nil
		}
		return sharp.Next(stage)
	}), v.Until)
}

// WorstCases returns the few cases of a joint audit on which B loses most.
func WorstCases(e *samples.Experiment) []samples.Case {
	const few = 3
	stage := lastOf(e.Stages)
	pairs := race.NewPairs(stage)
	loss := func(c samples.Case) float64 { return pairs.LossOn(slices.Index(stage.Cases, c), armB, armA).Mean }
	worst := slices.SortedFunc(slices.Values(stage.Cases), func(a, b samples.Case) int {
		return cmp.Compare(loss(b), loss(a))
	})
	worst = slices.DeleteFunc(worst[:min(few, len(worst))], func(c samples.Case) bool { return loss(c) <= 0 })
	slices.SortFunc(worst, func(a, b samples.Case) int { return cmp.Compare(a.Size, b.Size) })
	return worst
}

// Withdraw records in a knob that its tuned value is to blame for the loss of a joint audit. The knob then keeps its
// default.
func Withdraw(knob, audit *samples.Experiment) {
	lost := lastOf(audit.Stages)
	knob.Stages = append(knob.Stages, &samples.Stage{
		Name:   stageJoint,
		Kernel: audit.Name,
		Values: []result.Value{knob.Knob.Default, Cutoff(knob).Tuned},
		Cases:  lost.Cases,
		Rounds: slices.Clone(lost.Rounds),
	})
}

// isWithheld reports whether a knob's tuned value awaits joint audits that have not cleared it.
func isWithheld(e *samples.Experiment, c result.Cutoff) bool {
	return e.Joint && c.Tuned != c.Default && (e.End == nil || !e.End.Cleared)
}

// published returns the result of a knob as users get it: with the default in the place of a value that is withheld.
func published(e *samples.Experiment) result.Cutoff {
	c := Cutoff(e)
	if isWithheld(e, c) {
		c.Note = c.Tuned.String() + " won its race, but is not used, as a kernel's audit did not clear it"
		c.Status = result.OutOfTime
		c.Tuned = c.Default
		c.Gain = noGain
		c.Slower = nil
	}
	return c
}
