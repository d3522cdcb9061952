package param

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// Losses are logarithms of ratios of times, so 0.01 is about 1%.
const (
	risk      = 0.05
	bandWidth = 0.01
	leastGain = bandWidth / 2 // that is worth an edit

	// minRounds are taken of a value before its estimate steers anything, since one may hold a spike.
	minRounds = 3
)

var (
	usual   = race.Margin{Risk: risk, Tolerance: bandWidth, MinRounds: minRounds}
	forEdit = race.Margin{Risk: risk, Tolerance: leastGain, MinRounds: minRounds}
)

// A searcher decides which points to time. It knows nothing of builds or processes.
type searcher struct {
	*timings
	knobs  []*knob
	source race.Source
	dear   bool // each new value costs a build

	cases    []int // that the knobs affect; no other has any weight
	examined []int // cases that have been timed, whatever the outcome
	best     int   // the arm that every line goes through
	isFixed  bool  // that may no longer move
}

// run takes the rounds that next asks for. That the time runs out is no error.
func (s *searcher) run(ctx context.Context, until race.Deadline, next func() []race.Request) error {
	rule := race.RuleFunc(func(*samples.Stage) []race.Request { return next() })
	if err := race.Run(ctx, &s.stage, s.source, rule, until); !errors.Is(err, race.ErrOutOfTime) {
		return err
	}
	return nil
}

// loss returns that of one arm to another, from the rounds in which they have met.
func (s *searcher) loss(cases []int, arm, other int) stats.Summary {
	if arm == other {
		return stats.Summary{}
	}
	return race.NewPairs(s.view(0, cases, arm, other)).Loss(0, 1)
}

// beats reports whether one arm is surely better than another, after a few more rounds if need be.
func (s *searcher) beats(ctx context.Context, arm, other int, until race.Deadline) (bool, error) {
	const mostRounds = 16
	err := s.run(ctx, until, func() []race.Request {
		loss := s.loss(s.cases, arm, other)
		isHopeless := loss.HasAtLeast(minRounds) && loss.Mean > 0
		if forEdit.Judge(loss) != race.Open || isHopeless || loss.HasAtLeast(mostRounds) {
			return nil
		}
		return s.pass(s.cases, arm, other)
	})
	return !s.isDropped(arm) && forEdit.Judge(s.loss(s.cases, arm, other)) == race.Better, err
}

// sharpen races along each knob's line in turn, until each band is known and no knob moves.
func (s *searcher) sharpen(ctx context.Context, until race.Deadline) error {
	for moved := true; moved && until.Left() > 0; {
		moved = false
		for knob := range s.knobs {
			l := line{knob, s.points[s.best]}
			share := until.Share(1 / float64(len(s.knobs)-knob))
			if err := s.race(ctx, l, true, share); err != nil {
				return err
			}
			c := s.curveOf(l)
			if len(s.knobs) > 1 && !s.isFixed && c.isBetter(c.choice(), s.best) {
				s.best, moved = c.choice(), true
			}
		}
	}
	return nil
}

// finalists returns the arms that seem to beat the current one, the best first.
func (s *searcher) finalists() (arms []int) {
	loss := map[int]float64{} // to the current arm
	for knob := range s.knobs {
		c := s.curveOf(line{knob, s.points[s.best]})
		through := slices.Index(c.arms, s.best)
		if through < 0 {
			continue
		}
		luck := s.loss(s.cases, c.arms[c.Leader], currentArm).StandardError() // by which the leader seems better
		if len(s.knobs) > 1 {
			luck = 0 // it has won its place on new samples
		}
		toCurrent := s.loss(s.cases, s.best, currentArm).Mean - c.Losses[through].Estimate
		for i, arm := range c.arms {
			loss[arm] = toCurrent + c.Losses[i].Estimate
			if loss[arm]+luck < -leastGain {
				arms = append(arms, arm)
			}
		}
		if first := c.choice(); len(s.knobs) == 1 {
			loss[first] -= bandWidth
		}
	}
	loss[s.best] -= bandWidth // a knob that gains nothing should keep its value
	arms = s.live(arms...)
	slices.SortStableFunc(arms, func(a, b int) int { return cmp.Compare(loss[a], loss[b]) })
	return arms
}

func (s *searcher) isInEveryBand(arm int) bool {
	for knob := range s.knobs {
		c := s.curveOf(line{knob, s.points[s.best]})
		if i := slices.Index(c.arms, arm); i < 0 || !c.InBand(i) {
			return false
		}
	}
	return true
}
