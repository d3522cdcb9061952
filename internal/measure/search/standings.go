package search

import (
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A ledger compares the arms of a stage.
type ledger struct {
	*samples.Stage
	rounds [][]samples.Round // by case
	pairs  map[[3]int]stats.Summary
}

func newLedger(stage *samples.Stage) *ledger {
	l := &ledger{stage, make([][]samples.Round, len(stage.Cases)), map[[3]int]stats.Summary{}}
	for _, r := range stage.Rounds {
		l.rounds[r.Case] = append(l.rounds[r.Case], r)
	}
	return l
}

// lossOn returns the log of a's time over b's on case c, from the rounds that
// have both.
func (l *ledger) lossOn(c, a, b int) stats.Summary {
	a, b = l.Timed(c, a), l.Timed(c, b)
	summary, known := l.pairs[[3]int{c, a, b}]
	if known || a == b {
		return summary
	}
	var logs []float64
	for _, r := range l.rounds[c] {
		ta, hasA := r.Time(a)
		tb, hasB := r.Time(b)
		if hasA && hasB {
			logs = append(logs, math.Log(ta/tb))
		}
	}
	summary = stats.Trimmed(logs)
	l.pairs[[3]int{c, a, b}] = summary
	return summary
}

// loss returns the log of a's cost over b's.
func (l *ledger) loss(a, b int) stats.Summary {
	cases := make([]stats.Summary, len(l.Cases))
	for c := range cases {
		cases[c] = l.lossOn(c, a, b)
	}
	return stats.Average(cases)
}

// alike reports whether a and b do the same work on every case.
func (l *ledger) alike(a, b int) bool {
	for c := range l.Cases {
		if l.Timed(c, a) != l.Timed(c, b) {
			return false
		}
	}
	return true
}

// standings ranks the arms of a stage against the one of least cost.
type standings struct {
	*ledger
	leader int
	losses []stats.Interval // by arm; all hold at once
}

func rank(stage *samples.Stage) standings {
	s := standings{ledger: newLedger(stage)}
	rivals := 0
	for arm := 1; arm < len(stage.Values); arm++ {
		if !s.alike(arm-1, arm) {
			rivals++
		}
	}
	// Arms that were dropped early share few rounds with the rest, so start
	// from the arm with most rounds, and move while another beats it. Noise can
	// make that go in a circle.
	s.losses = make([]stats.Interval, len(stage.Values))
	for next, led := s.mostTimed(), map[int]bool{}; !led[next]; {
		s.leader, led[next] = next, true
		for arm := range s.losses {
			s.losses[arm] = s.loss(arm, s.leader).Interval(alpha / float64(max(rivals, 1)))
		}
		for arm, loss := range s.losses {
			if loss.Estimate < s.losses[next].Estimate {
				next = arm
			}
		}
	}
	return s
}

func (l *ledger) mostTimed() int {
	counts := make([]int, len(l.Values))
	for c, rounds := range l.rounds {
		timed := make([]int, len(l.Values))
		for _, r := range rounds {
			for _, arm := range r.Arms {
				timed[arm]++
			}
		}
		for arm := range counts {
			counts[arm] += timed[l.Timed(c, arm)]
		}
	}
	return slices.Index(counts, slices.Max(counts))
}

// wanted returns the arms to time next on each case: the leader, and each rival
// that may lie in the band and is not yet known to that precision.
func (s standings) wanted(precision float64) [][]int {
	return s.arms(func(arm int) bool { return s.losses[arm].Low() <= tolerance && s.losses[arm].Radius > precision })
}

// threats is wanted for the rivals that keep the race from being settled.
func (s standings) threats() [][]int {
	return s.arms(func(arm int) bool { return s.threat(arm) > tolerance })
}

func (s standings) arms(open func(arm int) bool) [][]int {
	arms := make([][]int, len(s.Cases))
	for arm := range s.losses {
		if arm == s.leader || open(arm) {
			for c := range arms {
				arms[c] = insert(arms[c], s.Timed(c, arm))
			}
		}
	}
	return arms
}

// threat returns the most by which an arm may be better than the leader. For a wrong
// leader to pass, the bound of the true best must miss, and on this side, so the risk
// is not divided among the arms.
func (s standings) threat(arm int) float64 { return -s.loss(arm, s.leader).Interval(2 * alpha).Low() }

// regret returns the most that the leader may lose to another value.
func (s standings) regret() (most float64) {
	for arm := range s.losses {
		most = max(most, s.threat(arm))
	}
	return most
}

// around returns the ends of the run of arms next to the leader that are in.
func (s standings) around(in func(arm int) bool) (lo, hi int) {
	lo, hi = s.leader, s.leader
	for lo > 0 && in(lo-1) {
		lo--
	}
	for hi < len(s.Values)-1 && in(hi+1) {
		hi++
	}
	return lo, hi
}

// A Standing is the state of a race that the caller times itself.
type Standing struct {
	Wanted     [][]int // the arms to time next on each case; the race is over at one
	Leader     result.Value
	Contenders [2]result.Value // the least and the greatest that may be within 1% of it
	Flat       bool            // no value is confidently 1% from another
	Costs      []result.Cost
}

// Stand ranks the values of a stage, which are in ascending order.
func Stand(stage *samples.Stage) Standing {
	s := rank(stage)
	contenders := slices.DeleteFunc(slices.Clone(s.Values), func(v result.Value) bool {
		return s.losses[slices.Index(s.Values, v)].Low() > tolerance
	})
	return Standing{
		Wanted: s.wanted(precision), Leader: s.Values[s.leader], Costs: mergeCosts(nil, s),
		Contenders: [2]result.Value{contenders[0], contenders[len(contenders)-1]}, Flat: len(contenders) == len(s.Values),
	}
}
