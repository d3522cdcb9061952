package search

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// The stages of a Cutoff experiment.
const (
	stageCoarse  = "coarse"  // values across the whole range
	stageFine    = "fine"    // values in and beside the band of the stage before
	stageConfirm = "confirm" // the default against the winner, on new samples
	stageRecheck = "recheck" // the same, later on
)

const (
	coarseValues = 9
	fineValues   = 9
	// Where it is known which values do the same work, a case has only a few
	// to time however many there are, so one dense stage does it all.
	denseValues = 96

	// A gain smaller than this comes and goes with the machine's neighbours.
	leastGain = tolerance / 2

	// The passes over its cases that tuning a knob needs at the least.
	cutoffPasses = 8
)

func (s *sampler) tuneCutoff(ctx context.Context) error {
	if s.Recheck {
		return s.recheck(ctx)
	}
	count, want, share := coarseValues, 3*precision, 0.4
	dense := s.Work != nil || int(s.Knob.Max-s.Knob.Min) < coarseValues
	if dense {
		count, want, share = denseValues, precision, 0.7
	}
	values := insert(Grid(s.Knob.Min, s.Knob.Max, count), s.Knob.Default)
	if s.TryNever {
		values = insert(values, result.Never)
	}
	if s.Crowded {
		values = values[:1+slices.Index(values, s.Knob.Default)]
	}
	cases, err := s.survey(ctx, cutoffPasses, func(c samples.Case) (timed []result.Value) {
		stage := s.stage("", values, []samples.Case{c})
		for arm := range values {
			timed = insert(timed, values[stage.Timed(0, arm)])
		}
		return timed
	})
	if err != nil {
		return err
	}
	if !dense && s.Prior != nil && len(s.Prior.Stages) > 1 {
		share = 0 // more rounds here could move the next stage, whose rounds would be lost
	}
	stage := s.stage(stageCoarse, values, cases)
	if err := s.raceValues(ctx, stage, want, s.share(share)); err != nil {
		return err
	}
	if !dense {
		if err := s.raceValues(ctx, s.stage(stageFine, s.closer(rank(stage)), cases), precision, s.share(0.7)); err != nil {
			return err
		}
	}
	return s.confirm(ctx, stageConfirm, Cutoff(s.Experiment).Best, cases)
}

func (s *sampler) stage(name string, values []result.Value, cases []samples.Case) *samples.Stage {
	stage := &samples.Stage{Name: name, Values: values, Cases: cases}
	if s.Work == nil {
		return stage
	}
	for _, c := range cases {
		same, first := make([]int, len(values)), map[int]int{}
		if arm := slices.Index(values, s.Knob.Default); arm >= 0 {
			first[s.Work(c.Size, int(s.Knob.Default))] = arm // the last stage needs it anyway
		}
		for arm, value := range values {
			work := s.Work(c.Size, int(value))
			if _, seen := first[work]; !seen {
				first[work] = arm
			}
			same[arm] = first[work]
		}
		stage.Same = append(stage.Same, same)
	}
	return stage
}

// patience returns the moment after which a stage that starts now takes only the rounds
// that could change its choice. The others sharpen a band or a gain, and are not worth
// a long wait.
func (s *sampler) patience(until time.Duration) time.Duration {
	now := s.Clock.Now()
	if s.Prior != nil {
		return now
	}
	return now + min((until-now)/8, time.Second)
}

// raceValues runs a stage until it is settled, at that precision if that comes soon, or
// until its time is up.
func (s *sampler) raceValues(ctx context.Context, stage *samples.Stage, precision float64, until time.Duration) error {
	patience := s.patience(until)
	err := s.race(ctx, stage, until, func() [][]int {
		standings := rank(stage)
		if wanted := standings.wanted(precision); s.Clock.Now() < patience && anyRound(wanted) {
			return wanted
		}
		if precision > tolerance && standings.regret() < 3*tolerance { // a finer stage follows
			return nil
		}
		return standings.threats()
	})
	if errors.Is(err, errOutOfTime) {
		return nil
	}
	return err
}

// closer returns values from the nearest clear loser below the contenders to the
// nearest above them.
func (s *sampler) closer(coarse standings) []result.Value {
	contends := func(loss stats.Interval) bool { return loss.Low() <= tolerance }
	lo, hi := slices.IndexFunc(coarse.losses, contends), len(coarse.losses)-1
	for !contends(coarse.losses[hi]) {
		hi--
	}
	ends := coarse.Values[max(lo-1, 0):min(hi+2, len(coarse.Values))]
	inRange := func(v result.Value) result.Value { return min(max(v, s.Knob.Min), s.Knob.Max) }
	values := Grid(inRange(ends[0]), inRange(ends[len(ends)-1]), fineValues)
	for _, v := range []result.Value{ends[0], coarse.Values[coarse.leader], ends[len(ends)-1]} {
		values = insert(values, v)
	}
	if slices.Contains(ends, s.Knob.Default) {
		values = insert(values, s.Knob.Default)
	}
	return values
}
