// Package suite turns the thresholds of package kernels into experiments for package harness.
// Take some of [Knobs], change their sizes or inputs if need be, and pass their [Experiments] to
// [harness.Run].
//
// Each threshold is a row of the table in [Knobs]. The row names a kernel, which is a public
// function with its inputs and its oracle; the two algorithms that the threshold chooses
// between; and the thresholds that must be tuned first or be off meanwhile. From a row come a
// cutoff, a crossover for each pair of algorithms, the growth of an algorithm, and a comparison
// of the kernel under the defaults and under the tuned thresholds.
//
// No row says where its answer lies. A run finds that, and then chooses sizes round it.
package suite

import (
	"fmt"
	"slices"

	"github.com/crossover/crossover/harness"
)

// The claims on the budget of each kind of experiment, for a threshold whose calls are cheap.
// The cutoffs get most, since only they change the profile.
const (
	cutoffWeight     = 3
	crossoverWeight  = 0.5
	comparisonWeight = 0.5
	growthWeight     = 0.5
)

// comparisonPrecision is enough to show that a kernel has gained or lost what matters.
const comparisonPrecision = 0.02

// Experiments returns all that a run does for these knobs: it tunes each, finds where its
// algorithm overtakes its rivals, and compares each kernel under the defaults and under the
// tuned thresholds.
func Experiments(knobs []Knob) ([]harness.Experiment, error) {
	var all []harness.Experiment
	for _, k := range knobs {
		if err := k.check(); err != nil {
			return nil, fmt.Errorf("suite: %w", err)
		}
		cutoff := k.scheduled(k.kernel.cutoff(k, defaultOf(k.Name)), cutoffWeight)
		cutoff.Reserve = k.reserve
		all = append(all, cutoff)
		for _, spec := range growthSpecs {
			if spec.knob == k.Name {
				growth := k.kernel.growth(k, spec)
				growth.Weight = growthWeight * max(spec.cost, 1)
				all = append(all, growth)
			}
		}
		for _, p := range k.pairs {
			all = append(all, k.crossover(p))
		}
	}
	return append(all, Benchmarks(knobs)...), nil
}

func (k Knob) check() error {
	if k.kernel == nil {
		return fmt.Errorf("the knob %q does not come from Knobs", k.Name)
	}
	for _, input := range k.Inputs {
		if !slices.Contains(k.AllInputs(), input) {
			return fmt.Errorf("%s has no input %q; it has %q", k.Name, input, k.AllInputs())
		}
	}
	return nil
}

func (k Knob) crossover(p pair) harness.Experiment {
	e := k.scheduled(k.kernel.crossover(k, p), crossoverWeight)
	e.After = append(e.After, k.Name)
	e.AllLevels = k.allLevels
	e.Reserve = k.reserve / 2 // it has two arms, and may start from the cutoff's rounds
	if p.baseline != nil {
		e.Weight = crossoverWeight
	} else if !k.allLevels {
		e.TimingsFrom = k.Name
	}
	return e
}

// Benchmarks returns, for the kernel of each knob, a comparison of the defaults as A with the
// run's thresholds as B.
func Benchmarks(knobs []Knob) (all []harness.Experiment) {
	for i, k := range knobs {
		if slices.ContainsFunc(knobs[:i], k.sharesKernel) {
			continue
		}
		comparison := k.kernel.comparison(k)
		comparison.Weight = comparisonWeight
		comparison.Precision = comparisonPrecision
		for _, other := range k.influences() {
			comparison.After = append(comparison.After, other.Name)
			comparison.Threads = comparison.Threads || other.threads
		}
		all = append(all, comparison)
	}
	return all
}

func (k Knob) sharesKernel(other Knob) bool { return other.kernel.benchmark() == k.kernel.benchmark() }

// influences returns the knobs of k's kernel, and of the kernels that those build on, however indirectly.
func (k Knob) influences() []Knob {
	all := Knobs()
	used := []Knob{k}
	for i := 0; i < len(used); i++ {
		for _, own := range all {
			for _, base := range all {
				needed := used[i].sharesKernel(own) && slices.Contains(own.dependencies, base.Name)
				if needed && !slices.ContainsFunc(used, base.sharesKernel) {
					used = append(used, base)
				}
			}
		}
	}
	var influences []Knob
	for _, other := range all {
		if slices.ContainsFunc(used, other.sharesKernel) {
			influences = append(influences, other)
		}
	}
	return influences
}

// scheduled returns e with k's place in a run.
func (k Knob) scheduled(e harness.Experiment, weight float64) harness.Experiment {
	e.After = slices.Clone(k.dependencies)
	e.Threads = k.threads
	e.Weight = weight * max(k.cost, 1)
	return e
}
