package plots

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/table"
)

// shortestTime, in nanoseconds, stands for a time of 0, which a logarithmic axis lacks.
const shortestTime = 1e-3

// ofCrossover returns the times of both algorithms, and their ratio.
func ofCrossover(row report.Row) []Plot {
	var points []result.Point
	for _, p := range row.Crossover.Points {
		if drawable(p.A) && drawable(p.B) && drawable(row.Speedup(p).Estimate) {
			points = append(points, p)
		}
	}
	if len(points) < fewestPoints {
		return nil
	}
	return []Plot{timePlot(row, points), ratioPlot(row, points)}
}

func timePlot(row report.Row, points []result.Point) Plot {
	c := row.Crossover
	var a, b plotter.XYs
	for _, point := range points {
		a = append(a, plotter.XY{X: float64(point.Size), Y: max(point.A, shortestTime)})
		b = append(b, plotter.XY{X: float64(point.Size), Y: max(point.B, shortestTime)})
	}
	p := newPlot(withUnit("size", c.Unit), "time of a call")
	p.Legend.Add(table.Plain(c.A), addCurve(p, a, dashedOrange)...)
	p.Legend.Add(table.Plain(c.B), addCurve(p, b, solidBlue)...)
	fitScale(&p.X, report.Count)
	fitScale(&p.Y, report.Nanoseconds)

	markCaches(p, c.Leaves)
	if last, ok := row.Crossing(); ok {
		p.Add(marker{at: float64(last.Size)})
	}
	return Plot{Kind: "time", Caption: "Time against size.", plot: p}
}

func ratioPlot(row report.Row, points []result.Point) Plot {
	c := row.Crossover
	var speedups []ratioPoint
	for _, point := range points {
		speedups = append(speedups, ratioPoint{float64(point.Size), row.Speedup(point)})
	}
	p := newPlot(withUnit("size", c.Unit), "speed-up (×)")
	addRatios(p, speedups, math.Inf(1))
	fitScale(&p.X, report.Count)

	markCaches(p, c.Leaves)
	winner, loser := row.Algorithms()
	for i, crossing := range c.Crossings {
		m := marker{at: float64(crossing.Size), from: float64(crossing.Low), to: float64(crossing.High)}
		switch {
		case i < len(c.Crossings)-1: // only the last has a label
		case row.Reversed():
			m.label = fmt.Sprintf("%s wins from %d", table.Plain(winner), crossing.Size)
		default:
			m.label = fmt.Sprintf("crossover %d", crossing.Size)
		}
		p.Add(m)
	}
	caption := fmt.Sprintf("Speed of %s over %s, with its 95%% band.", winner, loser)
	return Plot{Kind: "ratio", Caption: caption, plot: p}
}

// markCaches marks the size at which an input outgrows each cache.
func markCaches(p *plot.Plot, sizes map[string]int) {
	for _, cache := range slices.Sorted(maps.Keys(sizes)) {
		p.Add(marker{at: float64(sizes[cache]), label: "leaves " + table.Plain(cache), faint: true})
	}
}
