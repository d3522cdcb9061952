package history

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
)

// A chart is the geometry of one series. The page stretches it to any width, so its text lies outside it.
type chart struct {
	Band, Line string // paths
	Dots       string // likewise, where the points are few
	Marks      string
	Steps      []rule
	Ticks      []tick
	Columns    []column
}

// The size of a chart, in its own units.
const chartWidth, chartHeight = 1000, 200

// A rule is an upright line.
type rule struct {
	X     int
	Class string
}

// A tick is a labeled height.
type tick struct {
	Y       int
	Percent float64 // of the height, from the top
	Label   string
}

// A column stands for one or more neighboring points, and has the figure of the last.
type column struct {
	X, Left, Width int
	URL, Title     string

	last      markedPoint
	low, high float32 // of them all
	isMarked  bool
}

// An axis gives each logarithm its height.
type axis struct{ least, most float64 }

func (a axis) y(change float32) int {
	share := (min(max(float64(change), a.least), a.most) - a.least) / (a.most - a.least)
	return int(math.Round(chartHeight * (1 - share)))
}

// axisFor shows the anchor and every estimate, and the intervals unless they would flatten the curve. A change from or
// to nothing lies at its edge.
func axisFor(columns []column) axis {
	const leastReach, margin = 0.03, 0.08
	a := axis{-leastReach, leastReach}
	for _, c := range columns {
		if !c.last.isUnbounded() {
			a = axis{min(a.least, float64(c.last.change)), max(a.most, float64(c.last.change))}
		}
	}
	estimates, span := a, a.most-a.least
	for _, c := range columns {
		a.least = max(min(a.least, float64(c.low)), estimates.least-span/2)
		a.most = min(max(a.most, float64(c.high)), estimates.most+span/2)
	}
	return axis{a.least - margin*span, a.most + margin*span}
}

// ticks returns round changes that are far enough apart to be read.
func (a axis) ticks() []tick {
	const leastGap = chartHeight / 6
	at := func(percent float64) tick {
		y := a.y(float32(math.Log1p(percent / 100)))
		return tick{y, 100 * float64(y) / chartHeight, fmt.Sprintf("%+g%%", percent)}
	}
	ticks := []tick{at(0)}
	ticks[0].Label = "0"
	for _, percents := range [][]float64{
		{2, 5, 10, 15, 20, 30, 50, 75, 100, 200, 400, 900, 9900}, {-2, -5, -10, -20, -30, -50, -75, -90, -99},
	} {
		last := ticks[0]
		for _, percent := range percents {
			change, t := math.Log1p(percent/100), at(percent)
			if change > a.least && change < a.most && max(t.Y-last.Y, last.Y-t.Y) >= leastGap {
				ticks, last = append(ticks, t), t
			}
		}
	}
	return ticks
}

// xOf returns the place of a commit. Commits lie as far apart as they do on their line, measured or not.
func (r *Report) xOf(commit build.Commit) int {
	const margin = 10
	first, last := r.commits[0].Depth, r.commits[len(r.commits)-1].Depth
	if first == last {
		return chartWidth / 2
	}
	return margin + (commit.Depth-first)*(chartWidth-2*margin)/(last-first)
}

// columnsOf joins the points that lie too close together to be told apart.
func (r *Report) columnsOf(points []markedPoint) (columns []column) {
	const leastWidth = 6
	for _, p := range points {
		x := r.xOf(r.commits[p.at])
		if len(columns) == 0 || x/leastWidth != columns[len(columns)-1].X/leastWidth {
			columns = append(columns, column{low: p.low, high: p.high})
		}
		c := &columns[len(columns)-1]
		c.X, c.last, c.low, c.high = x, p, min(c.low, p.low), max(c.high, p.high)
		c.isMarked = c.isMarked || p.mark != ""
	}
	for i := range columns {
		left, right := 0, chartWidth
		if i > 0 {
			left = (columns[i-1].X + columns[i].X) / 2
		}
		if i < len(columns)-1 {
			right = (columns[i].X + columns[i+1].X) / 2
		}
		columns[i].Left, columns[i].Width = left, right-left
	}
	return columns
}

func (r *Report) chartOf(s *series, points []markedPoint, prefix string, hasLinks bool) chart {
	const mostDots = 70
	columns := r.columnsOf(points)
	a := axisFor(columns)
	var line, band, dots, marks strings.Builder
	for i, c := range columns {
		// The line breaks at a mark, so that a jump there does not look like a step.
		if i == 0 || c.isMarked && c.last.mark != machineMark {
			fmt.Fprintf(&line, "M%d %dh0", c.X, a.y(c.last.change))
		} else {
			fmt.Fprintf(&line, "L%d %d", c.X, a.y(c.last.change))
		}
		fmt.Fprintf(&band, " %d %d", c.X, a.y(c.high))
		if len(columns) <= mostDots {
			fmt.Fprintf(&dots, "M%d %dh0", c.X, a.y(c.last.change))
		}
		if c.isMarked {
			fmt.Fprintf(&marks, "M%d 0V%d", c.X, chartHeight)
		}
		commit := linkTo(r.commits[c.last.at], prefix)
		columns[i].URL = commit.URL
		columns[i].Title = fmt.Sprintf("%v %s %s", c.last.figure, commit.Short, commit.Subject)
	}
	for _, c := range slices.Backward(columns) {
		fmt.Fprintf(&band, " %d %d", c.X, a.y(c.low))
	}
	made := chart{Band: "M" + band.String() + "Z", Line: line.String(), Dots: dots.String(), Marks: marks.String()}
	for _, st := range s.steps {
		made.Steps = append(made.Steps, rule{r.xOf(st.commit), s.classOf(st.figure)})
	}
	if made.Ticks = a.ticks(); hasLinks {
		made.Columns = columns
	}
	return made
}
