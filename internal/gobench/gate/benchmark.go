package gate

import (
	"math"
	"slices"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/benchdata"
	"github.com/crossover/crossover/internal/gobench/gotest"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/stats"
)

const (
	timeUnit  = "sec/op"
	outOfTime = "out of time; see --budget"

	// alpha is the chance that any interval of any row ever misses. Half of such
	// misses are on the side of a false alarm.
	alpha = 0.02

	// A few layouts can all share an accident of alignment, and so seem to agree.
	fewestLayouts = 6

	// unbounded stands for the logarithm of a change from or to zero.
	unbounded = 30
)

// A pair is a run of each side, back to back.
type pair = [2]gotest.Result

// A benchmark is one leaf, and its runs.
type benchmark struct {
	pkg, name string
	turns     gotest.Turns // with too few runs, each run gets a process of its own
	units     []string
	layouts   [][]pair
	rows      []verdict.Row
	closed    bool
}

func (b *benchmark) key(unit string) benchdata.Key {
	return benchdata.Key{Package: b.pkg, Name: b.name, Unit: unit}
}

func unitsOf(p pair) []string {
	return slices.Concat(p[after].Units, slices.DeleteFunc(slices.Clone(p[before].Units), func(unit string) bool {
		return slices.Contains(p[after].Units, unit)
	}))
}

// changes returns the logarithm of the ratio for each layout, from the median
// of its pairs. Layouts are the independent observations: more pairs on one only
// measure its accidents of alignment more exactly.
func (b *benchmark) changes(unit string) (logs []float64) {
	for _, pairs := range b.layouts {
		var within []float64
		for _, p := range pairs {
			x, hasX := p[before].Values[unit]
			y, hasY := p[after].Values[unit]
			if hasX && hasY {
				within = append(within, min(max(math.Log(verdict.Ratio(x, y)), -unbounded), unbounded))
			}
		}
		if len(within) > 0 {
			logs = append(logs, stats.Median(within))
		}
	}
	return logs
}

// tests counts the units that differ at all. One that is not yet run has its time.
func (b *benchmark) tests() (n int) {
	for _, unit := range b.units {
		if slices.ContainsFunc(b.changes(unit), func(change float64) bool { return change != 0 }) {
			n++
		}
	}
	return max(n, 1)
}

// judge updates the rows, and closes the benchmark once more runs would change none.
func (b *benchmark) judge(rules verdict.Rules, tests int, declared benchfmt.UnitMetadataMap) {
	if b.closed || len(b.layouts) == 0 {
		return
	}
	b.rows, b.closed = nil, true
	for _, unit := range b.units {
		row, changes := verdict.NewRow(b.key(unit), verdict.Undecided, ""), b.changes(unit)
		row.Old, row.New = b.summary(before, unit), b.summary(after, unit)
		switch {
		case row.Old.Samples == 0:
			row.Verdict = verdict.Added
		case row.New.Samples == 0:
			row.Verdict = verdict.Removed
		case slices.ContainsFunc(changes, math.IsNaN):
			row.Note = "a change in a negative value has no ratio"
		default:
			change := stats.Mean(changes).Interval(alpha / float64(tests))
			if len(changes) < fewestLayouts {
				change.Radius = math.Inf(1)
			} else if slices.Min(changes) == slices.Max(changes) && unit != timeUnit {
				change = stats.Interval{Estimate: changes[0]} // a count
			}
			row.Ratio, row.Low, row.High = unlog(change.Estimate), unlog(change.Low()), unlog(change.High())
			if rules.Judge(&row, change.Low() > 0 || change.High() < 0, declared); row.Verdict == verdict.Undecided && row.Note == "" {
				row.Note, b.closed = outOfTime, false
			}
		}
		b.rows = append(b.rows, row)
	}
}

func unlog(change float64) float64 {
	if math.Abs(change) >= unbounded {
		change *= math.Inf(1)
	}
	return math.Exp(change)
}

func (b *benchmark) summary(side int, unit string) verdict.Summary {
	var values []float64
	for _, p := range slices.Concat(b.layouts...) {
		if value, ok := p[side].Values[unit]; ok {
			values = append(values, value)
		}
	}
	if len(values) == 0 {
		return verdict.NewRow(b.key(unit), "", "").Old
	}
	return verdict.Summary{Median: stats.Median(values), Low: math.NaN(), High: math.NaN(), Samples: len(values)}
}
