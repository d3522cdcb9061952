package harness

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
)

// Compare returns how much faster b is than a.
func Compare[In, Out any](ctx context.Context, opts Options, a, b Candidate[In, Out], workloads ...Workload[In, Out]) (result.Comparison, error) {
	name := b.Name + " against " + a.Name
	run, err := Run(ctx, opts, NewComparison(name, a, b, workloads...))
	if err != nil {
		return result.Comparison{}, err
	}
	return run.Comparisons[slices.IndexFunc(run.Comparisons, func(c result.Comparison) bool { return c.Name == name })], nil
}

// Crossover returns the sizes at which the faster of a and b changes: none, one or
// several.
func Crossover[In, Out any](ctx context.Context, opts Options, a, b Candidate[In, Out], workload Workload[In, Out]) (result.Crossover, error) {
	name := b.Name + " against " + a.Name
	run, err := Run(ctx, opts, NewCrossover(name, a, b, workload))
	if err != nil {
		return result.Crossover{}, err
	}
	return run.Crossovers[slices.IndexFunc(run.Crossovers, func(c result.Crossover) bool { return c.Name == name })], nil
}

// Cutoff returns the best value of an integer that f takes, and the band of values
// that are nearly as good.
func Cutoff[In, Out any](ctx context.Context, opts Options, knob Knob, f func(in In, value int) Out, workloads ...Workload[In, Out]) (result.Cutoff, error) {
	knob.Name = cmp.Or(knob.Name, "cutoff")
	return tuneOne(ctx, opts, knob, func(values Values) func(In) Out {
		value := values[knob.Name]
		return func(in In) Out { return f(in, value) }
	}, workloads)
}

func tuneOne[In, Out any](ctx context.Context, opts Options, knob Knob, bind func(Values) func(In) Out, workloads []Workload[In, Out]) (result.Cutoff, error) {
	run, err := Run(ctx, opts, NewCutoff(knob, bind, workloads...))
	if err != nil {
		return result.Cutoff{}, err
	}
	return run.Cutoffs[slices.IndexFunc(run.Cutoffs, func(c result.Cutoff) bool { return c.Name == knob.Name })], nil
}

// Cutoffs tunes knobs that depend on each other. It takes them in order, and goes
// back to the others whenever one moves, until none does. bind returns the function
// to time under some values of the knobs. A knob that the budget leaves unvisited
// since another moved has the status [result.OutOfTime].
func Cutoffs[In, Out any](ctx context.Context, opts Options, knobs []Knob, bind func(Values) func(In) Out, workloads ...Workload[In, Out]) ([]result.Cutoff, error) {
	experiments := make([]Experiment, len(knobs))
	for i, knob := range knobs {
		experiments[i] = NewCutoff(knob, bind, workloads...)
	}
	if _, err := check(opts, experiments); err != nil {
		return nil, err
	}
	if opts.Resume && len(knobs) > 1 {
		return nil, errors.New("cannot resume Cutoffs, which is a run for each visit to a knob; resume Run, with a NewCutoff for each")
	}
	deadline := time.Now().Add(cmp.Or(opts.Budget, defaultBudget))
	return settle(knobs, opts.Values, func(i int, values Values, waiting int) (result.Cutoff, bool, error) {
		// Keep a share for each knob that waits, and for another round.
		left := time.Until(deadline)
		opts.Values, opts.Budget = values, max(left/time.Duration(waiting+len(knobs)-1), 1)
		c, err := tuneOne(ctx, opts, knobs[i], bind, workloads)
		return c, time.Until(deadline) > 0, err
	})
}

// maxRounds stops knobs that chase each other for ever.
const maxRounds = 8

// settle calls visit for each knob in turn whose result is older than another's move.
// visit also reports whether there is time for more.
func settle(knobs []Knob, given Values, visit func(knob int, values Values, waiting int) (result.Cutoff, bool, error)) ([]result.Cutoff, error) {
	values, results, stale := Values{}, make([]result.Cutoff, len(knobs)), map[int]bool{}
	for i, knob := range knobs {
		values[knob.Name], stale[i] = knob.Default, true
	}
	maps.Copy(values, given)
	for turn, more := 0, true; len(stale) > 0 && turn < maxRounds*len(knobs) && (more || turn < len(knobs)); turn++ {
		i := turn % len(knobs)
		if !stale[i] {
			continue
		}
		c, timeLeft, err := visit(i, maps.Clone(values), len(stale))
		if more = timeLeft; err != nil {
			return nil, err
		}
		if !c.Conclusive() && turn >= len(knobs) { // the visit before knew more
			break
		}
		// A step within the band changes too little to matter to the others.
		if was := result.Value(values[c.Name]); c.Tuned != was && (was < c.Band[0] || was > c.Band[1]) {
			for other := range knobs {
				stale[other] = true
			}
		}
		delete(stale, i)
		results[i], values[c.Name] = c, int(c.Tuned)
	}
	for i := range stale {
		results[i].Status = result.OutOfTime
	}
	return results, nil
}
