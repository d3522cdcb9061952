package plots

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// Blue and orange are from the palette of Okabe and Ito, which suits colour-blind
// readers. Dashes and shapes tell the curves apart in grey print.
var (
	blue     = color.NRGBA{0x00, 0x72, 0xb2, 0xff}
	orange   = color.NRGBA{0xd5, 0x5e, 0x00, 0xff}
	paleBlue = color.NRGBA{0x00, 0x72, 0xb2, 0x38}
	shade    = color.NRGBA{0xe6, 0x9f, 0x00, 0x38}
	ink      = color.NRGBA{0x22, 0x22, 0x22, 0xff}
	grey     = color.NRGBA{0x77, 0x77, 0x77, 0xff}
)

func newPlot(x, y string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = table.Plain(x), y
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, logTicks(count)
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs = true, true, 6
	p.Legend.Padding = 2
	for _, style := range []*text.Style{&p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label, &p.Legend.TextStyle} {
		style.Font.Variant, style.Font.Size, style.Color = "Sans", 10, ink
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Color, axis.Tick.Color, axis.Tick.Length, axis.Label.Padding = grey, grey, 4, 3
	}
	return p
}

// logTicks labels a few round values of a logarithmic axis.
func logTicks(label func(float64) string) plot.TickerFunc {
	return func(lo, hi float64) (ticks []plot.Tick) {
		steps := []float64{1, 2, 5}
		if hi/lo > 300 {
			steps = steps[:1]
		} else if hi/lo < 8 {
			steps = []float64{1, 1.5, 2, 3, 4, 5, 7}
		}
		for decade := math.Pow(10, math.Floor(math.Log10(lo))); decade <= hi; decade *= 10 {
			for _, step := range steps {
				if v := step * decade; v >= lo && v <= hi {
					ticks = append(ticks, plot.Tick{Value: v, Label: label(v)})
				}
			}
		}
		if len(ticks) < 2 {
			return []plot.Tick{{Value: lo, Label: label(lo)}, {Value: hi, Label: label(hi)}}
		}
		return ticks
	}
}

func scaled(v float64, units ...string) string {
	for ; v >= 1000 && len(units) > 1; units = units[1:] {
		v /= 1000
	}
	return fmt.Sprintf("%.3g%s", v, units[0])
}

func count(v float64) string     { return scaled(v, "", "k", "M", "G") }
func duration(ns float64) string { return scaled(ns, " ns", " µs", " ms", " s") }

// curve adds a line with its points, and returns them for a legend.
func curve(p *plot.Plot, xys plotter.XYs, c color.Color, dashed bool) []plot.Thumbnailer {
	line := &plotter.Line{XYs: xys, LineStyle: draw.LineStyle{Color: c, Width: 1.4}}
	points := &plotter.Scatter{XYs: xys, GlyphStyle: draw.GlyphStyle{Color: c, Radius: 1.7, Shape: draw.CircleGlyph{}}}
	if dashed {
		line.Dashes, points.Shape = []vg.Length{4, 2}, draw.BoxGlyph{}
	}
	if p.Add(line); len(xys) <= 40 {
		p.Add(points)
	}
	return []plot.Thumbnailer{line, points}
}

type estimate struct {
	x float64
	result.Ratio
}

// band adds ratios with their intervals, and a rule at level. The axis follows the
// estimates, up to ceiling, since an interval may be unbounded.
func band(p *plot.Plot, ratios []estimate, level, ceiling float64) {
	var middle, upper, lower plotter.XYs
	lo, hi := level, level
	for _, r := range ratios {
		lo, hi = min(lo, r.Estimate), min(max(hi, r.Estimate), ceiling)
	}
	margin := max((hi-lo)/8, 0.02)
	lo, hi = lo-margin, hi+margin
	for _, r := range ratios {
		middle = append(middle, plotter.XY{X: r.x, Y: r.Estimate})
		upper, lower = append(upper, plotter.XY{X: r.x, Y: min(r.High, hi)}), append(lower, plotter.XY{X: r.x, Y: min(max(r.Low, lo), hi)})
	}
	slices.Reverse(lower)
	p.Add(&plotter.Polygon{XYs: []plotter.XYs{append(upper, lower...)}, Color: paleBlue})
	p.Add(&plotter.Line{XYs: plotter.XYs{{X: ratios[0].x, Y: level}, {X: ratios[len(ratios)-1].x, Y: level}}, LineStyle: draw.LineStyle{Color: grey, Width: 0.6}})
	curve(p, middle, blue, false)
	p.Y.Min, p.Y.Max = lo, hi
}

// A marker is an upright rule with a label, over a shaded range. What lies off the
// axis is not drawn.
type marker struct {
	at, from, to float64
	label        string
	faint        bool
}

func (m marker) Plot(c draw.Canvas, p *plot.Plot) {
	x, _ := p.Transforms(&c)
	if from, to := max(m.from, p.X.Min), min(m.to, p.X.Max); from < to {
		c.FillPolygon(shade, []vg.Point{{X: x(from), Y: c.Min.Y}, {X: x(to), Y: c.Min.Y}, {X: x(to), Y: c.Max.Y}, {X: x(from), Y: c.Max.Y}})
	}
	if m.at < p.X.Min || m.at > p.X.Max {
		return
	}
	rule, style, where := draw.LineStyle{Color: ink, Width: 0.8}, p.X.Tick.Label, vg.Point{X: x(m.at) + 3, Y: c.Max.Y}
	style.XAlign, style.YAlign, style.Font.Size = text.XLeft, text.YTop, 9
	switch {
	case m.faint:
		rule.Color, rule.Dashes, style.Color, style.Rotation = grey, []vg.Length{1, 2}, grey, math.Pi/2
		where, style.YAlign = vg.Point{X: x(m.at) - 2, Y: c.Min.Y + 2}, text.YBottom
	case x(m.at) > c.Center().X:
		where.X, style.XAlign = x(m.at)-3, text.XRight
	}
	if c.StrokeLine2(rule, x(m.at), c.Min.Y, x(m.at), c.Max.Y); m.label != "" {
		c.FillText(style, where, m.label)
	}
}
