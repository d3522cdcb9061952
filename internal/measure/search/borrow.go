package search

import (
	"slices"

	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// Borrow starts a crossover from the rounds that tuned a switch: A is the switch off, and B is
// the switch at the size.
func (s *Search) Borrow(from *Search) {
	if s.Unbounded != from.Unbounded {
		return
	}
	s.borrowClimb(from)
	s.borrowSweep(from)
}

func (s *Search) borrowClimb(from *Search) {
	for _, step := range from.Named(stageBracket) {
		off := len(step.Values) - 1
		arms := map[int]int{step.Timed(0, off-1): armB, step.Timed(0, off): armA}
		if len(arms) < 2 || !stepDone(step) {
			continue
		}
		stage := pairStage(stageBracket, step.Cases)
		for _, r := range step.Rounds {
			stage.Rounds = append(stage.Rounds, r.Renumber(0, arms))
		}
		if stepDone(stage) {
			s.Stages = append(s.Stages, stage)
		}
	}
}

// borrowSweep does nothing unless the races of the switch have both A and B on most sizes.
func (s *Search) borrowSweep(from *Search) {
	tuned := pooled(from.Experiment)
	if tuned == nil {
		return
	}
	pairs := race.NewPairs(tuned)
	stage := pairStage(stageSweep, nil)
	offered, timed := 0, 0
	for c, cs := range tuned.Cases {
		if cs.Input != s.Cases[0].Input || !s.Unbounded && !slices.Contains(s.Cases, cs) {
			continue
		}
		offered++
		stage.Cases = append(stage.Cases, cs)
		before := len(stage.Rounds)
		arms := from.offAndOn(tuned, c)
		for _, r := range pairs.RoundsOn(c) {
			if moved := r.Renumber(len(stage.Cases)-1, arms); len(moved.Arms) == 2 {
				stage.Rounds = append(stage.Rounds, moved)
			}
		}
		if len(stage.Rounds) > before {
			timed++
		}
	}
	if 2*timed > offered {
		s.Stages = append(s.Stages, stage)
		s.End = &samples.End{Skipped: skippedIn(from.Experiment)}
	}
}

// offAndOn maps the arms of a switch's race that are off, and on at the size of a case, to A and B.
func (s *Search) offAndOn(stage *samples.Stage, c int) map[int]int {
	size := stage.Cases[c].Size
	arms := map[int]int{}
	for arm, value := range stage.Values {
		switch {
		case int(value) > size:
			arms[stage.Timed(c, arm)] = armA
			return arms
		case int(value) == size, s.Work != nil && s.Work(size, int(value)) == s.Work(size, size):
			arms[stage.Timed(c, arm)] = armB
		}
	}
	return arms
}
