package harness

import (
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/host"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/schedule"
	"github.com/crossover/crossover/internal/measure/search"
	solver "github.com/crossover/crossover/internal/recurrence"
)

// An Experiment is one question for [Run]. Make it with [NewCutoff], [NewCrossover],
// [NewComparison] or [NewGrowth], then set its fields if need be.
type Experiment struct {
	// After names knobs to be tuned first, if they are in the run. The experiment is made
	// again if one of them moves later.
	After []string

	// Audit makes a comparison a joint audit of the knobs in After: its A must run under their
	// defaults, and its B under the values that it is given. A knob then keeps its default unless
	// B surely loses at most 2% in every such audit. If B surely loses, the value that is most to
	// blame is withdrawn, and the others are audited again.
	Audit bool

	// AuditSizes, if set, returns the sizes for such an audit, given the values of the knobs.
	AuditSizes func(Values) []int

	// Weight is its claim on the budget beside the others: 1 if zero.
	Weight float64

	// Reserve, if positive, puts it and the knobs that it comes after ahead of the others. It
	// may then take that long to settle, whatever its weight, in visits that each take up to half
	// of the time that is left.
	Reserve time.Duration

	// Threads says that the code under test uses several. Otherwise it is pinned to one core,
	// on Linux. Other work on the cores hides what threads gain, so beside it a [Knob.Switch]
	// is never raised; see [result.Crowded].
	Threads bool

	// TimingsFrom, for a crossover, names a [Knob.Switch] in the run whose timings it starts
	// from. Its A must be the same code with that knob off, and its B with the knob at the size.
	TimingsFrom string

	// AllLevels, for a crossover, says that B is a recursive algorithm with its tuned leaves,
	// and not one level of it over A. Tables then say so.
	AllLevels bool

	// SameLeaves, for a crossover, says that B is one level of a recursion over the very code
	// that is A, and that no knob chooses between them.
	SameLeaves bool

	// Precision is the radius of the interval at which a comparison stops: 0.005, for ±0.5%,
	// if zero.
	Precision float64

	record samples.Experiment
	plan   search.Plan
	beside []string // knobs that it depends on, and that depend on it
	bench  func(values Values, seed uint64, gc *host.Collector) search.Bench
	err    error
}

// String describes the experiment.
func (e Experiment) String() string { return e.record.ID() }

// task returns e for a work list. collector is called once the run has begun.
func (e Experiment) task(collector func() *host.Collector) schedule.Task {
	t := schedule.Task{
		Record: e.record,
		Plan:   e.plan,
		Bench: func(values map[string]int, seed uint64) search.Bench {
			return e.bench(values, seed, collector())
		},
		After:   e.After,
		Beside:  e.beside,
		Weight:  1,
		Reserve: e.Reserve,
	}
	if e.Weight > 0 {
		t.Weight = e.Weight
	}
	t.Threads = e.Threads
	t.Record.Precision = e.Precision
	switch e.record.Kind {
	case samples.Cutoff:
		knob := *e.record.Knob
		knob.Threads = e.Threads && knob.Switch
		t.Record.Knob = &knob
	case samples.Crossover:
		t.TimingsFrom = e.TimingsFrom
		t.Record.AllLevels = e.AllLevels
		t.Record.SameLeaves = e.SameLeaves
	case samples.Comparison:
		t.Record.Audit = e.Audit
		if e.Audit && e.AuditSizes != nil {
			t.CasesUnder = func(values map[string]int) []samples.Case { return e.plan.CasesOn(e.AuditSizes(values)) }
		}
	}
	return t
}

// NewCutoff asks for the best value of a knob. bind returns the function to time under the
// given values of all knobs.
func NewCutoff[In, Out any](knob Knob, bind func(Values) func(In) Out, workloads ...Workload[In, Out]) Experiment {
	record := samples.Experiment{Kind: samples.Cutoff, Name: knob.Name, Knob: knob.record()}
	e := newExperiment(record, workloads, func(given Values, value result.Value, _ int) func(In) Out {
		values := maps.Clone(given)
		values[knob.Name] = int(value)
		return bind(values)
	})
	e.plan.TryNever = knob.TryNever
	e.plan.Work = knob.Work
	e.plan.Around = knob.SizesAround
	if record.Knob.Min > record.Knob.Max {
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

func newPair[In, Out any](
	kind samples.Kind, name string, a, b Candidate[In, Out], workloads []Workload[In, Out],
) Experiment {
	record := samples.Experiment{Kind: kind, Name: name, A: a.Name, B: b.Name}
	candidates := []Candidate[In, Out]{a, b}
	return newExperiment(record, workloads, func(given Values, value result.Value, size int) func(In) Out {
		return candidates[value].Bind(maps.Clone(given), size)
	})
}

// A binder returns the function to time for a value on a size, given the other knobs.
type binder[In, Out any] func(given Values, value result.Value, size int) func(In) Out

func newExperiment[In, Out any](
	record samples.Experiment, workloads []Workload[In, Out], bind binder[In, Out],
) Experiment {
	e := Experiment{record: record}
	if len(workloads) == 0 {
		e.err = errors.New("there is no workload")
		return e
	}
	e.record.Unit = workloads[0].Unit
	e.record.CacheLimits = workloads[0].cacheLimits()
	e.plan, e.err = planOf(workloads)
	e.bench = func(given Values, seed uint64, gc *host.Collector) search.Bench {
		return newBench(&record, workloads, seed, gc, func(value result.Value, size int) func(In) Out {
			return bind(given, value, size)
		})
	}
	return e
}
