package race

import (
	"math"

	"github.com/crossover/crossover/internal/measure/stats"
)

// An Outcome says how one arm stands against another.
type Outcome int

// The outcomes.
const (
	Open   Outcome = iota // more rounds are needed
	Better                // surely less cost, and by more than the tolerance in the estimate
	Worse                 // likewise more
	Same                  // surely within the tolerance, either way
)

func (o Outcome) String() string { return [...]string{"open", "better", "worse", "same"}[o] }

// Decisive reports whether one of the two arms has won.
func (o Outcome) Decisive() bool { return o == Better || o == Worse }

// A Margin is the standard of proof.
type Margin struct {
	Risk      float64 // the chance that an interval ever misses
	Tolerance float64 // a loss that is too small to matter
	MinRounds int     // on each case, before anything is sure
}

// Among returns the margin for each of n comparisons that must all hold at once.
func (m Margin) Among(n int) Margin {
	m.Risk /= float64(max(n, 1))
	return m
}

// Interval returns the interval of a loss. It is unbounded until there are enough rounds.
func (m Margin) Interval(loss stats.Summary) stats.Interval {
	if !loss.HasAtLeast(m.MinRounds) {
		return stats.Interval{Estimate: loss.Mean, Radius: math.Inf(1)}
	}
	return loss.Interval(m.Risk)
}

// Judge returns how an arm stands, given its loss to another.
func (m Margin) Judge(loss stats.Summary) Outcome {
	interval := m.Interval(loss)
	return m.JudgeBounds(interval.Estimate, interval.Low(), interval.High())
}

// rounding keeps floating-point error from carrying an exact 2% past a tolerance of 2%.
const rounding = 1e-12

// JudgeBounds is Judge for a loss whose interval is known already.
func (m Margin) JudgeBounds(estimate, low, high float64) Outcome {
	tolerance := m.Tolerance + rounding
	switch {
	case high < 0 && estimate < -tolerance:
		return Better
	case low > 0 && estimate > tolerance:
		return Worse
	case low >= -tolerance && high <= tolerance:
		return Same
	}
	return Open
}

// IsBeyond reports whether all of an interval lies outside the tolerance.
func (m Margin) IsBeyond(loss stats.Interval) bool {
	return math.Abs(loss.Estimate)-loss.Radius > m.Tolerance+rounding
}
