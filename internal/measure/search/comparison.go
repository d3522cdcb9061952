package search

import (
	"cmp"
	"context"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// anyDifference is the margin of a comparison, which reports a difference however small.
var anyDifference = race.Margin{Risk: risk, MinRounds: minRounds}

// compare is a visit to a comparison.
func (v *visit) compare(ctx context.Context) error {
	if v.Audit {
		return v.auditJointly(ctx)
	}
	stage := v.last(stageCompare)
	if stage == nil {
		cases, err := v.affordable(ctx, v.allCases(), pairPasses, bothArms)
		if err != nil {
			return err
		}
		stage = v.begin(pairStage(stageCompare, cases))
	}
	rule := race.Duel{Margin: anyDifference, Precision: cmp.Or(v.Precision, precision)}
	rule.MinRounds = 10 // benchstat wants that many
	if err := race.Run(ctx, stage, v.timer, untilEachHas(pairPasses), v.Until); err != nil {
		return err
	}
	return race.Run(ctx, stage, v.timer, rule, v.Share)
}

// Comparison computes the result of a Comparison experiment. It is settled if one side is
// surely faster, or the ratio is known as well as was asked. A joint audit needs its verdict.
func Comparison(e *samples.Experiment) result.Comparison {
	loss := lossOf(e, armA, armB)
	lead := anyDifference.Interval(loss)
	r := result.Comparison{
		Summary: summarize(e),
		A:       e.A,
		B:       e.B,
		Speedup: lead.Ratio(),
		Points:  timedPoints(pointsOf(e.Stages)),
	}
	if anyDifference.Judge(loss).Decisive() || lead.Radius <= max(tolerance, e.Precision) {
		r.Status = result.Found
	}
	if e.Audit {
		r.Status = result.OutOfTime
		if JointVerdict(e) != Undecided {
			r.Status = result.Found
		}
		for _, stage := range e.Stages {
			r.Slower = slowdowns(stage, e.Name, e.Unit)
		}
	}
	r.Note = joinNotes(slowCallsNote(e), allocationNote(e), fewCallsNote(e))
	return r
}

func lossOf(e *samples.Experiment, arm, other int) stats.Summary {
	if len(e.Stages) == 0 {
		return stats.Unknown()
	}
	return race.NewPairs(lastOf(e.Stages)).Loss(arm, other)
}
