package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
)

// Grid returns up to n integers from lo to hi in ascending order, evenly spaced on a
// logarithmic scale. If the range holds no more than n, it returns them all.
func Grid[I ~int](lo, hi I, n int) []I {
	// Shifting a range that starts below 1 gives it logarithms.
	shift := max(1-float64(lo), 0)
	grid := []I{lo}
	for last := lo; last < hi && len(grid) < n; {
		from, to := float64(last)+shift, float64(hi)+shift
		next := math.Round(from*math.Pow(to/from, 1/float64(n-len(grid)))) - shift
		if next >= float64(hi) {
			last = hi
		} else {
			last = max(I(next), last+1)
		}
		grid = append(grid, last)
	}
	return grid
}

// grid returns about n of the values that a knob may take from lo to hi.
func (s *Search) grid(lo, hi result.Value, n int) (values []result.Value) {
	if s.Grid == nil {
		return Grid(lo, hi, n)
	}
	for _, value := range s.Grid(int(lo), int(hi), n) {
		values = append(values, result.Value(value))
	}
	return values
}

// Farthest bounds a search that has no upper end. It fits an int of 32 bits with room to spare.
const Farthest = 1 << 30

// times returns x·factor, but no more than Farthest.
func times[I ~int](x I, factor float64) I { return I(min(float64(x)*factor, Farthest)) }

// nextSize returns the size after this one on a climb. Half as much again is a step that a
// trend can predict, and it avoids the powers of two, on which many algorithms are not typical.
func nextSize(size int) int { return size + (size+1)/2 }

// CasesOn returns a case for each of the plan's inputs on each size that the inputs take.
func (p Plan) CasesOn(sizes []int) []samples.Case {
	var inputs []string
	for _, c := range p.Cases {
		if !slices.Contains(inputs, c.Input) {
			inputs = append(inputs, c.Input)
		}
	}
	var legal []int
	for _, size := range sizes {
		legal = insert(legal, max(size, p.AnySizeFrom))
	}
	var cases []samples.Case
	for _, size := range legal {
		for _, input := range inputs {
			cases = append(cases, samples.Case{Size: size, Input: input})
		}
	}
	return cases
}

// allCases returns the plan's cases. With no upper end they climb, until a survey stops them.
func (p Plan) allCases() []samples.Case {
	if !p.Unbounded {
		return p.Cases
	}
	var sizes []int
	for size := p.AnySizeFrom; size <= Farthest; size = nextSize(size) {
		sizes = append(sizes, size)
	}
	return p.CasesOn(sizes)
}

// insert adds x to a sorted set.
func insert[E cmp.Ordered](set []E, x E) []E {
	i, found := slices.BinarySearch(set, x)
	if found {
		return set
	}
	return slices.Insert(set, i, x)
}

func lastOf[E any](s []E) E { return s[len(s)-1] }
