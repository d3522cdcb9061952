package verdict

import (
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A series is the changes in one unit of one benchmark, by one method. A change is the logarithm of after over before.
// Each layout gives one, since more runs on a layout only measure its accidents of alignment more exactly.
type series struct {
	unit         string
	method       record.Method
	short, whole []float64
}

func seriesOf(b *record.Benchmark, unit string, method record.Method) series {
	return series{
		unit, method,
		Changes(b, unit, record.Kind{Method: method}),
		Changes(b, unit, record.Kind{Method: method, Whole: true}),
	}
}

// Changes returns the change in a unit on each layout that has observations of a kind. It is the plain mean of theirs.
func Changes(b *record.Benchmark, unit string, kind record.Kind) (changes []float64) {
	byLayout := make([][]float64, b.Layouts(kind))
	for _, o := range b.Observations {
		if o.Kind != kind {
			continue
		}
		if change, ok := changeIn(o, unit); ok {
			byLayout[o.Layout] = append(byLayout[o.Layout], change)
		}
	}
	for _, all := range byLayout {
		switch {
		case len(all) == 0:
		case kind.Method == record.Sliced: // whose runs were so short that some hold a spike
			changes = append(changes, stats.Median(all))
		case slices.Min(all) == slices.Max(all): // which a sum might not give back exactly
			changes = append(changes, all[0])
		default:
			changes = append(changes, stats.Mean(all).Mean)
		}
	}
	return changes
}

// UnboundedChange stands for the logarithm of a change from or to zero. It is beyond any measured change, but finite,
// so that it can be averaged.
const UnboundedChange = 30

// changeIn reports whether both runs have the unit. The change is NaN if a value is negative.
func changeIn(o record.Observation, unit string) (change float64, ok bool) {
	before, hasBefore := o.Runs[record.Before].Values[unit]
	after, hasAfter := o.Runs[record.After].Values[unit]
	if IsTooLittle(unit, before, after) {
		return 0, hasBefore && hasAfter
	}
	if floor := FloorOf(unit); floor > 0 && min(before, after) >= 0 {
		before, after = max(before, floor), max(after, floor)
	}
	change = math.Log(format.Ratio(before, after))
	return min(max(change, -UnboundedChange), UnboundedChange), hasBefore && hasAfter
}

// The least differences in memory that count.
const leastBytes, leastAllocs = 1, 0.1

// FloorOf returns the figure of memory that stands for any smaller one, or 0 for another unit. Whether next to nothing
// is 0.01 or 0.02 is chance, which would else be most of the spread of a change from it.
func FloorOf(unit string) float64 {
	return map[string]float64{format.BytesUnit: leastBytes, format.AllocsUnit: leastAllocs}[unit] / 2
}

// IsTooLittle reports whether two figures of memory differ by no more than a buffer that is made once adds to each op.
// From next to nothing, that would be an enormous ratio.
func IsTooLittle(unit string, before, after float64) bool {
	switch difference := math.Abs(after - before); unit {
	case format.BytesUnit:
		return difference < leastBytes
	case format.AllocsUnit:
		return difference < leastAllocs && min(before, after) < 1
	}
	return false
}

func (s series) all() []float64 { return slices.Concat(s.short, s.whole) }

// withoutMixing mends the figures of a series in which a side is zero on only some layouts. A mean of UnboundedChange
// and of true logarithms shows which way the change goes, but its size means nothing.
func (s series) withoutMixing(change stats.Interval) stats.Interval {
	all := s.all()
	isUnbounded := func(c float64) bool { return math.Abs(c) >= UnboundedChange }
	if isUnbounded(change.Estimate) || !slices.ContainsFunc(all, isUnbounded) || math.Abs(change.Estimate) < 1 {
		return change
	}
	slices.Sort(all)
	return stats.Interval{Estimate: all[len(all)/2], Radius: math.Inf(1)}
}

// varies reports whether it could raise a false alarm.
func (s series) varies() bool {
	return slices.ContainsFunc(s.all(), func(change float64) bool { return change != 0 })
}

// ratioOf returns the ratio whose logarithm is change.
func ratioOf(change float64) float64 {
	switch {
	case change >= UnboundedChange:
		return math.Inf(1)
	case change <= -UnboundedChange:
		return 0
	}
	return math.Exp(change)
}
