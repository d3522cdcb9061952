package driver

import (
	"fmt"
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A Benchmark is a leaf that both sides have, and its runs so far.
type Benchmark struct {
	Trees    *Trees
	Packages Packages
	Name     string
	Earlier  []string // the top-level benchmarks that go test would run before it

	Units   []string           // that either side reports
	Steps   map[string]float64 // by unit, the greatest of any run; see format.Result
	Layouts [][]Pair           // the pairs of each layout
	Fault   *Fault             // that ended its runs, if any

	// Company is the pattern of the benchmarks that it must run with, if it cannot run alone.
	Company string

	plan     alternation // zero until it is calibrated
	byTime   bool        // its runs last a slice, and not a count of iterations
	setbacks int         // the times in a row that the two sides could not alternate
}

// AddLayout adds the pairs of a layout.
func (b *Benchmark) AddLayout(pairs []Pair) {
	if b.Steps == nil {
		b.Steps = map[string]float64{}
	}
	b.Layouts = append(b.Layouts, pairs)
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
	return format.Key{Package: b.Packages[After].ImportPath, Name: b.Name, Unit: unit}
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
		if change, ok := medianChange(pairs, unit); ok {
			changes = append(changes, change)
		}
	}
	return changes
}

// UnboundedChange stands for the logarithm of a change from or to zero. It is beyond any
// measured change, but finite, so that it can be averaged.
const UnboundedChange = 30

// medianChange returns the median logarithm of after over before, if any pair has the unit.
func medianChange(pairs []Pair, unit string) (change float64, ok bool) {
	var changes []float64
	for _, p := range pairs {
		before, hasBefore := p[Before].Values[unit]
		after, hasAfter := p[After].Values[unit]
		if hasBefore && hasAfter {
			change := math.Log(format.Ratio(before, after))
			changes = append(changes, min(max(change, -UnboundedChange), UnboundedChange))
		}
	}
	return stats.Median(changes), len(changes) > 0
}
