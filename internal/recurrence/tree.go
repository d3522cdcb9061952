package recurrence

import (
	"maps"
	"math"
	"slices"
)

// A Level is one depth of the recursion tree.
type Level struct {
	Count    float64 `json:"count"`
	Smallest float64 `json:"smallest"`
	Largest  float64 `json:"largest"`
	Work     float64 `json:"work"`
}

// A Tree is the levels of a recursion from the root down.
type Tree struct {
	Levels   []Level `json:"levels"`
	Complete bool    `json:"complete"` // false if it is too deep or too wide to list
}

// Tree returns the recursion on size n. A problem of size 1 or less is a leaf and
// costs 1; any other costs the leading term, with logarithms to base 2.
func (r Recurrence) Tree(n float64) (t Tree) {
	const deepest, widest = 200, 10000
	counts := map[float64]float64{n: 1}
	for len(counts) > 0 && len(counts) <= widest && len(t.Levels) < deepest {
		sizes, below := slices.Sorted(maps.Keys(counts)), map[float64]float64{}
		level := Level{Smallest: sizes[0], Largest: sizes[len(sizes)-1]}
		for _, size := range sizes {
			count, work := counts[size], 1.0
			if size > 1 {
				work = r.Cost.Factor * math.Pow(size, r.Cost.Power) * math.Pow(max(math.Log2(size), 1), r.Cost.Logs)
				for _, c := range r.Calls {
					below[c.size(size)] += count * c.Count
				}
			}
			level.Count, level.Work = level.Count+count, level.Work+count*work
		}
		if !(level.Count+level.Work < 1e300) {
			return t
		}
		t.Levels, counts = append(t.Levels, level), below
	}
	t.Complete = len(counts) == 0
	return t
}

// size returns that of a subproblem, rounded so that equal sizes reached by different
// paths are one. An offset beside a fraction changes no bound, and is left out.
func (c Call) size(n float64) float64 {
	if c.Fraction == 1 {
		return max(n-c.Less, 0)
	}
	fraction, exponent := math.Frexp(n * c.Fraction)
	return math.Ldexp(math.Round(fraction*0x1p36)/0x1p36, exponent)
}
