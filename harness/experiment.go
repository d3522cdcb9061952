package harness

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	solver "github.com/crossover/crossover/internal/recurrence"
)

// An Experiment is one question for [Run]. Make it with [NewCutoff],
// [NewCrossover], [NewComparison] or [NewGrowth], then set its fields if need be.
type Experiment struct {
	// After names knobs to be tuned first, if they are in the run. If B loses a
	// comparison, those that have moved meet their defaults again.
	After []string

	// Weight is its claim on the budget beside the others: 1 if zero.
	Weight float64

	// Threads says that the code under test uses several. Otherwise it is
	// pinned to one core, on Linux. Other work on the cores hides what threads
	// gain, so beside it a [Knob.Switch] is never raised; see [result.Crowded].
	Threads bool

	// TimingsFrom, for a crossover, names a [Knob.Switch] in the run whose
	// timings it starts from. Its A must be the same code with that knob off,
	// and its B with the knob at the size.
	TimingsFrom string

	// Precision is the radius of the interval at which a comparison stops:
	// 0.005, for ±0.5%, if zero.
	Precision float64

	record samples.Experiment
	job    search.Job
	bench  func(Values, *rand.Rand, *collector) search.Bench
	err    error
}

// String describes the experiment.
func (e Experiment) String() string { return e.record.ID() }

func (e Experiment) weight() float64 {
	if e.Weight > 0 {
		return e.Weight
	}
	return 1
}

// A Knob is an integer to be tuned.
type Knob struct {
	Name     string
	Unit     string // of its values, if not that of the sizes
	Default  int    // the value in use, which is kept unless another beats it
	Min, Max int    // the range to search

	// Switch says that a value N means "use an algorithm from size N up", so
	// that the best value is a crossover.
	Switch bool

	// TryNever adds [result.Never] to the candidates.
	TryNever bool

	// Work, if set, returns a number that is equal for values which make a call
	// of that size do the same work; see [Halvings]. Only one of those is timed,
	// which makes tuning many times faster.
	Work func(size, value int) int
}

// Halvings is a [Knob.Work] for code that splits its input in two, rounding one
// half up and the other down, for as long as the size is at least value. It
// counts the splits.
func Halvings(size, value int) int {
	splits := 0
	// At each depth there are pieces of size small, and some one larger.
	for pieces := 1; pieces <= size; pieces *= 2 {
		small, larger := size/pieces, size%pieces
		if small >= max(value, 2) {
			splits += pieces - larger
		}
		if small+1 >= value {
			splits += larger
		}
	}
	return splits
}

// NewCutoff asks for the best value of a knob. bind returns the function to time
// under the given values of all knobs.
func NewCutoff[In, Out any](knob Knob, bind func(Values) func(In) Out, workloads ...Workload[In, Out]) Experiment {
	record := samples.Experiment{Kind: samples.Cutoff, Name: knob.Name, Knob: &samples.Knob{
		Default: result.Value(knob.Default), Min: result.Value(knob.Min), Max: result.Value(knob.Max), Switch: knob.Switch, Unit: knob.Unit,
	}}
	e := newExperiment(record, workloads, func(given Values, value result.Value, _ int) func(In) Out {
		values := maps.Clone(given)
		values[knob.Name] = int(value)
		return bind(values)
	})
	e.job.TryNever, e.job.Work = knob.TryNever, knob.Work
	if knob.Min > knob.Max {
		e.err = fmt.Errorf("the knob's Min, %d, is above its Max, %d", knob.Min, knob.Max)
	}
	return e
}

// A Candidate is one of two implementations.
type Candidate[In, Out any] struct {
	Name string

	// Bind returns the function to time on inputs of that size, under the values
	// of the knobs.
	Bind func(values Values, size int) func(In) Out
}

// Func returns the Candidate that calls f.
func Func[In, Out any](name string, f func(In) Out) Candidate[In, Out] {
	return Candidate[In, Out]{name, func(Values, int) func(In) Out { return f }}
}

// NewCrossover asks from which size b is faster than a.
func NewCrossover[In, Out any](name string, a, b Candidate[In, Out], workload Workload[In, Out]) Experiment {
	return newPair(samples.Crossover, name, a, b, []Workload[In, Out]{workload})
}

// NewComparison asks how much faster b is than a.
func NewComparison[In, Out any](name string, a, b Candidate[In, Out], workloads ...Workload[In, Out]) Experiment {
	return newPair(samples.Comparison, name, a, b, workloads)
}

// NewGrowth asks how the time of f grows with size, beside what a recurrence such as
// "T(n) = 3T(n/2) + n" predicts.
func NewGrowth[In, Out any](f Candidate[In, Out], recurrence string, workload Workload[In, Out]) Experiment {
	e := newPair(samples.Growth, f.Name, f, f, []Workload[In, Out]{workload})
	if _, err := solver.Parse(recurrence); err != nil {
		e.err = err
	}
	e.record.Recurrence = recurrence
	return e
}

func newPair[In, Out any](kind samples.Kind, name string, a, b Candidate[In, Out], workloads []Workload[In, Out]) Experiment {
	record := samples.Experiment{Kind: kind, Name: name, A: a.Name, B: b.Name}
	return newExperiment(record, workloads, func(given Values, value result.Value, size int) func(In) Out {
		return []Candidate[In, Out]{a, b}[value].Bind(maps.Clone(given), size)
	})
}

func newExperiment[In, Out any](record samples.Experiment, workloads []Workload[In, Out], bind func(Values, result.Value, int) func(In) Out) Experiment {
	e := Experiment{record: record}
	if len(workloads) == 0 {
		e.err = errors.New("there is no workload")
		return e
	}
	e.record.Unit, e.record.Leaves = workloads[0].Unit, workloads[0].leaves()
	e.job.Cases, e.job.AnySizeFrom, e.err = casesOf(workloads)
	e.bench = func(given Values, rng *rand.Rand, gc *collector) search.Bench {
		return newBench(&record, workloads, rng, gc, func(value result.Value, size int) func(In) Out {
			return bind(given, value, size)
		})
	}
	return e
}
