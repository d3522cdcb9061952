package review

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// PageStart is how every page starts.
const PageStart = "<!doctype html>\n<html lang=\"en\" data-generator=\"tune gate\">"

//go:embed page.html
var pageSource string

var pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{
	"causes":  CauseLines,
	"name":    nameOf,
	"percent": verdict.Percent,
	"plain":   table.Plain,
}).Parse(pageSource))

// Page writes one HTML file, which needs no network and no script. It has a plot for each unit, with a line for each
// row. base is the commit that the run compared with.
func (r Review) Page(w io.Writer, base string) error {
	var plots []*plot
	for _, b := range verdict.Benchmarks(r.Rows) {
		for _, row := range b {
			i := slices.IndexFunc(plots, func(p *plot) bool { return p.Unit == row.Unit })
			if i < 0 {
				i = len(plots)
				plots = append(plots, &plot{Unit: row.Unit, reach: leastReach})
			}
			plots[i].add(row)
		}
	}
	return pageTemplate.Execute(w, struct {
		Outcome        verdict.Outcome
		Overview, Base string
		Gaps           []list
		Plots          []*plot
	}{r.outcome(), table.Plain(r.overview()), fmt.Sprintf("%.12s", base), r.gaps(math.MaxInt32 - 1), plots})
}

// A plot is the rows of one unit, on one axis.
//
// A change of 1% and one of 300% must both be seen. So the axis is even in the logarithm of a ratio near 1, and grows
// ever denser beyond.
type plot struct {
	Unit    string
	Rows    []verdict.Row
	HasNews bool

	reach float64 // the greatest logarithm that it shows
}

// Logarithms of ratios.
const (
	evenPart   = 0.05
	leastReach = 0.12
	mostReach  = 7 // a thousandfold
)

func (p *plot) add(row verdict.Row) {
	p.Rows = append(p.Rows, row)
	p.HasNews = p.HasNews || row.IsNews()
	for _, ratio := range []float64{row.Ratio, row.Low, row.High, 1 + row.Tolerance} {
		if size := math.Abs(math.Log(ratio)); size < math.Inf(1) {
			p.reach = min(max(p.reach, size), mostReach)
		}
	}
}

// At returns the place of a ratio, in percent of the width. One beyond the axis is at its end.
func (p *plot) At(ratio float64) float64 {
	const middle, halfWidth = 50, 46
	change := min(max(math.Log(ratio), -p.reach), p.reach)
	place := middle + halfWidth*math.Asinh(change/evenPart)/math.Asinh(p.reach/evenPart)
	return math.Round(100*place) / 100
}

// A span is a part of the axis, in percent of the width.
type span struct{ From, Width float64 }

func (p *plot) span(low, high float64) *span {
	if math.IsNaN(low) || math.IsNaN(high) {
		return nil
	}
	return &span{p.At(low), math.Round(100*(p.At(high)-p.At(low))) / 100}
}

// Interval returns that of a row, or nil.
func (p *plot) Interval(row verdict.Row) *span { return p.span(row.Low, row.High) }

// Band returns a row's tolerance, or nil.
func (p *plot) Band(row verdict.Row) *span { return p.span(1/(1+row.Tolerance), 1+row.Tolerance) }

// A tick is a labeled place on the axis.
type tick struct {
	At    float64
	Label string
}

// Ticks returns round changes that are far enough apart to be read on a phone.
func (p *plot) Ticks() []tick {
	const leastGap = 13
	ticks := []tick{{p.At(1), "0"}}
	for _, percents := range [][]float64{{5, 10, 25, 100, 400, 2000, 10000}, {-5, -10, -25, -50, -80, -95, -99}} {
		last := p.At(1)
		for _, percent := range percents {
			ratio := 1 + percent/100
			if at := p.At(ratio); math.Abs(math.Log(ratio)) <= p.reach && math.Abs(at-last) >= leastGap {
				ticks = append(ticks, tick{at, fmt.Sprintf("%+g%%", percent)})
				last = at
			}
		}
	}
	return ticks
}
