// Package plots draws why a threshold is where it is.
package plots

import (
	"bytes"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// A Plot is one picture, and what it shows.
type Plot struct {
	Kind, Caption string
	plot          *plot.Plot
}

// Render returns the picture as "svg" or "png".
func (p Plot) Render(format string) ([]byte, error) {
	const width, height = 4.2 * vg.Inch, 3 * vg.Inch
	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	if format == "png" {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(240))}
	}
	p.plot.Draw(draw.Crop(draw.New(canvas), 2, -8, 2, -2))
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return out.Bytes(), err
}

// OfCrossover returns the times of both algorithms, and their ratio.
func OfCrossover(c result.Crossover) []Plot {
	if len(c.Points) < 2 {
		return nil
	}
	var a, b plotter.XYs
	var speedup []estimate
	for _, p := range c.Points {
		size := float64(max(p.Size, 1))
		a, b = append(a, plotter.XY{X: size, Y: max(p.A, 1e-3)}), append(b, plotter.XY{X: size, Y: max(p.B, 1e-3)})
		speedup = append(speedup, estimate{size, p.Speedup})
	}
	sizes := "size"
	if c.Unit != "" {
		sizes += " (" + c.Unit + ")"
	}
	times := newPlot(sizes, "time of a call")
	times.Y.Scale, times.Y.Tick.Marker = plot.LogScale{}, logTicks(duration)
	times.Legend.Add(table.Plain(c.A), curve(times, a, orange, true)...)
	times.Legend.Add(table.Plain(c.B), curve(times, b, blue, false)...)

	ratio := newPlot(sizes, "speed-up (×)")
	band(ratio, speedup, 1, math.Inf(1))
	for _, p := range []*plot.Plot{times, ratio} {
		for _, name := range slices.Sorted(maps.Keys(c.Leaves)) {
			p.Add(marker{at: float64(c.Leaves[name]), label: "leaves " + table.Plain(name), faint: true})
		}
	}
	for i, x := range c.Crossings {
		m := marker{at: float64(x.Size), from: float64(x.Low), to: float64(x.High)}
		if i == len(c.Crossings)-1 {
			m.label = "crossover " + result.Value(x.Size).String()
			times.Add(marker{at: m.at})
		}
		ratio.Add(m)
	}
	return []Plot{
		{"time", "Time against size.", times},
		{"ratio", "Speed of " + c.B + " over " + c.A + ", with its 95% band.", ratio},
	}
}

// OfCutoff returns the cost of each value.
func OfCutoff(c result.Cutoff) []Plot {
	var costs []estimate
	for _, cost := range c.Costs {
		if cost.Value != result.Never {
			costs = append(costs, estimate{float64(cost.Value), cost.Ratio})
		}
	}
	if len(costs) < 2 {
		return nil
	}
	label := "cutoff"
	if c.ValueUnit != "" {
		label += " (" + c.ValueUnit + ")"
	}
	p := newPlot(label, "time over the best (×)")
	if costs[0].x <= 0 {
		p.X.Scale, p.X.Tick.Marker = plot.LinearScale{}, plot.DefaultTicks{}
	}
	band(p, costs, 1, 1.5)
	chosen, caption := marker{at: float64(c.Tuned), label: "chosen " + c.Tuned.String()}, "Cost of whole calls against the cutoff"
	if c.HasBand() {
		chosen.from, chosen.to, caption = float64(c.Band[0]), float64(c.Band[1]), caption+", with the 1% band"
	}
	p.Add(chosen)
	return []Plot{{"cost", caption + ".", p}}
}
