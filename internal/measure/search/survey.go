package search

import (
	"context"
	"errors"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// A survey finds how many cases the time allows. It tries them in ascending order, and each
// only if the growth so far says that it is affordable.
type survey struct {
	*visit
	passes int           // that must fit
	until  race.Deadline // by which they must end
	pass   time.Duration // the cost of one, over the cases so far
	trend  trend         // of one call
}

var errTooCostly = errors.New("the case needs too much time or memory")

// affordable returns the first of the cases, as many as the time allows that many passes for,
// and notes the sizes of the others as skipped. values gives what a pass times on a case.
func (v *visit) affordable(
	ctx context.Context, cases []samples.Case, passes int, values func(samples.Case) []result.Value,
) ([]samples.Case, error) {
	v.skipped = nil
	s := &survey{visit: v, passes: passes, until: v.Until}
	count, err := s.count(ctx, cases, values)
	if err != nil {
		return nil, err
	}
	if count < len(cases) {
		v.skip(cases[count:])
	}
	if count == 0 {
		return nil, race.ErrOutOfTime
	}
	return cases[:count], nil
}

// count returns how many of the first cases the time allows.
func (s *survey) count(
	ctx context.Context, cases []samples.Case, values func(samples.Case) []result.Value,
) (int, error) {
	for i, c := range cases {
		s.Tick()
		err := s.add(ctx, c, values(c))
		if errors.Is(err, errTooCostly) || errors.Is(err, race.ErrOutOfTime) {
			return i, nil
		}
		if err != nil {
			return 0, err
		}
	}
	return len(cases), nil
}

// skip notes the sizes of cases that there is no time for: all, or the first of endless many.
func (v *visit) skip(cases []samples.Case) {
	if v.Unbounded {
		cases = cases[:1]
	}
	for _, c := range cases {
		v.skipped = insert(v.skipped, c.Size)
	}
}

// afford fails unless the passes would fit with a round of that cost added.
func (s *survey) afford(ctx context.Context, round float64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if duration(float64(s.passes)*(float64(s.pass)+round)) >= s.until.Left() {
		return errTooCostly
	}
	return nil
}

func (s *survey) add(ctx context.Context, c samples.Case, values []result.Value) error {
	if len(values) < 2 { // there is nothing to compare, so it costs nothing
		return nil
	}
	if (s.Unbounded || s.MayNotFit) && !s.Bench.Fits(c) {
		return errTooCostly
	}
	if err := s.approach(ctx, c, values); err != nil {
		return err
	}
	arms := float64(len(values))
	if err := s.afford(ctx, arms*s.trend.at(c.Size)); err != nil {
		return err
	}
	calls := make([]call, len(values))
	for i, value := range values {
		calls[i] = call{value, c}
	}
	estimates, err := s.estimateAll(ctx, calls, s.until)
	if err != nil {
		return err
	}
	_, round := s.counts(estimates)
	s.pass += round
	s.trend.add(c.Size, meanCall(estimates))
	return nil
}

func meanCall(estimates []*estimate) float64 {
	var total float64
	for _, e := range estimates {
		total += e.withSetUp
	}
	return total / float64(len(estimates))
}

// approach extends the trend towards a case that lies far beyond it, in steps that each
// double the size.
func (s *survey) approach(ctx context.Context, to samples.Case, values []result.Value) error {
	const warmSlices = 5 // a call of this many slices outweighs the cost of being cold
	if s.AnySizeFrom == 0 {
		return nil
	}
	arms := float64(len(values))
	for size := max(2*s.trend.largest(), s.AnySizeFrom); size < to.Size; size *= 2 {
		s.Tick()
		// Give up early on a case that even the slowest growth puts out of reach.
		next := max(s.trend.at(size), s.trend.atLeast(to.Size, warmSlices*float64(s.slice)))
		if err := s.afford(ctx, arms*next); err != nil {
			return err
		}
		var total time.Duration
		for _, value := range values {
			took, err := s.Bench.Check(value, samples.Case{Size: size, Input: to.Input})
			if err != nil {
				return err
			}
			total += took
		}
		s.trend.add(size, float64(total)/arms)
	}
	return nil
}
