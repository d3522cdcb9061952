package harness

import (
	"cmp"
	"context"
	"slices"

	"github.com/crossover/crossover/harness/result"
)

// A folder may hold the results of other questions, so each of these looks its own up by name.

// Compare returns how much faster b is than a.
func Compare[In, Out any](
	ctx context.Context, opts Options, a, b Candidate[In, Out], workloads ...Workload[In, Out],
) (result.Comparison, error) {
	name := b.Name + " against " + a.Name
	run, err := Run(ctx, opts, NewComparison(name, a, b, workloads...))
	if err != nil {
		return result.Comparison{}, err
	}
	i := slices.IndexFunc(run.Comparisons, func(c result.Comparison) bool { return c.Name == name })
	return run.Comparisons[i], nil
}

// Crossover returns the sizes at which the faster of a and b changes: none, one or several.
func Crossover[In, Out any](
	ctx context.Context, opts Options, a, b Candidate[In, Out], workload Workload[In, Out],
) (result.Crossover, error) {
	name := b.Name + " against " + a.Name
	run, err := Run(ctx, opts, NewCrossover(name, a, b, workload))
	if err != nil {
		return result.Crossover{}, err
	}
	i := slices.IndexFunc(run.Crossovers, func(c result.Crossover) bool { return c.Name == name })
	return run.Crossovers[i], nil
}

// Cutoff returns the best value of an integer that f takes, and the band of values that are
// nearly as good.
func Cutoff[In, Out any](
	ctx context.Context, opts Options, knob Knob, f func(in In, value int) Out, workloads ...Workload[In, Out],
) (result.Cutoff, error) {
	knob.Name = cmp.Or(knob.Name, "cutoff")
	bind := func(values Values) func(In) Out {
		value := values[knob.Name]
		return func(in In) Out { return f(in, value) }
	}
	cutoffs, err := Cutoffs(ctx, opts, []Knob{knob}, bind, workloads...)
	if err != nil {
		return result.Cutoff{}, err
	}
	return cutoffs[0], nil
}

// Cutoffs tunes knobs that depend on each other. It takes them in order, and goes back to the
// others whenever one moves, until none does. bind returns the function to time under some
// values of the knobs. A knob that the budget leaves unvisited since another moved has the
// status [result.OutOfTime].
func Cutoffs[In, Out any](
	ctx context.Context, opts Options, knobs []Knob, bind func(Values) func(In) Out, workloads ...Workload[In, Out],
) ([]result.Cutoff, error) {
	experiments := make([]Experiment, len(knobs))
	for i, knob := range knobs {
		experiments[i] = NewCutoff(knob, bind, workloads...)
		for _, other := range knobs {
			if other.Name != knob.Name {
				experiments[i].beside = append(experiments[i].beside, other.Name)
			}
		}
	}
	run, err := Run(ctx, opts, experiments...)
	if err != nil {
		return nil, err
	}
	cutoffs := make([]result.Cutoff, len(knobs))
	for i, knob := range knobs {
		at := slices.IndexFunc(run.Cutoffs, func(c result.Cutoff) bool { return c.Name == knob.Name })
		cutoffs[i] = run.Cutoffs[at]
	}
	return cutoffs, nil
}
