package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// Cutoff computes the result of a Cutoff experiment.
func Cutoff(e *samples.Experiment) result.Cutoff {
	r, _ := cutoffAndRegret(e)
	return r
}

// cutoffAndRegret also returns the most that the tuned value may lose to another.
func cutoffAndRegret(e *samples.Experiment) (result.Cutoff, float64) {
	def := e.Knob.Default
	r := result.Cutoff{
		Summary: summarize(e), ValueUnit: cmp.Or(e.Knob.Unit, e.Unit), Default: def, Tuned: def, Best: def, Band: [2]result.Value{def, def},
		Gain: Ratio(stats.Interval{}), Costs: []result.Cost{},
	}
	var last standings
	gain, withdrawn := stats.Trimmed(nil).Interval(alpha), false
	for _, stage := range e.Stages {
		switch {
		case stage.Name == stageConfirm && len(stage.Values) == 2:
			gain = newLedger(stage).loss(0, 1).Interval(alpha)
		case stage.Name == stageRecheck && len(stage.Values) == 2:
			if later := newLedger(stage).loss(0, 1).Interval(alpha); later.Estimate <= leastGain && later.High() < math.Inf(1) {
				gain, withdrawn = later, true
			}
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
	r.Best, r.Band = best(last, e.Knob), [2]result.Value{last.Values[lo], last.Values[hi]}
	if r.Best != def && gain.Low() > 0 && gain.Estimate > leastGain {
		r.Tuned, r.Gain = r.Best, Ratio(gain)
	}
	// A default that is kept must be known to lose little, by either stage.
	if kept := gain.High(); r.Tuned != r.Best && !withdrawn {
		if arm := slices.Index(last.Values, def); arm >= 0 {
			kept = min(kept, last.losses[arm].High())
		}
		regret = max(regret, kept-tolerance)
	}
	if idle := e.Knob.Threads && status(last, e.Knob) == result.NoCrossover; e.Crowded || idle {
		if r.Status = result.Crowded; r.Tuned > def {
			r.Tuned, r.Gain = def, Ratio(stats.Interval{})
		}
	} else if regret <= tolerance {
		r.Status = status(last, e.Knob)
	}
	return r, regret
}

// best returns the leader's value. Of several that the sizes cannot tell apart it takes
// the default, else Never. Else a switch takes the nearest to its default, so that it
// moves no further than the timings show it should. Another knob may be a limit, so it
// takes the least.
func best(s standings, knob *samples.Knob) result.Value {
	lo, hi := s.around(func(arm int) bool { return s.alike(arm, s.leader) })
	tied := s.Values[lo : hi+1]
	for _, v := range []result.Value{knob.Default, result.Never} {
		if slices.Contains(tied, v) {
			return v
		}
	}
	if knob.Switch && knob.Default > tied[0] {
		return tied[len(tied)-1]
	}
	return tied[0]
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
