package param

import (
	"context"
	"math"
	"slices"

	"github.com/crossover/crossover/internal/measure/race"
)

// An effect is what some values do to one benchmark.
type effect int

const (
	unknownEffect effect = iota
	noEffect
	someEffect
)

// survey finds which of some cases the knobs affect, from values on each knob's line. If they affect none and
// the user gave no range, it looks further out.
func (s *searcher) survey(ctx context.Context, cases []int, until race.Deadline) error {
	var near, far []int
	for i := range s.knobs {
		l := line{i, s.points[s.best]}
		near = append(near, s.firstOn(l)...)
	}
	if err := s.surveyWith(ctx, cases, near, until); err != nil || len(s.cases) > 0 {
		return err
	}
	for i, k := range s.knobs {
		for _, factor := range []float64{1.0 / 64, 1.0 / 16, 16, 64} {
			if k.domain.open && until.Left() > 0 {
				far = append(far, s.arm(s.points[s.best].with(i, k.domain.times(max(k.current, 1), factor))))
			}
		}
	}
	return s.surveyWith(ctx, cases, far, until)
}

// resurvey times the cases that have no weight under the best points, which may lie beyond all that they have met.
func (s *searcher) resurvey(ctx context.Context, until race.Deadline) error {
	arms := []int{s.best}
	for knob := range s.knobs {
		arms = append(arms, s.curveOf(line{knob, s.points[s.best]}).choice())
	}
	return s.surveyWith(ctx, s.unaffected(), arms, until)
}

func (s *searcher) surveyWith(ctx context.Context, cases, arms []int, until race.Deadline) error {
	const atOnce = 8 // so that a large suite has some answers by the deadline
	arms = append([]int{currentArm}, arms...)
	err := s.run(ctx, until, func() []race.Request {
		var open []int
		for _, c := range cases {
			if len(open) < atOnce && s.effectOn(c, arms) == unknownEffect {
				open = append(open, c)
			}
		}
		return s.pass(open, arms...)
	})
	for _, c := range cases {
		if len(s.view(0, []int{c}, s.live(arms...)...).Rounds) == 0 {
			continue
		}
		if !slices.Contains(s.examined, c) {
			s.examined = append(s.examined, c)
		}
		if s.effectOn(c, arms) != noEffect {
			s.cases = append(s.cases, c)
		}
	}
	slices.Sort(s.cases)
	return err
}

// effectOn sets some arms against the first. One that is too noisy to tell keeps its weight.
func (s *searcher) effectOn(c int, arms []int) effect {
	const mostRounds, tooNoisy = 12, 5 * bandWidth
	arms = s.live(arms...)
	pairs := race.NewPairs(s.view(0, []int{c}, arms...))
	margin := usual.Among(len(arms) - 1)
	found := noEffect
	for i := 1; i < len(arms); i++ {
		loss := pairs.Loss(i, 0)
		radius := margin.Interval(loss).Radius
		switch {
		case margin.Judge(loss).Decisive(), radius > tooNoisy && loss.HasAtLeast(mostRounds):
			return someEffect
		case loss.HasAtLeast(mostRounds):
		case math.Abs(loss.Mean) > bandWidth || radius > 2*bandWidth:
			found = unknownEffect
		}
	}
	return found
}

// unaffected returns the cases that have been examined, and have no weight.
func (s *searcher) unaffected() []int {
	return slices.DeleteFunc(slices.Clone(s.examined), func(c int) bool { return slices.Contains(s.cases, c) })
}
