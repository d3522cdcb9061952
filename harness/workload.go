package harness

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/profile"
)

// A Workload is one kind of input, in many sizes.
type Workload[In, Out any] struct {
	Name string // tells it from the other workloads of an experiment
	Unit string // of sizes, such as "elements"

	// Input takes any size from Min to Max. The harness spreads its sizes over
	// that range, and adds more where it needs them.
	Min, Max int

	// Sizes, if set, are the sizes to time. Min and Max may then be left out.
	Sizes []int

	// Input makes an input, using no randomness but rng.
	Input func(rng *rand.Rand, size int) In

	// Refill, if set, turns a used input into a fresh one, outside the timed
	// slice. It is needed if a call changes its input.
	Refill func(rng *rand.Rand, in In)

	// Check, if set, is the oracle. It gets an untouched copy of the input, and
	// a candidate's answer. No candidate is timed on a size before it passes.
	Check func(in In, out Out) error

	// Bytes, if set, returns the memory that a call works on. Plots then mark where
	// that outgrows each cache.
	Bytes func(size int) float64
}

func (w Workload[In, Out]) leaves() map[string]int {
	if w.Bytes == nil {
		return nil
	}
	host, leaves := profile.Host(), map[string]int{}
	for name, bytes := range map[string]int{"L1": host.L1, "L2": host.L2, "L3": host.L3} {
		if bytes > 0 {
			leaves[name] = sort.Search(1<<30, func(size int) bool { return w.Bytes(size) > float64(bytes) })
		}
	}
	return leaves
}

// spreadSizes is enough for a halving algorithm to meet many different leaf
// sizes, whatever its cutoff.
const spreadSizes = 23

func (w Workload[In, Out]) sizes() ([]int, error) {
	switch {
	case w.Input == nil:
		return nil, errors.New("the workload has no Input")
	case len(w.Sizes) > 0 && slices.Min(w.Sizes) < 0:
		return nil, fmt.Errorf("the workload has the negative size %d", slices.Min(w.Sizes))
	case len(w.Sizes) > 0:
		return slices.Compact(slices.Sorted(slices.Values(w.Sizes))), nil
	case w.Min < 1 || w.Max < w.Min:
		return nil, fmt.Errorf("the workload needs Sizes, or 1 ≤ Min ≤ Max; it has Min %d and Max %d", w.Min, w.Max)
	}
	return Spread(w.Min, w.Max, spreadSizes), nil
}

// Spread returns n sizes from lo to hi, evenly spaced on a logarithmic scale, or
// all of them if there are no more than n.
func Spread(lo, hi, n int) []int { return search.Grid(lo, hi, n) }

// casesOf returns the cases in order of size, and the size from which every
// workload takes any, or 0.
func casesOf[In, Out any](workloads []Workload[In, Out]) (cases []samples.Case, anyFrom int, err error) {
	for i, w := range workloads {
		sizes, err := w.sizes()
		if err != nil {
			return nil, 0, err
		}
		if slices.ContainsFunc(workloads[:i], func(o Workload[In, Out]) bool { return o.Name == w.Name }) {
			return nil, 0, fmt.Errorf("two workloads are named %q", w.Name)
		}
		for _, size := range sizes {
			cases = append(cases, samples.Case{Size: size, Input: w.Name})
		}
		anyFrom = max(anyFrom, w.Min)
	}
	if slices.ContainsFunc(workloads, func(w Workload[In, Out]) bool { return w.Min < 1 }) {
		anyFrom = 0
	}
	slices.SortStableFunc(cases, func(a, b samples.Case) int { return cmp.Compare(a.Size, b.Size) })
	return cases, anyFrom, nil
}
