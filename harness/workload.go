package harness

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/crossover/crossover/harness/result"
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
	//
	// If Max is left out, or is [result.Never], there is no upper end. A crossover or a
	// switch is then sought from Min upward, and timed round where it is found. Any other
	// question takes sizes as far as the budget and the memory allow.
	Min, Max int

	// Sizes, if set, are the sizes to time. Min and Max may then be left out.
	Sizes []int

	// Input makes an input, using no randomness but rng. Each call of under a millisecond gets a
	// new one, outside the timed slice.
	Input func(rng *rand.Rand, size int) In

	// Refill, if set, turns a used input into a fresh one, in the place of making another. It
	// is needed if a call changes its input. It saves time where an input is slow to make: for
	// a search, it need only draw a new key.
	Refill func(rng *rand.Rand, in In)

	// Check, if set, is the oracle. It gets an untouched copy of the input, and
	// a candidate's answer. No candidate is timed on a size before it passes.
	Check func(in In, out Out) error

	// Bytes, if set, returns the memory that a call works on. Plots then mark where
	// that outgrows each cache, and sizes with no upper end stop short of the memory there is.
	Bytes func(size int) float64

	// Concurrent says that the candidates may be called at the same time, each on an input of its own, and that they
	// neither wait nor start goroutines. On Linux, calls of several milliseconds then share one core and are timed
	// by processor time. They meet the same neighbours that way, and need far fewer rounds.
	Concurrent bool
}

// cacheLimits returns the size at which an input outgrows each cache.
func (w Workload[In, Out]) cacheLimits() map[string]int {
	if w.Bytes == nil {
		return nil
	}
	const beyondAnyCache = 1 << 30
	host := profile.Host()
	limits := map[string]int{}
	for name, bytes := range map[string]int{"L1": host.L1, "L2": host.L2, "L3": host.L3} {
		if bytes > 0 {
			limits[name] = sort.Search(beyondAnyCache, func(size int) bool { return w.Bytes(size) > float64(bytes) })
		}
	}
	return limits
}

func (w Workload[In, Out]) unbounded() bool {
	return len(w.Sizes) == 0 && w.Min >= 1 && (w.Max == 0 || w.Max == result.Never)
}

func (w Workload[In, Out]) sizes() ([]int, error) {
	switch {
	case w.Input == nil:
		return nil, errors.New("the workload has no Input")
	case len(w.Sizes) > 0 && slices.Min(w.Sizes) < 0:
		return nil, fmt.Errorf("the workload has the negative size %d", slices.Min(w.Sizes))
	case len(w.Sizes) > 0:
		return slices.Compact(slices.Sorted(slices.Values(w.Sizes))), nil
	case w.Min < 1 || w.Max < w.Min && !w.unbounded():
		return nil, fmt.Errorf("the workload needs Sizes, or 1 ≤ Min ≤ Max; it has Min %d and Max %d", w.Min, w.Max)
	case w.unbounded():
		return Spread(w.Min, result.Never, search.SizesInRange), nil
	}
	return Spread(w.Min, w.Max, search.SizesInRange), nil
}

// Spread returns n sizes from lo to hi, evenly spaced on a logarithmic scale, or all of them
// if there are no more than n.
func Spread(lo, hi, n int) []int { return search.Grid(lo, hi, n) }

// planOf returns the cases of some workloads, and which other sizes they all take.
func planOf[In, Out any](workloads []Workload[In, Out]) (search.Plan, error) {
	plan := search.Plan{Unbounded: true}
	takesAnySize := true
	for i, w := range workloads {
		sizes, err := w.sizes()
		if err != nil {
			return plan, err
		}
		if slices.ContainsFunc(workloads[:i], func(o Workload[In, Out]) bool { return o.Name == w.Name }) {
			return plan, fmt.Errorf("two workloads are named %q", w.Name)
		}
		for _, size := range sizes {
			plan.Cases = append(plan.Cases, samples.Case{Size: size, Input: w.Name})
		}
		plan.Unbounded = plan.Unbounded && w.unbounded()
		plan.MayNotFit = plan.MayNotFit || w.unbounded()
		plan.AnySizeFrom = max(plan.AnySizeFrom, w.Min)
		takesAnySize = takesAnySize && w.Min >= 1
	}
	if !takesAnySize {
		plan.AnySizeFrom = 0
	}
	slices.SortStableFunc(plan.Cases, func(a, b samples.Case) int { return cmp.Compare(a.Size, b.Size) })
	return plan, nil
}
