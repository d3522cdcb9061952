package harness

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/search"
)

// A folder may hold the results of other questions, and of the same ones on other workloads. So each of these makes the
// names of its workloads a part of its experiment, and looks its own result up.

// onWorkloads returns e as a question about its very workloads.
func (e Experiment) onWorkloads() Experiment {
	for _, c := range e.plan.Cases {
		if c.Input != "" && !slices.Contains(e.record.Workloads, c.Input) {
			e.record.Workloads = append(e.record.Workloads, c.Input)
		}
	}
	slices.Sort(e.record.Workloads)
	if e.record.Workloads == nil {
		e.record.Workloads = []string{}
	}
	return e
}

// answerTo returns the result of an experiment, from all those of its kind.
func answerTo[R any](e Experiment, results []R, summary func(R) result.Summary) R {
	named := slices.DeleteFunc(slices.Clone(results), func(r R) bool { return summary(r).Name != e.record.Name })
	at := slices.IndexFunc(named, func(r R) bool { return slices.Equal(summary(r).Inputs, e.record.Workloads) })
	return named[max(at, 0)] // an earlier run's may stand, which names only the workloads that it timed
}

// Compare returns how much faster b is than a.
func Compare[In, Out any](
	ctx context.Context, opts Options, a, b Candidate[In, Out], workloads ...Workload[In, Out],
) (result.Comparison, error) {
	e := NewComparison(b.Name+" against "+a.Name, a, b, workloads...).onWorkloads()
	run, err := Run(ctx, opts, e)
	if err != nil {
		return result.Comparison{}, err
	}
	return answerTo(e, run.Comparisons, func(c result.Comparison) result.Summary { return c.Summary }), nil
}

// Crossover returns the sizes at which the faster of a and b changes: none, one or several.
func Crossover[In, Out any](
	ctx context.Context, opts Options, a, b Candidate[In, Out], workload Workload[In, Out],
) (result.Crossover, error) {
	e := NewCrossover(b.Name+" against "+a.Name, a, b, workload).onWorkloads()
	run, err := Run(ctx, opts, e)
	if err != nil {
		return result.Crossover{}, err
	}
	return answerTo(e, run.Crossovers, func(c result.Crossover) result.Summary { return c.Summary }), nil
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
// status [result.OutOfTime]. In the end the values meet the defaults all together, and one
// that is to blame for a loss is withdrawn.
func Cutoffs[In, Out any](
	ctx context.Context, opts Options, knobs []Knob, bind func(Values) func(In) Out, workloads ...Workload[In, Out],
) ([]result.Cutoff, error) {
	experiments := make([]Experiment, len(knobs))
	for i, knob := range knobs {
		experiments[i] = NewCutoff(knob, bind, workloads...).onWorkloads()
		for _, other := range knobs {
			if other.Name != knob.Name {
				experiments[i].beside = append(experiments[i].beside, other.Name)
			}
		}
	}
	if len(knobs) > 1 {
		experiments = append(experiments, jointAudit(knobs, bind, workloads).onWorkloads())
	}
	run, err := Run(ctx, opts, experiments...)
	if err != nil {
		return nil, err
	}
	cutoffs := make([]result.Cutoff, len(knobs))
	for i := range knobs {
		cutoffs[i] = answerTo(experiments[i], run.Cutoffs, func(c result.Cutoff) result.Summary { return c.Summary })
	}
	return cutoffs, nil
}

// jointAudit returns the comparison of some knobs at their defaults with the same at their tuned values.
func jointAudit[In, Out any](knobs []Knob, bind func(Values) func(In) Out, workloads []Workload[In, Out]) Experiment {
	var names []string
	for _, knob := range knobs {
		names = append(names, knob.Name)
	}
	tuned := Candidate[In, Out]{"tuned", func(values Values, _ int) func(In) Out { return bind(values) }}
	untuned := Candidate[In, Out]{"default", func(values Values, _ int) func(In) Out {
		for _, knob := range knobs {
			values[knob.Name] = knob.Default
		}
		return bind(values)
	}}
	audit := NewComparison(strings.Join(names, " and "), untuned, tuned, workloads...)
	audit.After = names
	audit.Audit = true
	if !audit.plan.Unbounded {
		return audit
	}
	// Sizes with no upper end reach as far past the highest switch as its own race does.
	audit.AuditSizes = func(values Values) []int {
		const count, reach = 16, 8
		highest := audit.plan.AnySizeFrom
		for _, knob := range knobs {
			if value := values[knob.Name]; value < search.Farthest/reach {
				highest = max(highest, value)
			}
		}
		return Spread(audit.plan.AnySizeFrom, reach*highest, count)
	}
	return audit
}
