package race

import (
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// Best is the rule for many arms, whose values are in ascending order. It ends when the
// leader is settled. An arm gets no more rounds once it cannot change that.
type Best struct {
	Margin

	// Precision, if positive, also goes on with the contenders until their losses have
	// that radius. That sharpens the band.
	Precision float64
}

// Next times the leader against the arms that are still of interest.
func (b Best) Next(stage *samples.Stage) []Request {
	ranking := Rank(stage, b.Margin)
	arms := ranking.Unresolved(ranking.Leader, b.Tolerance)
	if b.Precision > 0 {
		arms = append(arms, ranking.Vague(b.Precision)...)
	}
	return Pass(stage, append(arms, ranking.Leader)...)
}

// A Ranking sets each arm of a stage against the leader.
type Ranking struct {
	*Pairs
	Leader int              // the arm of least cost in the estimate
	Losses []stats.Interval // of each arm to the leader; all hold at once
	margin Margin           // for one of those comparisons
}

// Rank ranks the arms of a stage.
func Rank(stage *samples.Stage, margin Margin) Ranking {
	r := Ranking{Pairs: NewPairs(stage), Losses: make([]stats.Interval, len(stage.Values))}

	// The leader is picked from the same rounds that then judge it, so any of the other
	// arms could have been picked wrongly, and the risk is divided among them all.
	r.margin = margin.Among(r.Rivals())

	// Arms that were dropped early share few rounds with the rest. So start from the arm
	// with most rounds, and move while another beats it. Noise can make that go in a circle.
	hasLed := map[int]bool{}
	for next := r.mostTimed(); !hasLed[next]; {
		r.Leader = next
		hasLed[next] = true
		for arm := range r.Losses {
			r.Losses[arm] = r.margin.Interval(r.Loss(arm, r.Leader))
		}
		for arm, loss := range r.Losses {
			if loss.Estimate < r.Losses[next].Estimate {
				next = arm
			}
		}
	}
	return r
}

// Rivals returns how many arms there are beside any one, counting those that are alike once.
func (p *Pairs) Rivals() int {
	rivals := 0
	for arm := 1; arm < len(p.Values); arm++ {
		if !p.Alike(arm-1, arm) {
			rivals++
		}
	}
	return rivals
}

func (p *Pairs) mostTimed() int {
	counts := make([]int, len(p.Values))
	for c, rounds := range p.byCase {
		timed := make([]int, len(p.Values))
		for _, r := range rounds {
			for _, arm := range r.Arms {
				timed[arm]++
			}
		}
		for arm := range counts {
			counts[arm] += timed[p.Timed(c, arm)]
		}
	}
	return slices.Index(counts, slices.Max(counts))
}

// mostLoss returns the most that an arm may lose to a rival. Only one end of the interval
// matters, so that end takes the risk of both.
func (r Ranking) mostLoss(arm, rival int) float64 {
	oneSided := r.margin
	oneSided.Risk *= 2
	return oneSided.Interval(r.Loss(arm, rival)).High()
}

// Regret returns the most that an arm may lose to any other.
func (r Ranking) Regret(arm int) float64 {
	regret := 0.0
	for rival := range r.Values {
		regret = max(regret, r.mostLoss(arm, rival))
	}
	return regret
}

// Unresolved returns the rivals to which an arm may still lose more than that. The arm is
// settled when there are none.
func (r Ranking) Unresolved(arm int, loss float64) []int {
	return r.arms(func(rival int) bool { return r.mostLoss(arm, rival) > loss })
}

// Contends reports whether an arm may lie within the tolerance of the leader.
func (r Ranking) Contends(arm int) bool { return r.Losses[arm].Low() <= r.margin.Tolerance }

// Contenders returns the arms that contend, in order. The leader is one.
func (r Ranking) Contenders() []int { return r.arms(r.Contends) }

// Vague returns the contenders whose loss is not yet known to that radius.
func (r Ranking) Vague(radius float64) []int {
	return r.arms(func(arm int) bool { return r.Contends(arm) && r.Losses[arm].Radius > radius })
}

// InBand reports whether an arm lies within the tolerance of the leader, in the estimate.
func (r Ranking) InBand(arm int) bool { return r.Losses[arm].Estimate <= r.margin.Tolerance }

// Band returns the least and the greatest value that lie within the tolerance of the leader.
func (r Ranking) Band() [2]result.Value {
	arms := r.arms(r.InBand)
	return [2]result.Value{r.Values[arms[0]], r.Values[arms[len(arms)-1]]}
}

// Costs returns the cost of each value over that of the leader.
func (r Ranking) Costs() []result.Cost {
	costs := make([]result.Cost, len(r.Values))
	for arm, value := range r.Values {
		costs[arm] = result.Cost{Value: value, Ratio: r.Losses[arm].Ratio()}
	}
	return costs
}

func (r Ranking) arms(keep func(arm int) bool) []int {
	var arms []int
	for arm := range r.Values {
		if keep(arm) {
			arms = append(arms, arm)
		}
	}
	return arms
}
