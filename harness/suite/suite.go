// Package suite turns the thresholds of package kernels into experiments for
// package harness. Take some of [Knobs], change their sizes or inputs if need be,
// and pass their [Experiments] to [harness.Run].
package suite

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/kernels"
)

// A Knob is a threshold of the kernels and how to tune it. Get one from [Knobs].
type Knob struct {
	Name      string
	Range     [2]int   // the least and the greatest value to try
	SizeRange [2]int   // the sizes to tune for are spread over this range,
	Sizes     []int    // unless they are listed here
	Inputs    []string // some of AllInputs; the first of those if empty

	kernel    subject
	after     []string                  // thresholds to be tuned first
	off       []string                  // thresholds that are off meanwhile
	threads   bool                      // it is timed on every thread, where the others are timed on one
	valueUnit string                    // if the value is not a size at which to switch
	work      func(size, value int) int // see harness.Knob
	sizes     int                       // how many to spread over SizeRange, if few can be afforded
	weight    float64                   // see harness.Experiment
	rivals    []rival
}

// A rival is a row of the crossover table: one level of the threshold's
// algorithm against what it replaces.
type rival struct {
	below, above string
	sizes        [2]int
	baseline     subject // what to time as below, if not the kernel with the algorithm off
	shared       bool    // it takes the sizes that the threshold is tuned for, and their timings
}

// AllInputs returns the names of the kinds of input that k can be tuned on.
func (k Knob) AllInputs() []string { return k.kernel.inputNames() }

// Unit returns what k's sizes count.
func (k Knob) Unit() string { return k.kernel.sizeUnit() }

func (k Knob) inputs() []string {
	if len(k.Inputs) == 0 {
		return k.AllInputs()[:1]
	}
	return k.Inputs
}

// NeedsThreads reports whether k matters only with more than one thread.
func (k Knob) NeedsThreads() bool { return k.threads }

// TimedSizes returns the sizes that k is tuned for, in ascending order.
func (k Knob) TimedSizes() []int {
	if len(k.Sizes) > 0 {
		return slices.Compact(slices.Sorted(slices.Values(k.Sizes)))
	}
	return harness.Spread(k.SizeRange[0], k.SizeRange[1], cmp.Or(k.sizes, 23))
}

// Alike reports whether the values a and b are known to make a call of that size do
// the same work.
func (k Knob) Alike(size, a, b int) bool {
	return a == b || k.work != nil && k.work(size, a) == k.work(size, b)
}

// Bytes returns about how much memory it takes to tune k.
func (k Knob) Bytes() float64 {
	// Every input is kept. Checking an answer takes two more, and scratch.
	var total, largest float64
	for _, size := range k.TimedSizes() {
		largest = k.kernel.inputBytes(float64(size))
		total += largest * float64(len(k.inputs()))
	}
	return total + 8*largest
}

// Compare asks how much faster the value b is than the value a, on the sizes and
// inputs that k is tuned for. Both are timed on every size.
func (k Knob) Compare(a, b int) harness.Experiment { return k.scheduled(k.kernel.duel(k, a, b), 1) }

// Challenge asks whether a value near the given one beats it.
func (k Knob) Challenge(value int) harness.Experiment {
	if value != kernels.Never {
		k.Range = [2]int{value / 2, max(min(value, kernels.Never/2)*2, 4)}
	}
	return k.scheduled(k.kernel.cutoff(k, value), 1)
}

// Experiments returns all that a run does for these knobs: it tunes each, finds
// where its algorithm overtakes its rivals, and compares each kernel under the
// defaults and under the tuned thresholds.
func Experiments(knobs []Knob) ([]harness.Experiment, error) {
	var all []harness.Experiment
	for _, k := range knobs {
		if k.kernel == nil {
			return nil, fmt.Errorf("suite: the knob %q does not come from Knobs", k.Name)
		}
		for _, input := range k.Inputs {
			if !slices.Contains(k.AllInputs(), input) {
				return nil, fmt.Errorf("suite: %s has no input %q; it has %q", k.Name, input, k.AllInputs())
			}
		}
		all = append(all, k.scheduled(k.kernel.cutoff(k, defaultOf(k.Name)), 3))
		for _, l := range laws {
			if l.knob == k.Name {
				growth := k.kernel.growth(k, l)
				growth.Weight = 0.5
				all = append(all, growth)
			}
		}
		for _, r := range k.rivals {
			crossover := k.scheduled(k.kernel.crossover(k, r), 1)
			crossover.After = append(crossover.After, k.Name)
			if r.baseline != nil {
				crossover.Weight = 1
			} else if r.shared {
				crossover.TimingsFrom, crossover.Weight = k.Name, min(crossover.Weight, 4)
			}
			all = append(all, crossover)
		}
	}
	return append(all, Benchmarks(knobs)...), nil
}

// Benchmarks returns, for the kernel of each knob, a comparison of the defaults as A
// with the run's thresholds as B.
func Benchmarks(knobs []Knob) (all []harness.Experiment) {
	for i, k := range knobs {
		if slices.ContainsFunc(knobs[:i], k.sharesKernel) {
			continue
		}
		comparison := k.kernel.comparison(k)
		comparison.Weight, comparison.Precision = 0.5, 0.02
		for _, other := range k.influences() {
			comparison.After = append(comparison.After, other.Name)
			comparison.Threads = comparison.Threads || other.threads
		}
		all = append(all, comparison)
	}
	return all
}

func (k Knob) sharesKernel(other Knob) bool { return other.kernel.benchmark() == k.kernel.benchmark() }

// influences returns the knobs of k's kernel, and of the kernels that those build on.
func (k Knob) influences() []Knob {
	all, used := Knobs(), []Knob{k}
	for _, own := range all {
		for _, base := range all {
			if k.sharesKernel(own) && slices.Contains(own.after, base.Name) {
				used = append(used, base)
			}
		}
	}
	return slices.DeleteFunc(all, func(other Knob) bool { return !slices.ContainsFunc(used, other.sharesKernel) })
}

// scheduled returns e with k's place in a run.
func (k Knob) scheduled(e harness.Experiment, weight float64) harness.Experiment {
	e.After, e.Threads, e.Weight = slices.Clone(k.after), k.threads, weight*max(k.weight, 1)
	return e
}

// isolated returns the thresholds under which k is timed.
func (k Knob) isolated(values harness.Values) kernels.Thresholds {
	t := thresholds(values)
	for _, name := range t.Names() {
		if slices.Contains(k.off, name) || !k.threads && strings.HasSuffix(name, ".threads") {
			t, _ = t.With(name, kernels.Never)
		}
	}
	return t
}

// thresholds lays values over the defaults. It ignores names that this build
// lacks, which a profile may hold.
func thresholds(values harness.Values) kernels.Thresholds {
	var t kernels.Thresholds
	for name, value := range values {
		t, _ = t.With(name, value)
	}
	return t
}
