package param

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// stepShare is the part of a descent's time that one line may take.
const stepShare = 0.15

// descend moves a point until no knob gains alone, and no step along a valley does.
//
// Where two knobs must move together, as a block size and a count whose product is fixed, each alone is already
// at its best. So one knob takes a step that loses, the others follow as well as they can, and only then is the
// new point set against the old.
func (s *searcher) descend(ctx context.Context, until race.Deadline) (best point, err error) {
	best = s.start()
	for from := (point{}); !slices.Equal(from, best) && until.Left() > 0 && err == nil; {
		from = best
		for knob := 0; knob < len(s.knobs) && err == nil; knob++ {
			best, err = s.step(ctx, best, best, []int{knob}, until)
		}
		// A valley that only the last knob crosses is its line.
		for knob := 0; knob < len(s.knobs)-1 && slices.Equal(from, best) && err == nil; knob++ {
			best, err = s.followValley(ctx, best, knob, until)
		}
	}
	return best, err
}

// followValley steps one knob in each direction for as long as that gains, in long steps and then in shorter ones.
func (s *searcher) followValley(ctx context.Context, best point, knob int, until race.Deadline) (_ point, err error) {
	var others []int
	for other := range s.knobs {
		if other != knob {
			others = append(others, other)
		}
	}
	for _, factor := range []float64{2, 1.0 / 2, 1.4, 1 / 1.4, 1.15, 1 / 1.15} {
		for from := (point{}); !slices.Equal(from, best) && until.Left() > 0 && err == nil; {
			from = best
			if value := s.knobs[knob].Domain.Times(from[knob], factor); value != from[knob] {
				best, err = s.step(ctx, best, from.with(knob, value), others, until)
			}
		}
	}
	return best, err
}

// step moves some knobs of a point to the best of their lines, each in turn. It returns that if it beats the best point
// so far, and else the best.
func (s *searcher) step(ctx context.Context, best, p point, knobs []int, until race.Deadline) (point, error) {
	var raced []int
	for _, knob := range knobs {
		l := s.lineThrough(p, knob)
		if len(l.Stages) == 0 {
			if err := l.race(ctx, until.Share(stepShare)); err != nil {
				return best, err
			}
		}
		c := l.cutoff()
		stays := slices.IndexFunc(c.Costs, func(cost result.Cost) bool { return int(cost.Value) == p[knob] })
		if len(l.rounds) > 0 && (stays < 0 || math.Log(c.Costs[stays].Ratio.Estimate) > leastGain) {
			p = l.pointOf(c.Best)
		}
		raced = append(raced, l.raced()...)
	}
	slices.Sort(raced)
	if wins, err := s.beats(ctx, p, best, slices.Compact(raced), until); !wins {
		return best, err
	}
	return p, nil
}

// beats reports whether one point is surely better than another on some benchmarks, in a few new rounds.
func (s *searcher) beats(ctx context.Context, p, other point, benchmarks []int, until race.Deadline) (bool, error) {
	const mostRounds = 16
	if slices.Equal(p, other) || len(benchmarks) == 0 {
		return false, nil
	}
	rule := race.Duel{Margin: race.Margin{Risk: usual.Risk, Tolerance: leastGain, MinRounds: usual.MinRounds}}
	stage := &samples.Stage{Values: []result.Value{race.Incumbent, race.Challenger}, Cases: s.casesOf(benchmarks)}
	err := race.Run(ctx, stage, pair{s, []point{other, p}}, race.RuleFunc(func(*samples.Stage) []race.Request {
		loss := rule.Loss(stage)
		isHopeless := loss.HasAtLeast(usual.MinRounds) && loss.Mean > 0
		if rule.Judge(loss) != race.Open || isHopeless || loss.HasAtLeast(mostRounds) {
			return nil
		}
		return race.Pass(stage, race.Incumbent, race.Challenger)
	}), until)
	if d, failed := errors.AsType[drop](err); failed {
		s.drop(d)
		return false, nil
	}
	if errors.Is(err, race.ErrOutOfTime) {
		err = nil
	}
	return err == nil && rule.Judge(rule.Loss(stage)) == race.Better, err
}

// A pair is the race.Source of two points.
type pair struct {
	*searcher
	points []point
}

// Plan keeps the pass as it is.
func (p pair) Plan(_ *samples.Stage, pass []race.Request) []race.Request {
	p.lab.nextPass()
	return pass
}

// Round times both points.
func (p pair) Round(ctx context.Context, stage *samples.Stage, r race.Request, _ race.Deadline) (samples.Round, error) {
	figures, err := p.lab.time(ctx, benchmarkOf(stage.Cases[r.Case]), p.points)
	if figures == nil {
		return samples.Round{}, err
	}
	return p.roundOf(r, figures), nil
}
