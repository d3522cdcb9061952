package param

import (
	"context"
	"slices"

	"github.com/crossover/crossover/internal/measure/race"
)

// descend moves the best point until no knob gains alone, and no step along a valley does.
//
// Where two knobs must move together, as a block size and a count whose product is fixed, each alone is already
// at its best. So one knob takes a step that loses, the others follow as well as they can, and only then is the
// new point set against the old.
func (s *searcher) descend(ctx context.Context, until race.Deadline) error {
	for moved := true; moved && until.Left() > 0; {
		moved = false
		for knob := range s.knobs {
			gained, err := s.try(ctx, s.points[s.best], []int{knob}, until)
			if err != nil {
				return err
			}
			moved = moved || gained
		}
		for knob := 0; knob < len(s.knobs)-1 && !moved; knob++ { // a valley that only the last crosses is its line
			var err error
			if moved, err = s.followValley(ctx, knob, until); err != nil {
				return err
			}
		}
	}
	return s.run(ctx, until, func() []race.Request { // the finalists need its loss to the current point
		if s.loss(s.cases, s.best, currentArm).HasAtLeast(minRounds) {
			return nil
		}
		return s.pass(s.cases, s.best, currentArm)
	})
}

// followValley steps one knob in each direction for as long as that gains, in long steps and then in shorter ones.
func (s *searcher) followValley(ctx context.Context, knob int, until race.Deadline) (moved bool, err error) {
	var others []int
	for other := range s.knobs {
		if other != knob {
			others = append(others, other)
		}
	}
	d := s.knobs[knob].domain
	for _, factor := range []float64{2, 1.0 / 2, 1.4, 1 / 1.4, 1.15, 1 / 1.15} {
		for gained := true; gained && until.Left() > 0; {
			from := s.points[s.best]
			value := d.times(from[knob], factor)
			if value == from[knob] {
				break
			}
			if gained, err = s.try(ctx, from.with(knob, value), others, until); err != nil {
				return false, err
			}
			moved = moved || gained
		}
	}
	return moved, nil
}

// try moves some knobs of a point to their leaders, each in turn. If that beats the best point, it takes its place.
func (s *searcher) try(ctx context.Context, p point, knobs []int, until race.Deadline) (gained bool, err error) {
	for _, knob := range knobs {
		l := line{knob, p}
		if err := s.race(ctx, l, false, until); err != nil {
			return false, err
		}
		c := s.curveOf(l)
		if stays := slices.Index(c.arms, s.arm(p)); stays < 0 || c.Losses[stays].Estimate > leastGain {
			p = s.points[c.choice()]
		}
	}
	if gained, err = s.beats(ctx, s.arm(p), s.best, until); gained {
		s.best = s.arm(p)
	}
	return gained, err
}
