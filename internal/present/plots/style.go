package plots

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/crossover/crossover/internal/present/table"
)

// The colours are from the palette of Okabe and Ito, which suits colour-blind readers.
var (
	blue       = color.NRGBA{0x00, 0x72, 0xb2, 0xff}
	orange     = color.NRGBA{0xd5, 0x5e, 0x00, 0xff}
	green      = color.NRGBA{0x00, 0x9e, 0x73, 0xff}
	purple     = color.NRGBA{0xcc, 0x79, 0xa7, 0xff}
	yellow     = color.NRGBA{0xe6, 0x9f, 0x00, 0xff}
	skyBlue    = color.NRGBA{0x56, 0xb4, 0xe9, 0xff}
	paleBlue   = color.NRGBA{0x00, 0x72, 0xb2, 0x38}
	paleOrange = color.NRGBA{0xe6, 0x9f, 0x00, 0x38}
	ink        = color.NRGBA{0x22, 0x22, 0x22, 0xff}
	grey       = color.NRGBA{0x77, 0x77, 0x77, 0xff}
)

// A curveStyle is the look of a line and of its points.
type curveStyle struct {
	line  draw.LineStyle
	point draw.GlyphStyle
}

// Dashes and shapes tell the two curves apart in grey print. Lengths are in points.
var (
	solidBlue = curveStyle{
		line:  draw.LineStyle{Color: blue, Width: 1.4},
		point: draw.GlyphStyle{Color: blue, Radius: 1.7, Shape: draw.CircleGlyph{}},
	}
	dashedOrange = curveStyle{
		line:  draw.LineStyle{Color: orange, Width: 1.4, Dashes: []vg.Length{4, 2}},
		point: draw.GlyphStyle{Color: orange, Radius: 1.7, Shape: draw.BoxGlyph{}},
	}

	levelRule  = draw.LineStyle{Color: grey, Width: 0.6}
	markerRule = draw.LineStyle{Color: ink, Width: 0.8}
	faintRule  = draw.LineStyle{Color: grey, Width: 0.8, Dashes: []vg.Length{1, 2}}
)

// styleOf returns the style of one of many curves. The lists have lengths with no common factor, so styles repeat late.
func styleOf(index int) curveStyle {
	colours := []color.NRGBA{blue, orange, green, purple, yellow, ink, skyBlue}
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}}
	dashes := [][]vg.Length{nil, {4, 2}, {1.5, 1.5}}
	style := solidBlue
	style.line.Color, style.line.Dashes = colours[index%len(colours)], dashes[index%len(dashes)]
	style.point.Color, style.point.Shape = style.line.Color, shapes[index%len(shapes)]
	return style
}

const (
	fontSize       = 10
	markerFontSize = 9
)

// newPlot returns an empty plot with labelled axes.
func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text = table.Plain(xLabel)
	p.Y.Label.Text = table.Plain(yLabel)

	// Times rise to the right, so the top left corner is free.
	p.Legend.Top = true
	p.Legend.Left = true
	p.Legend.XOffs = 6
	p.Legend.Padding = 2
	setFont(&p.Legend.TextStyle)

	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Color = grey
		axis.Tick.Color = grey
		axis.Tick.Length = 4
		axis.Label.Padding = 3
		setFont(&axis.Label.TextStyle)
		setFont(&axis.Tick.Label)
	}
	return p
}

func setFont(style *text.Style) {
	style.Font.Variant = "Sans"
	style.Font.Size = fontSize
	style.Color = ink
}

// withUnit returns a label such as "size (words)".
func withUnit(quantity, unit string) string {
	if unit == "" {
		return quantity
	}
	return quantity + " (" + unit + ")"
}
