package search

import (
	"context"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
)

// confirm races the winner against the default. The winner was picked for
// looking good, so only new samples can say by how much it is.
func (s *sampler) confirm(ctx context.Context, name string, winner result.Value, cases []samples.Case) error {
	if winner == s.Knob.Default {
		return nil
	}
	stage, patience := s.stage(name, []result.Value{s.Knob.Default, winner}, cases), s.patience(s.Deadline)
	return s.race(ctx, stage, s.Deadline, func() [][]int {
		gain := newLedger(stage).loss(0, 1).Interval(alpha)
		if gain.Radius <= max(precision/2, gain.Estimate/8) || gain.High() < 0 || gain.Low() > 0 && gain.Radius <= precision {
			return nil
		}
		if s.Clock.Now() >= patience && (gain.Low() > 0 || gain.High() <= tolerance) {
			return nil
		}
		arms := make([][]int, len(cases))
		for c := range arms {
			arms[c] = insert([]int{stage.Timed(c, 0)}, stage.Timed(c, 1))
		}
		return arms
	})
}

// Moved reports whether a Cutoff has ended away from its default.
func Moved(e *samples.Experiment) bool {
	if e.End == nil {
		return false
	}
	r := Cutoff(e)
	return r.Tuned != r.Default
}

// Unchecked reports whether a Cutoff has moved, and has not been rechecked.
func Unchecked(e *samples.Experiment) bool { return !rechecked(e) && Moved(e) }

// recheck takes over all of Prior, and confirms its winner again. A neighbour that
// shares a core or a cache changes which value is best, but for seconds at a time.
func (s *sampler) recheck(ctx context.Context) error {
	for _, old := range s.Prior.Stages {
		stage := *old
		stage.Rounds = nil
		s.begin(&stage)
	}
	s.skipped = s.Prior.End.Skipped
	return s.confirm(ctx, stageRecheck, Cutoff(s.Prior).Tuned, s.Prior.Stages[0].Cases)
}

func rechecked(e *samples.Experiment) bool {
	return slices.ContainsFunc(e.Stages, func(s *samples.Stage) bool { return s.Name == stageRecheck })
}
