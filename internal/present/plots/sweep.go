package plots

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/table"
)

// OfSweep returns each candidate's figures against size, and their ratios to the best.
func OfSweep(s result.Sweep) []Plot {
	quantity, label := s.Metric, report.Count
	if s.Metric == result.TimeMetric {
		quantity, label = "time", func(seconds float64) string { return report.Figure(seconds, s.Metric) }
	}
	figures := sweepPlot(s, quantity, func(f result.Figure) float64 { return f.Value })
	ratios := sweepPlot(s, "ratio to the best", func(f result.Figure) float64 { return f.OverBest.Estimate })
	if figures == nil || ratios == nil {
		return nil
	}
	fitScale(&figures.Y, label)
	fitScale(&ratios.Y, report.Count)
	ratios.Legend = plot.NewLegend() // it would hide the curves, and the plot beside it has the same
	for _, c := range s.Crossings {
		ratios.Add(marker{at: float64(c.Size), from: float64(c.Low), to: float64(c.High)})
	}
	return []Plot{
		{Kind: "figures", Caption: "Each candidate's " + quantity + " against size.", plot: figures},
		{Kind: "ratio", Caption: "The same, over the best. Each crossing has its interval shaded.", plot: ratios},
	}
}

// sweepPlot returns nil if no candidate has enough points for a curve.
func sweepPlot(s result.Sweep, quantity string, y func(result.Figure) float64) *plot.Plot {
	p, curves := newPlot(withUnit(s.SizeName, s.Unit), quantity), 0
	for i, candidate := range s.Candidates {
		var points plotter.XYs
		for _, at := range s.Standings {
			if f, ok := at.Of(candidate); ok && drawable(y(f)) {
				points = append(points, plotter.XY{X: float64(at.Size), Y: y(f)})
			}
		}
		if len(points) >= fewestPoints {
			p.Legend.Add(table.Plain(candidate), addCurve(p, points, styleOf(i))...)
			curves++
		}
	}
	if curves == 0 {
		return nil
	}
	fitScale(&p.X, report.Count)
	return p
}
