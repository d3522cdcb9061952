package search

import (
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
)

// Borrow returns the start of a Crossover on some cases, from the rounds that tuned
// a switch: A is the switch off, and B is the switch at the size. It returns nil if no
// round has both.
func Borrow(cutoff *samples.Experiment, cases []samples.Case) *samples.Experiment {
	if !cutoff.Timed() {
		return nil
	}
	from, stage := newLedger(cutoff.Stages[0]), &samples.Stage{Name: stageSweep, Values: pairValues}
	for c, cs := range from.Cases {
		if !slices.Contains(cases, cs) {
			continue
		}
		stage.Cases = append(stage.Cases, cs)
		off := slices.IndexFunc(from.Values, func(v result.Value) bool { return int(v) > cs.Size })
		if off < 1 {
			continue
		}
		for _, r := range from.rounds[c] {
			a, b := slices.Index(r.Arms, from.Timed(c, off)), slices.Index(r.Arms, from.Timed(c, off-1))
			if a < 0 || b < 0 || a == b {
				continue
			}
			first, second, arms := a, b, []int{0, 1}
			if b < a {
				first, second, arms = b, a, []int{1, 0}
			}
			stage.Rounds = append(stage.Rounds, samples.Round{
				Case: len(stage.Cases) - 1, Arms: arms, Calls: []int{r.Calls[first], r.Calls[second]}, Ns: []float64{r.Ns[first], r.Ns[second]},
			})
		}
	}
	if len(stage.Rounds) == 0 {
		return nil
	}
	return &samples.Experiment{Stages: []*samples.Stage{stage}}
}

// timesIn returns what a call of each value on each case took in an earlier attempt.
func timesIn(prior *samples.Experiment) map[slotKey]float64 {
	times := map[slotKey]float64{}
	if prior == nil {
		return times
	}
	for _, stage := range prior.Stages {
		for _, r := range stage.Rounds {
			for i, arm := range r.Arms {
				if key := (slotKey{stage.Values[arm], stage.Cases[r.Case]}); times[key] == 0 || r.Ns[i] < times[key] {
					times[key] = r.Ns[i]
				}
			}
		}
	}
	return times
}
