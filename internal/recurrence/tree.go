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

// The limits of a tree that is worth listing.
const (
	mostLevels = 200
	mostSizes  = 10000 // different ones in a level
	mostWork   = 1e300 // in a level; the total of all levels then cannot overflow
)

// Tree returns the recursion on size n. A problem of size 1 or less is a leaf and costs 1.
// Any other costs the leading term, with logarithms to base 2.
func (r Recurrence) Tree(n float64) Tree {
	var tree Tree
	problems := map[float64]float64{n: 1} // how many there are of each size
	for len(problems) > 0 {
		if len(problems) > mostSizes || len(tree.Levels) == mostLevels {
			return tree
		}
		level, subproblems := r.expand(problems)
		if !(level.Count+level.Work < mostWork) { // or is NaN
			return tree
		}
		tree.Levels = append(tree.Levels, level)
		problems = subproblems
	}
	tree.Complete = true
	return tree
}

// expand sums up the problems of one level, and returns those of the next.
func (r Recurrence) expand(problems map[float64]float64) (Level, map[float64]float64) {
	sizes := slices.Sorted(maps.Keys(problems))
	level := Level{Smallest: sizes[0], Largest: sizes[len(sizes)-1]}
	subproblems := map[float64]float64{}
	for _, size := range sizes {
		count := problems[size]
		level.Count += count
		if size <= 1 {
			level.Work += count
			continue
		}
		level.Work += count * r.Cost.at(size)
		for _, c := range r.Calls {
			subproblems[c.sizeAt(size)] += count * c.Count
		}
	}
	return level, subproblems
}

// at returns the value of the term. A logarithm counts as at least 1.
func (t Term) at(n float64) float64 {
	return t.Factor * math.Pow(n, t.Power) * math.Pow(max(math.Log2(n), 1), t.Logs)
}

// sizeAt returns the size of the subproblems of a problem of size n. An offset beside a
// fraction changes no bound, and is left out.
func (c Call) sizeAt(n float64) float64 {
	if c.subtracts() {
		return max(n-c.Less, 0)
	}
	// Keep 36 of the 53 bits, so that a size reached by two paths is one size in spite of
	// their different rounding errors.
	const precision = 1 << 36
	mantissa, exponent := math.Frexp(n * c.Fraction)
	return math.Ldexp(math.Round(mantissa*precision)/precision, exponent)
}
