package suite

import (
	"maps"
	"math"
	"slices"

	"github.com/crossover/crossover/harness"
)

// comparisonPrecision is enough to show that a kernel has gained or lost what matters.
const comparisonPrecision = 0.02

// Benchmarks returns, for the kernel of each knob, a comparison of the defaults as A with the
// run's thresholds as B.
func Benchmarks(knobs []Knob) (all []harness.Experiment) {
	for i, k := range knobs {
		if !slices.ContainsFunc(knobs[:i], k.sharesKernel) {
			all = append(all, k.benchmark())
		}
	}
	return all
}

// Audits is [Benchmarks] for every kernel that the knobs can affect, each as a joint audit; see
// [harness.Experiment]. Once a threshold that a kernel uses has moved, its sizes run from the least up.
func Audits(knobs []Knob) (all []harness.Experiment) {
	isSelected := func(k Knob) bool { return slices.ContainsFunc(knobs, func(s Knob) bool { return s.Name == k.Name }) }
	candidates := slices.Concat(knobs, slices.DeleteFunc(Knobs(), isSelected))
	for i, k := range candidates {
		influences := k.influences()
		if slices.ContainsFunc(candidates[:i], k.sharesKernel) || !slices.ContainsFunc(influences, isSelected) {
			continue
		}
		own := slices.DeleteFunc(slices.Clone(candidates), func(other Knob) bool { return !other.sharesKernel(k) })
		audit := k.benchmark()
		audit.Audit = true
		audit.AuditSizes = func(values harness.Values) []int {
			return auditSizes(own, influences, thresholdsMoved(values))
		}
		all = append(all, audit)
	}
	return all
}

func (k Knob) benchmark() harness.Experiment {
	comparison := k.kernel.comparison(k)
	comparison.Weight = comparisonWeight
	comparison.Precision = comparisonPrecision
	for _, other := range k.influences() {
		comparison.After = append(comparison.After, other.Name)
		comparison.Threads = comparison.Threads || other.threads
	}
	return comparison
}

// thresholdsMoved returns those of some values that differ from their defaults.
func thresholdsMoved(values harness.Values) harness.Values {
	moved := maps.Clone(values)
	maps.DeleteFunc(moved, func(name string, value int) bool { return value == defaultOf(name) })
	return moved
}

// auditSizes returns the sizes for the audit of a kernel with those knobs of its own. Sizes that the caller has listed
// take the place of the kernel's whole range.
func auditSizes(own, influences []Knob, moved harness.Values) []int {
	const step, near = 1.7, 0.2 // a size that is near a usual one is left out
	const mostSize = 1 << 24
	var sizes []int
	for _, k := range own {
		sizes = append(sizes, k.Sizes...)
	}
	if len(sizes) == 0 {
		usual, largest := own[0].kernel.sizes()
		sizes = slices.Clone(usual)
		hasMoved := func(k Knob) bool {
			_, found := moved[k.Name]
			return found
		}
		if slices.ContainsFunc(influences, hasMoved) {
			for size := 2.0; size <= float64(largest); size *= step {
				if !slices.ContainsFunc(usual, func(u int) bool { return math.Abs(math.Log(float64(u)/size)) < near }) {
					sizes = append(sizes, int(size))
				}
			}
		}
	}
	// Each switch that has moved needs a size that it decides. More than one would give it too much weight.
	for _, k := range own {
		value, found := moved[k.Name]
		lo, hi := max(min(value, defaultOf(k.Name)), 1), max(value, defaultOf(k.Name))
		isDecided := func(size int) bool { return size >= lo && size < hi }
		if found && k.FindsSizes() && lo < mostSize && !slices.ContainsFunc(sizes, isDecided) {
			sizes = append(sizes, int(min(math.Sqrt(float64(lo)*float64(hi)), step*float64(lo))))
		}
	}
	return sizes
}

func (k Knob) sharesKernel(other Knob) bool { return other.kernel.benchmark() == k.kernel.benchmark() }

// influences returns the knobs of k's kernel, and of the kernels that those build on, however indirectly.
func (k Knob) influences() []Knob {
	all := Knobs()
	used := []Knob{k}
	for i := 0; i < len(used); i++ {
		for _, own := range all {
			for _, base := range all {
				if used[i].sharesKernel(own) && own.buildsOn(base) && !slices.ContainsFunc(used, base.sharesKernel) {
					used = append(used, base)
				}
			}
		}
	}
	return slices.DeleteFunc(all, func(other Knob) bool { return !slices.ContainsFunc(used, other.sharesKernel) })
}

// buildsOn reports whether the calls of k's kernel may reach another threshold.
func (k Knob) buildsOn(other Knob) bool {
	_, isSetMeanwhile := k.meanwhile[other.Name]
	return isSetMeanwhile || slices.Contains(k.dependencies, other.Name) || slices.Contains(k.reaches, other.Name)
}
