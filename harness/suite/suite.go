// Package suite turns the thresholds of package kernels into experiments for package harness.
// Take some of [Knobs], change their sizes or inputs if need be, and pass their [Experiments] to
// [harness.Run].
//
// Each threshold is a row of the table in [Knobs]. The row names a kernel, which is a public
// function with its inputs and its oracle; the two algorithms that the threshold chooses
// between; and the thresholds that must be tuned first or be off meanwhile. From a row come a
// cutoff, a crossover for each pair of algorithms, the growth of an algorithm, and an audit
// of the kernel, which compares it under the defaults and under the tuned thresholds.
//
// No row says where its answer lies. A run finds that, and then chooses sizes round it.
package suite

import (
	"fmt"
	"slices"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/internal/cpu"
)

// The claims on the budget of each kind of experiment, for a threshold whose calls are cheap.
// The cutoffs get most, since only they change the profile.
const (
	cutoffWeight     = 3
	crossoverWeight  = 0.5
	comparisonWeight = 0.5
	growthWeight     = 0.5
)

// Experiments returns all that a run does for these knobs: it tunes each, finds where its
// algorithm overtakes its rivals, and audits each kernel: the tuned thresholds meet the defaults.
//
// A knob that needs vectors has none on a code path without them.
func Experiments(knobs []Knob) ([]harness.Experiment, error) {
	if !cpu.Best().Has(cpu.AVX2) {
		knobs = slices.DeleteFunc(slices.Clone(knobs), Knob.NeedsVectors)
	}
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
	return append(all, Audits(knobs)...), nil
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
	if p.textbook != nil {
		e := p.textbook(k.Name+"/"+p.name, k, p)
		e.Weight = crossoverWeight
		e.Reserve = classicReserve / 2
		e.SameLeaves = true
		return e
	}
	e := k.scheduled(k.kernel.crossover(k, p), crossoverWeight)
	e.After = append(e.After, k.Name)
	e.AllLevels = k.allLevels
	if len(k.pairs) == 1 { // or else its textbook pair is the classic crossover
		e.Reserve = k.reserve / 2 // it has two arms, and may start from the cutoff's rounds
	}
	if !k.allLevels {
		e.TimingsFrom = k.Name
	}
	return e
}

// scheduled returns e with k's place in a run.
func (k Knob) scheduled(e harness.Experiment, weight float64) harness.Experiment {
	e.After = slices.Clone(k.dependencies)
	e.Threads = k.threads
	e.Weight = weight * max(k.cost, 1)
	return e
}
