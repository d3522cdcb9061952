package driver

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A Benchmark is a leaf that both sides have, and its runs so far.
type Benchmark struct {
	*Origin
	Name    string
	Procs   int      // if it runs on each of several numbers of processors
	Earlier []string // the top-level benchmarks that go test would run before it

	Units   []string           // that either side reports
	Steps   map[string]float64 // by unit, the greatest of any run; see format.Result
	Layouts [][]Pair           // the pairs of each layout
	Fault   *Fault             // that ended its runs, if any

	// Company is the pattern of the benchmarks that it must run with, if it cannot run alone.
	Company string

	Brief  bool // it is likely to need only a few visits
	Apart  bool // the agent cannot time it, so its runs are those of package testing
	LargeN int  // the iterations of a slice, if its cost depends on them

	Hint float64 // of the change in its time, as a logarithm, from Layouts.Glance

	VisitTime time.Duration // the mean so far; before the first visit, the caller's guess
	visits    int

	pace pace // zero until it is calibrated

	// If it runs apart.
	plan     alternation // zero until it is calibrated
	byTime   bool        // its runs last a slice, and not a count of iterations
	setbacks int         // the times in a row that the two sides could not alternate
}

// forget drops its pairs.
func (b *Benchmark) forget() {
	b.Layouts = nil
	b.Units = nil
	b.Steps = nil
	b.visits = 0
}

// NoteVisit counts a visit that has added pairs.
func (b *Benchmark) NoteVisit(took time.Duration) {
	b.visits++
	b.VisitTime += (took - b.VisitTime) / time.Duration(b.visits)
}

// Visits returns how many have added to its pairs.
func (b *Benchmark) Visits() int { return b.visits }

// InDoubt reports whether its times so far may leave out a cost that only one side has now and then.
func (b *Benchmark) InDoubt() bool { return !b.Apart && b.pace.spikes.mayDiffer() }

// bytesPerOp returns what the side that allocates more did in the first pair, or 0 before that.
func (b *Benchmark) bytesPerOp() float64 {
	if len(b.Layouts) == 0 {
		return 0
	}
	pair := b.Layouts[0][0]
	return max(pair[Before].Values[bytesUnit], pair[After].Values[bytesUnit])
}

// Add adds pairs to a layout that it has, or to the next.
func (b *Benchmark) Add(layout int, pairs []Pair) {
	if b.Steps == nil {
		b.Steps = map[string]float64{}
	}
	if layout == len(b.Layouts) {
		b.Layouts = append(b.Layouts, nil)
	}
	b.Layouts[layout] = append(b.Layouts[layout], pairs...)
	for _, p := range pairs {
		for _, run := range []format.Result{p[After], p[Before]} {
			for _, unit := range run.Units {
				if !slices.Contains(b.Units, unit) {
					b.Units = append(b.Units, unit)
				}
				b.Steps[unit] = max(b.Steps[unit], run.Steps[unit])
			}
		}
	}
}

// A Fault is a benchmark's failure to run on one side.
type Fault struct {
	Side int
	Err  error // reads on from the benchmark's name
}

// Key returns the key of the benchmark's samples in a unit.
func (b *Benchmark) Key(unit string) format.Key {
	key := format.Key{Package: b.Packages[After].ImportPath, Name: b.Name, Unit: unit}
	if b.Procs > 1 { // as go test names it
		key.Name += fmt.Sprint("-", b.Procs)
	}
	return key
}

// Named returns the fault as an error that starts with the benchmark's full name.
func (f Fault) Named(key format.Key) error {
	return fmt.Errorf("%s.%s %w", key.Package, key.Name, f.Err)
}

// Values returns every value that one side reported in a unit.
func (b *Benchmark) Values(side int, unit string) []float64 {
	return values(slices.Concat(b.Layouts...), side, unit)
}

func values(pairs []Pair, side int, unit string) []float64 {
	var all []float64
	for _, p := range pairs {
		if value, ok := p[side].Values[unit]; ok {
			all = append(all, value)
		}
	}
	return all
}

// Changes returns, for each layout, the logarithm of after over before in a unit.
// Layouts are the independent observations: more pairs on one only measure its accidents
// of alignment more exactly.
func (b *Benchmark) Changes(unit string) []float64 {
	var changes []float64
	for _, pairs := range b.Layouts {
		if change, ok := b.change(pairs, unit); ok {
			changes = append(changes, change)
		}
	}
	return changes
}

// Noise returns the variance that each of Changes has from its few pairs alone, on average. It is +Inf while no
// layout has two.
func (b *Benchmark) Noise(unit string) float64 {
	var variances []float64
	for _, pairs := range b.Layouts {
		if changes := pairChanges(pairs, unit); len(changes) > 1 {
			variances = append(variances, math.Pow(stats.LightlyTrimmed(changes).StandardError(), 2))
		}
	}
	if len(variances) == 0 {
		return math.Inf(1)
	}
	return mean(variances)
}

// UnboundedChange stands for the logarithm of a change from or to zero. It is beyond any
// measured change, but finite, so that it can be averaged.
const UnboundedChange = 30

// change returns the typical logarithm of after over before, if any pair has the unit.
//
// The time of the agent's pairs depends on whether a collection fell in them, so that takes a mean.
// Only a pair that lies further out than a collection could put it is pulled in.
func (b *Benchmark) change(pairs []Pair, unit string) (change float64, ok bool) {
	changes := pairChanges(pairs, unit)
	median := stats.Median(changes)
	if b.Apart || unit == bytesUnit || unit == allocsUnit || len(changes) == 0 {
		return median, len(changes) > 0
	}
	const reach = 0.15
	var excess float64
	for _, c := range changes {
		excess += min(max(c-median, -reach), reach)
	}
	return median + excess/float64(len(changes)), true
}

func pairChanges(pairs []Pair, unit string) []float64 {
	var changes []float64
	for _, p := range pairs {
		before, hasBefore := p[Before].Values[unit]
		after, hasAfter := p[After].Values[unit]
		if hasBefore && hasAfter {
			change := math.Log(format.Ratio(before, after))
			changes = append(changes, min(max(change, -UnboundedChange), UnboundedChange))
		}
	}
	return changes
}
