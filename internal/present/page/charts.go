package page

import (
	"fmt"
	"html/template"
	"math"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/summary"
)

// A chart is made of boxes and text, and is no image, so that its text keeps its size on a
// phone and its colours follow the page's. The functions here place its parts.

// colours is how many classes page.css has for algorithms.
const colours = 5

func colour(span summary.Span) string { return fmt.Sprint("c", span.Rank%colours) }

// extent returns the style of a box that covers a span.
func extent(chart *summary.Chart, span summary.Span) template.CSS {
	from, to := chart.Position(span.From), chart.Position(span.To)
	return template.CSS(fmt.Sprintf("left: %.2f%%; width: %.2f%%", 100*from, 100*(to-from)))
}

// at returns the style of a mark at a size.
func at(chart *summary.Chart, size int) template.CSS { return leftAt(chart.Position(size)) }

func leftAt(position float64) template.CSS {
	return template.CSS(fmt.Sprintf("left: %.2f%%", 100*position))
}

type tick struct {
	Label string
	Place template.CSS
}

// ticks returns a tick for each power of ten, or for as many as fit on a phone.
func ticks(chart *summary.Chart) []tick {
	const most = 8
	var all []tick
	for power := 0; power <= chart.Decades; power += 1 + chart.Decades/most {
		all = append(all, tick{report.Count(math.Pow10(power)), leftAt(float64(power) / float64(chart.Decades))})
	}
	return all
}

// legend returns text such as "Karatsuba from 101".
func legend(span summary.Span) string {
	text := span.Algorithm
	switch {
	case span.From > 1:
		text += fmt.Sprint(" from ", span.From)
	case span.To == int(result.Never):
		text += " at every size"
	}
	if span.Open {
		text += " (not settled)"
	}
	return text
}
