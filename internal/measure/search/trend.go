package search

import (
	"math"
	"time"
)

// A trend is what something cost at ascending sizes. A call cannot be stopped, so a trend is
// what keeps a run within its budget.
type trend []cost

type cost struct{ size, ns float64 }

func (t *trend) add(size int, ns float64) {
	*t = append(*t, cost{float64(max(size, 1)), max(ns, 1)})
}

// largest returns the last size, or 0.
func (t *trend) largest() int {
	if len(*t) == 0 {
		return 0
	}
	return int((*t)[len(*t)-1].size)
}

// recent returns the last two points. Of those the more hopeful is trusted, as the other may
// be a spike.
func (t *trend) recent() []cost { return (*t)[max(len(*t)-2, 0):] }

// Costs are taken to grow no more slowly than the size, and no faster than its cube.
const leastExponent, mostExponent = 1.0, 3.0

// at extrapolates to a larger size.
func (t *trend) at(size int) float64 {
	if len(*t) == 0 {
		return 0
	}
	guess := math.Inf(1)
	for _, from := range t.recent() {
		guess = min(guess, from.ns*math.Pow(float64(size)/from.size, t.exponent(from)))
	}
	return guess
}

// exponent returns the growth up to a point, from the nearest one of about half its size.
func (t *trend) exponent(to cost) float64 {
	const leastRatio = 1.9 // closer sizes would show only noise
	exponent := mostExponent
	for _, from := range *t {
		if from.size <= to.size/leastRatio {
			exponent = math.Log(to.ns/from.ns) / math.Log(to.size/from.size)
		}
	}
	return min(max(exponent, leastExponent), mostExponent)
}

// atLeast extrapolates with the slowest growth. It returns 0 until two costs have passed
// floor, below which they are mostly those of being cold.
func (t *trend) atLeast(size int, floor float64) float64 {
	recent := t.recent()
	if len(recent) < 2 {
		return 0
	}
	least := min(recent[0].ns, recent[1].ns)
	if least <= floor {
		return 0
	}
	return least * float64(size) / recent[1].size
}

// duration converts a guess, which may be beyond any Duration.
func duration(ns float64) time.Duration { return time.Duration(min(ns, math.MaxInt64/2)) }
