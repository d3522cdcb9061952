// Package plots draws why a threshold is where it is.
//
// [Of] returns up to three plots for a [report.Row]. A crossover has two: the time of each
// algorithm against size, and the ratio of those times. A cutoff has one: the cost of each
// value that was tried. [Plot.Render] turns a plot into an SVG or a PNG file.
//
// Results come from files, so they may hold any number. A point that cannot be drawn is left
// out, and each axis takes a scale that suits the points that remain.
//
// The axis of costs ends near 1.5 times the best. A default that lost, and lies more than tenfold from every other
// value, is left off the axis, and the caption gives its cost.
package plots

import (
	"bytes"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/crossover/crossover/internal/present/report"
)

const (
	width  = 4.2 * vg.Inch
	height = 3 * vg.Inch
	pngDPI = 240 // sharp in print

	// The margins are in points. The right one leaves room for half of the last tick's label.
	margin      = 2
	rightMargin = 8

	// fewestPoints is how many points make a curve.
	fewestPoints = 2
)

// A Plot is one picture, and what it shows.
type Plot struct {
	Kind    string // "time", "ratio" or "cost"
	Caption string
	plot    *plot.Plot
}

// Of returns the plots of a row. It leaves out any that would have too few points.
func Of(row report.Row) []Plot {
	var plots []Plot
	if row.Crossover != nil {
		plots = append(plots, ofCrossover(row)...)
	}
	if row.Cutoff != nil {
		plots = append(plots, ofCutoff(row.Cutoff)...)
	}
	return plots
}

// Render returns the picture as "svg" or "png".
func (p Plot) Render(format string) ([]byte, error) {
	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	if format == "png" {
		image := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pngDPI))
		canvas = vgimg.PngCanvas{Canvas: image}
	}
	p.plot.Draw(draw.Crop(draw.New(canvas), margin, -rightMargin, margin, -margin))
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return out.Bytes(), err
}
