package search

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
	"github.com/crossover/crossover/internal/recurrence"
)

const (
	// growthRounds is enough: the fit is limited by how well a power law holds, not by noise.
	growthRounds = 7

	// A factor of 4 in size separates the exponents 1.585 and 1.465 by 18% in time. A little
	// less passes, since sizes are rounded.
	shortestSpan = 3.9

	// An exponent that is known no better than this cannot tell n² from n^1.585.
	vaguestExponent = 0.25

	// Lesser terms and caches move an exponent by up to about this much.
	exponentTolerance = 0.15
)

// grow is a visit to a growth. Its arms are sizes, so that a round pairs them all.
func (v *visit) grow(ctx context.Context) error {
	stage := v.last(stageSizes)
	if stage == nil {
		// A survey skips a case with one value, so it gets that twice, for half the passes.
		twice := func(samples.Case) []result.Value { return []result.Value{0, 0} }
		cases, err := v.affordable(ctx, v.allCases(), minRounds, twice)
		if err != nil {
			return err
		}
		stage = v.begin(&samples.Stage{Name: stageSizes, Cases: []samples.Case{{Input: cases[0].Input}}})
		for _, c := range cases {
			stage.Values = append(stage.Values, result.Value(c.Size))
		}
	}
	return race.Run(ctx, stage, v.timer, race.RuleFunc(func(*samples.Stage) []race.Request {
		arms := allArms(stage)
		if len(stage.Rounds) >= minRounds { // long calls have few spikes, and so need no more
			arms = slices.DeleteFunc(arms, func(arm int) bool {
				return medianTime(stage.Rounds, arm) > float64(longestWarmUp)
			})
		}
		if len(stage.Rounds) >= growthRounds || len(stage.Rounds) >= minRounds && len(arms) < 2 {
			return nil
		}
		return []race.Request{{Arms: arms}}
	}), v.Until)
}

// Growth computes the result of a Growth experiment.
func Growth(e *samples.Experiment) result.Growth {
	r := result.Growth{Summary: summarize(e), Recurrence: e.Recurrence}
	r.Sizes = []int{}
	var logSizes, logTimes []float64
	if e.Timed() {
		pairs := race.NewPairs(e.Stages[0])
		for arm, size := range pairs.Values {
			r.Sizes = append(r.Sizes, int(size))
			logSizes = append(logSizes, math.Log(float64(max(size, 1))))
			logTimes = append(logTimes, stats.Median(pairs.Logs(0, arm, 0)))
		}
	}
	parsed, err := recurrence.Parse(e.Recurrence)
	if err == nil {
		solution := parsed.Solve()
		r.Bound = solution.Bound
		r.Predicted = solution.Exponent
		if len(r.Sizes) > 1 {
			r.Predicted = solution.Slope(float64(r.Sizes[0]), float64(lastOf(r.Sizes)))
		}
	}
	if len(r.Sizes) == 0 {
		return r
	}
	fit := stats.Slope(logSizes, logTimes).Interval(risk)
	if fit.Bounded() {
		r.Exponent = fit.Estimate
		r.Radius = fit.Radius
	}
	excess := stats.Interval{Estimate: fit.Estimate - r.Predicted, Radius: fit.Radius}
	outcome := race.Margin{Tolerance: exponentTolerance}.JudgeBounds(excess.Estimate, excess.Low(), excess.High())
	switch {
	case float64(lastOf(r.Sizes)) < shortestSpan*float64(r.Sizes[0]):
		r.Status = result.TooShort
	case err == nil && outcome.Decisive():
		r.Status = result.Disagrees
		r.Note = disagreement(outcome, lastOf(r.Sizes))
	case fit.Radius > vaguestExponent:
		r.Status = result.TooShort
	default:
		r.Status = result.Found
	}
	return r
}

func disagreement(outcome race.Outcome, largest int) string {
	if outcome == race.Better {
		return fmt.Sprintf("it grows more slowly, as when lesser terms still count at size %d", largest)
	}
	return "it grows faster, as when an input outgrows a cache, or the recurrence is wrong"
}
