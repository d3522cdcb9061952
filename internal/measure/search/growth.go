package search

import (
	"context"
	"math"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
	"github.com/crossover/crossover/internal/recurrence"
)

// growthRounds is enough: the fit is limited by how well a power law holds, not by noise.
const growthRounds = 9

// bySize is a Bench whose values are sizes, so that a round pairs all the sizes.
type bySize struct{ Bench }

func (b bySize) Check(size result.Value, c samples.Case) (time.Duration, error) {
	return b.Bench.Check(0, samples.Case{Size: int(size), Input: c.Input})
}

func (b bySize) Time(size result.Value, c samples.Case, calls int) (time.Duration, error) {
	return b.Bench.Time(0, samples.Case{Size: int(size), Input: c.Input}, calls)
}

// growthStage returns the stage of an earlier attempt, or one of the sizes that the
// time allows.
func (s *sampler) growthStage(ctx context.Context) (*samples.Stage, error) {
	stage := &samples.Stage{Name: "sizes", Cases: []samples.Case{{Input: s.Cases[0].Input}}}
	if s.Prior != nil && s.Prior.Timed() {
		stage.Values = s.Prior.Stages[0].Values
		return stage, nil
	}
	cases, err := s.survey(ctx, growthRounds/2, func(samples.Case) []result.Value { return []result.Value{0, 0} })
	for _, c := range cases {
		stage.Values = append(stage.Values, result.Value(c.Size))
		// The survey has checked and sized each already.
		key, known := slotKey{result.Value(c.Size), stage.Cases[0]}, s.slots[slotKey{0, c}]
		s.slots[key] = &slot{key, known.call, known.loaded}
	}
	return stage, err
}

func (s *sampler) grow(ctx context.Context) error {
	stage, err := s.growthStage(ctx)
	if err != nil {
		return err
	}
	arms := make([]int, len(stage.Values))
	for arm := range arms {
		arms[arm] = arm
	}
	s.Bench = bySize{s.Bench}
	return s.race(ctx, stage, s.Deadline, func() [][]int {
		if len(stage.Rounds) >= growthRounds {
			return nil
		}
		return [][]int{arms}
	})
}

// Growth computes the result of a Growth experiment.
func Growth(e *samples.Experiment) result.Growth {
	r := result.Growth{Summary: summarize(e), Recurrence: e.Recurrence}
	r.Sizes = []int{}
	var logSizes, logTimes []float64
	if e.Timed() {
		stage := e.Stages[0]
		for arm, size := range stage.Values {
			var logs []float64 // against the least size in the same round
			for _, round := range stage.Rounds {
				ns, has := round.Time(arm)
				if first, hasFirst := round.Time(0); has && hasFirst {
					logs = append(logs, math.Log(ns/first))
				}
			}
			r.Sizes = append(r.Sizes, int(size))
			logSizes, logTimes = append(logSizes, math.Log(float64(max(size, 1)))), append(logTimes, stats.Median(logs))
		}
	}
	// A factor of 8 in size separates 1.585 from 1.465 by 28% in time.
	const shortest, vaguest = 7.9, 0.25
	fit := stats.Slope(logSizes, logTimes).Interval(alpha)
	if bounded := !math.IsInf(fit.Radius, 1); bounded {
		r.Exponent, r.Radius, r.Status = fit.Estimate, fit.Radius, result.Found
	}
	if len(r.Sizes) > 0 && (fit.Radius > vaguest || float64(r.Sizes[len(r.Sizes)-1]) < shortest*float64(r.Sizes[0])) {
		r.Status = result.TooShort
	}
	if parsed, err := recurrence.Parse(e.Recurrence); err == nil {
		solution := parsed.Solve()
		if r.Bound, r.Predicted = solution.Bound, solution.Exponent; len(r.Sizes) > 1 {
			r.Predicted = solution.Slope(float64(r.Sizes[0]), float64(r.Sizes[len(r.Sizes)-1]))
		}
	}
	return r
}
