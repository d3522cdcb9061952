package driver

import "github.com/crossover/crossover/internal/measure/stats"

// A turn is one timing of an arm.
type turn struct {
	arm int
	log float64 // of the time of an op
}

// withoutDrift returns the typical log of each arm, from turns in the order that they were taken.
//
// A neighbor on the core changes the speed by half, and does so within a millisecond. So a turn is compared only
// with those just beside it. Each arm's estimate is corrected until its turns are, on the whole, no slower than
// theirs once both have had their arms' estimates taken off.
func withoutDrift(turns []turn, arms int) []float64 {
	const reach, sweeps, damping = 2, 20, 0.6
	own := make([][]float64, arms)
	for _, t := range turns {
		own[t.arm] = append(own[t.arm], t.log)
	}
	estimates := make([]float64, arms)
	for arm := range estimates {
		estimates[arm] = stats.Median(own[arm])
	}
	rest := func(t turn) float64 { return t.log - estimates[t.arm] }
	for range sweeps {
		excess := make([][]float64, arms)
		for i, t := range turns {
			for _, other := range turns[max(i-reach, 0):min(i+reach+1, len(turns))] {
				if other.arm != t.arm {
					excess[t.arm] = append(excess[t.arm], rest(t)-rest(other))
				}
			}
		}
		for arm := range estimates {
			estimates[arm] += damping * stats.Trimmed(excess[arm]).Mean
		}
	}
	return estimates
}
