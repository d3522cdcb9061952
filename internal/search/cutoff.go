package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/samples"
	"github.com/crossover/crossover/internal/stats"
)

// The stages of a Cutoff experiment.
const (
	stageCoarse  = "coarse"  // values across the whole range
	stageFine    = "fine"    // values in and beside the band of the stage before
	stageConfirm = "confirm" // the default against the winner, on new samples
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
	return s.confirm(ctx, Cutoff(s.Experiment).Best, cases)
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

// confirm races the winner against the default. The winner was picked for
// looking good, so only new samples can say by how much it is.
func (s *sampler) confirm(ctx context.Context, winner result.Value, cases []samples.Case) error {
	if winner == s.Knob.Default {
		return nil
	}
	stage := s.stage(stageConfirm, []result.Value{s.Knob.Default, winner}, cases)
	patience := s.patience(s.Deadline)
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

// Cutoff computes the result of a Cutoff experiment.
func Cutoff(e *samples.Experiment) result.Cutoff {
	r, _ := cutoffAndRegret(e)
	return r
}

// cutoffAndRegret also returns the most that the tuned value may lose to another.
func cutoffAndRegret(e *samples.Experiment) (result.Cutoff, float64) {
	def := e.Knob.Default
	r := result.Cutoff{
		Experiment: describe(e), ValueUnit: cmp.Or(e.Knob.Unit, e.Unit), Default: def, Tuned: def, Best: def, Band: [2]result.Value{def, def},
		Gain: Ratio(stats.Interval{}), Costs: []result.Cost{},
	}
	var last standings
	gain := stats.Trimmed(nil).Interval(alpha)
	for _, stage := range e.Stages {
		switch {
		case stage.Name == stageConfirm && len(stage.Values) == 2:
			gain = newLedger(stage).loss(0, 1).Interval(alpha)
		case len(stage.Rounds) >= 2*len(stage.Cases) || last.ledger == nil:
			last = rank(stage)
			r.Costs = mergeCosts(r.Costs, last)
		}
	}
	if last.ledger == nil {
		return r, math.Inf(1)
	}
	regret := last.regret()
	if len(last.Rounds) == 0 {
		if regret == 0 && e.End != nil && len(r.Skipped) == 0 {
			r.Status = result.NoEffect
		}
		return r, regret
	}
	lo, hi := last.around(func(arm int) bool { return last.losses[arm].Estimate <= tolerance })
	r.Best, r.Band = best(last, def), [2]result.Value{last.Values[lo], last.Values[hi]}
	if r.Best != def && gain.Low() > 0 && gain.Estimate > leastGain {
		r.Tuned, r.Gain = r.Best, Ratio(gain)
	}
	// A default that is kept must be known to lose little, by either stage.
	if kept := gain.High(); r.Tuned != r.Best {
		if arm := slices.Index(last.Values, def); arm >= 0 {
			kept = min(kept, last.losses[arm].High())
		}
		regret = max(regret, kept-tolerance)
	}
	if e.Crowded {
		r.Status = result.Crowded
	} else if regret <= tolerance {
		r.Status = status(last, e.Knob)
	}
	return r, regret
}

// best returns the leader's value. Of several that the sizes cannot tell apart
// it takes the default, else Never, else the middle one.
func best(s standings, def result.Value) result.Value {
	lo, hi := s.around(func(arm int) bool { return s.alike(arm, s.leader) })
	tied := s.Values[lo : hi+1]
	for _, v := range []result.Value{def, result.Never} {
		if slices.Contains(tied, v) {
			return v
		}
	}
	return tied[len(tied)/2]
}

func status(s standings, knob *samples.Knob) result.Status {
	contends := func(arm int) bool { return arm >= 0 && s.losses[arm].Low() <= 0 && s.losses[arm].Estimate <= tolerance }
	top, largest := len(s.Values)-1, result.Value(s.Cases[len(s.Cases)-1].Size)
	bottomContends, topContends := contends(slices.Index(s.Values, knob.Min)), contends(slices.Index(s.Values, knob.Max))
	switch {
	case knob.Switch && s.Values[top] > largest && contends(top):
		return result.NoCrossover // leaving the algorithm off is as good as anything
	case knob.Switch && bottomContends && s.alike(0, s.leader):
		return result.FromSmallest
	case bottomContends != topContends, // if both do, the knob makes no difference
		!bottomContends && (s.Values[s.leader] < knob.Min || s.Values[s.leader] > knob.Max):
		return result.AtEdge
	}
	return result.Found
}

// mergeCosts returns the costs of a stage, and beside them those of an earlier
// stage that lie outside its range, rescaled by a value that both have.
func mergeCosts(earlier []result.Cost, s standings) []result.Cost {
	var costs []result.Cost
	scale := 1.0
	for arm, value := range s.Values {
		costs = append(costs, result.Cost{Value: value, Ratio: Ratio(s.losses[arm])})
		if slices.Contains(earlier, result.Cost{Value: value, Ratio: Ratio(stats.Interval{})}) {
			scale = costs[arm].Ratio.Estimate
		}
	}
	var below []result.Cost
	for _, c := range earlier {
		c.Ratio = result.Ratio{Estimate: scale * c.Ratio.Estimate, Low: scale * c.Ratio.Low, High: scale * c.Ratio.High}
		if c.Value < s.Values[0] {
			below = append(below, c)
		} else if c.Value > s.Values[len(s.Values)-1] {
			costs = append(costs, c)
		}
	}
	return append(below, costs...)
}
