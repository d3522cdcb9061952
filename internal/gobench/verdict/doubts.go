package verdict

import (
	"fmt"
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/measure/stats"
)

// This file finds the benchmarks that may not measure what their authors think. Their verdicts stand.

// addDoubts takes a row of time.
func (a assessor) addDoubts(row *Row) {
	// A busy neighbor on the core can make even an empty loop take twice as long.
	const slack = 2.2
	if row.New.Median <= slack*a.emptyLoop && !slices.Contains(a.Traits.reported, format.TimeUnit) {
		row.Doubts = append(row.Doubts, "it is as fast as an empty loop, so the compiler may have deleted its work; "+
			"use b.Loop, or keep the result")
	}
	if unit, spread := a.erraticUnit(); unit != "" {
		row.Doubts = append(row.Doubts, fmt.Sprintf("its %s differs by %.0f%% from one process to the next, "+
			"as when its input is random; give that a fixed seed", unit, 100*math.Expm1(spread)))
	}
}

// erraticUnit returns one whose figure changes between processes by far more than the machine explains, and the
// logarithm of its usual change. That is under 5% for work on a shared core, and 30% for the time of a run alone.
func (a assessor) erraticUnit() (unit string, spread float64) {
	const mostShared, mostAlone, mostBytes, fewBytes = 0.15, 0.45, 0.1, 64
	most := map[record.Method]float64{record.Shared: mostShared, record.Alone: mostAlone}[a.Traits.Method]
	// A pair's ratio is free of the machine's speed. The step between two holds four processes, where two are meant.
	spread = a.usualStep(func(o record.Observation) float64 {
		change, _ := changeIn(o, format.TimeUnit)
		return change
	})
	if most > 0 && spread > most {
		return format.TimeUnit, spread / math.Sqrt2
	}
	spread = a.usualStep(func(o record.Observation) float64 {
		return math.Log(max(o.Runs[record.After].Values[format.BytesUnit], fewBytes))
	})
	if spread > mostBytes && !a.Traits.Threads {
		return format.BytesUnit, spread
	}
	return "", 0
}

// usualStep returns the median difference in a figure between one observation and the next of its kind, or 0 if there
// are too few. Short runs are compared only within a layout.
func (a assessor) usualStep(figure func(record.Observation) float64) float64 {
	const fewest = MinLayouts - 1
	var steps []float64
	last := map[record.Kind]record.Observation{}
	for _, o := range a.benchmark.Observations {
		if previous, ok := last[o.Kind]; ok && o.Method == a.Traits.Method && (o.Whole || o.Layout == previous.Layout) {
			steps = append(steps, math.Abs(figure(o)-figure(previous)))
		}
		last[o.Kind] = o
	}
	if len(steps) < fewest {
		return 0
	}
	return stats.Median(steps)
}
