package plots

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/crossover/crossover/harness/result"
)

const (
	// mostDots is how many points a curve can show before they hide its line.
	mostDots = 40

	// An axis of ratios goes beyond its data by a share of their range, and at least by 2%,
	// so that noise on a flat curve looks small.
	headroomShare = 1.0 / 8
	leastHeadroom = 0.02

	// The gaps between a marker's rule and its label, in points.
	labelGap      = 3
	faintLabelGap = 2
)

// addCurve adds a line with its points, and returns them for a legend.
func addCurve(p *plot.Plot, xys plotter.XYs, style curveStyle) []plot.Thumbnailer {
	line := &plotter.Line{XYs: xys, LineStyle: style.line}
	dots := &plotter.Scatter{XYs: xys, GlyphStyle: style.point}
	p.Add(line)
	if len(xys) <= mostDots {
		p.Add(dots)
	}
	return []plot.Thumbnailer{line, dots}
}

// A ratioPoint is a ratio at one place on the horizontal axis.
type ratioPoint struct {
	x float64
	result.Ratio
}

// addRatios adds a curve of ratios over their shaded intervals, and a rule at 1. An interval
// may be unbounded, so the vertical axis follows only the estimates, as far as ceiling.
func addRatios(p *plot.Plot, ratios []ratioPoint, ceiling float64) {
	bottom, top := 1.0, 1.0
	for _, r := range ratios {
		bottom = min(bottom, r.Estimate)
		top = max(top, min(r.Estimate, ceiling))
	}
	headroom := max((top-bottom)*headroomShare, leastHeadroom)
	bottom -= headroom
	top += headroom

	// onAxis moves an end of an interval onto the axis. An unknown end goes to the edge.
	onAxis := func(y, edge float64) float64 {
		if math.IsNaN(y) {
			return edge
		}
		return min(max(y, bottom), top)
	}
	var estimates, highs, lows plotter.XYs
	for _, r := range ratios {
		estimates = append(estimates, plotter.XY{X: r.x, Y: r.Estimate})
		highs = append(highs, plotter.XY{X: r.x, Y: onAxis(r.High, top)})
		lows = append(lows, plotter.XY{X: r.x, Y: onAxis(r.Low, bottom)})
	}
	slices.Reverse(lows) // the outline goes out along the highs, and back along the lows
	p.Add(&plotter.Polygon{XYs: []plotter.XYs{slices.Concat(highs, lows)}, Color: paleBlue})

	level := plotter.XYs{{X: ratios[0].x, Y: 1}, {X: ratios[len(ratios)-1].x, Y: 1}}
	p.Add(&plotter.Line{XYs: level, LineStyle: levelRule})
	addCurve(p, estimates, solidBlue)
	p.Y.Min, p.Y.Max = bottom, top
}

// A marker is a vertical rule with a label, over a shaded range. What lies off the axis is
// not drawn.
type marker struct {
	at       float64
	from, to float64
	label    string
	faint    bool // dotted and grey, with its label along the rule
}

// Plot draws the marker.
func (m marker) Plot(c draw.Canvas, p *plot.Plot) {
	toX, _ := p.Transforms(&c)
	if from, to := max(m.from, p.X.Min), min(m.to, p.X.Max); from < to {
		left, right := toX(from), toX(to)
		c.FillPolygon(paleOrange, []vg.Point{
			{X: left, Y: c.Min.Y}, {X: right, Y: c.Min.Y}, {X: right, Y: c.Max.Y}, {X: left, Y: c.Max.Y},
		})
	}
	if m.at < p.X.Min || m.at > p.X.Max {
		return
	}
	x := toX(m.at)
	rule := markerRule
	if m.faint {
		rule = faintRule
	}
	c.StrokeLine2(rule, x, c.Min.Y, x, c.Max.Y)
	if m.label != "" {
		m.drawLabel(c, p.X.Tick.Label, x)
	}
}

// drawLabel writes the label beside a rule at x, on the side that has more room.
func (m marker) drawLabel(c draw.Canvas, style text.Style, x vg.Length) {
	style.Font.Size = markerFontSize
	style.XAlign = text.XLeft
	style.YAlign = text.YTop
	where := vg.Point{X: x + labelGap, Y: c.Max.Y}
	switch {
	case m.faint:
		style.Color = grey
		style.Rotation = math.Pi / 2
		style.YAlign = text.YBottom
		where = vg.Point{X: x - faintLabelGap, Y: c.Min.Y + faintLabelGap}
	case x > c.Center().X:
		style.XAlign = text.XRight
		where.X = x - labelGap
	}
	c.FillText(style, where, m.label)
}
