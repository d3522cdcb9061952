package search

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
)

// survey returns the job's cases for which the time allows that many passes, and
// notes the sizes of the others as skipped. values gives the values that a pass
// times on a case.
//
// A call cannot be stopped, so sizes are tried in ascending order, and each only
// if the growth so far says that it is affordable.
func (s *sampler) survey(ctx context.Context, passes int, values func(samples.Case) []result.Value) ([]samples.Case, error) {
	// The rounds of an earlier attempt are worth more than sizes that it had to skip.
	if p := s.Prior; p != nil && len(p.Stages) > 0 && len(p.Stages[0].Rounds) > 0 {
		for _, c := range s.Cases {
			if !slices.Contains(p.Stages[0].Cases, c) {
				s.skipped = insert(s.skipped, c.Size)
			}
		}
		return p.Stages[0].Cases, nil
	}
	var (
		kept  []samples.Case
		pass  time.Duration // the cost of one over kept
		trend trend
	)
	// afford fails unless the passes would fit with a case of that cost added.
	afford := func(ns float64) error {
		return s.proceed(ctx, time.Duration(passes)*(pass+time.Duration(min(ns, float64(s.Deadline)))), s.Deadline)
	}
	try := func(c samples.Case, values []result.Value) error {
		if len(values) < 2 { // there is nothing to compare
			return nil
		}
		if err := s.approach(c, values, &trend, afford); err != nil {
			return err
		}
		if err := afford(trend.at(c.Size) * float64(len(values))); err != nil {
			return err
		}
		slots, call := make([]*slot, len(values)), 0.0
		for i, value := range values {
			var err error
			if slots[i], err = s.slot(ctx, value, c, s.Deadline); err != nil {
				return err
			}
			call += slots[i].loaded / float64(len(values))
		}
		_, cost := s.plan(slots)
		pass += cost
		trend.add(c.Size, call)
		return nil
	}
	for i, c := range s.Cases {
		s.Tick()
		err := try(c, values(c))
		if errors.Is(err, errOutOfTime) {
			for _, c := range s.Cases[i:] {
				s.skipped = insert(s.skipped, c.Size)
			}
			break
		}
		if err != nil {
			return nil, err
		}
		kept = append(kept, c)
	}
	if len(kept) == 0 {
		return nil, errOutOfTime
	}
	return kept, nil
}

// approach extends the trend towards a case that lies far beyond it, in steps
// that each at most double the size.
func (s *sampler) approach(to samples.Case, values []result.Value, trend *trend, afford func(ns float64) error) error {
	for size := max(2*trend.largest(), s.AnySizeFrom); s.AnySizeFrom > 0 && size < to.Size; size *= 2 {
		s.Tick()
		if err := afford(trend.at(size) * float64(len(values))); err != nil {
			return err
		}
		// Once calls outweigh the cost of being cold, give up on a case that even
		// linear growth puts out of reach.
		if call := trend.least(); call > 5*float64(s.slice) {
			if err := afford(call * float64(len(values)) * float64(to.Size) / float64(trend.largest())); err != nil {
				return err
			}
		}
		var total time.Duration
		for _, value := range values {
			took, err := s.Bench.Check(value, samples.Case{Size: size, Input: to.Input})
			if err != nil {
				return err
			}
			total += took
		}
		trend.add(size, float64(total)/float64(len(values)))
	}
	return nil
}

// A trend is the time of a call, in nanoseconds, at ascending sizes.
type trend []struct{ size, ns float64 }

func (t *trend) add(size int, ns float64) {
	*t = append(*t, struct{ size, ns float64 }{float64(max(size, 1)), max(ns, 1)})
}

func (t *trend) largest() int {
	if len(*t) == 0 {
		return 0
	}
	return int((*t)[len(*t)-1].size)
}

// least returns the lesser of the last two times, as one may be a spike.
func (t *trend) least() float64 {
	if n := len(*t); n >= 2 {
		return min((*t)[n-1].ns, (*t)[n-2].ns)
	}
	return 0
}

// at extrapolates to a larger size, with growth between linear and cubic. Of the
// last two points it trusts the more hopeful, as one may be a spike.
func (t *trend) at(size int) float64 {
	points := *t
	if len(points) == 0 {
		return 0
	}
	guess := math.Inf(1)
	for _, from := range points[max(len(points)-2, 0):] {
		exponent := 3.0
		for _, p := range points {
			if p.size <= from.size/1.9 {
				exponent = min(max(math.Log(from.ns/p.ns)/math.Log(from.size/p.size), 1), 3)
			}
		}
		guess = min(guess, from.ns*math.Pow(float64(size)/from.size, exponent))
	}
	return guess
}
