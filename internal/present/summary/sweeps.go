package summary

import (
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
)

// SweepChart returns the chart of which candidate wins at which size. It has a lane for each sweep, under its label.
func SweepChart(sweeps []result.Sweep, labels []string) *Chart {
	chart := &Chart{Decades: 1}
	var winners []string
	for i, s := range sweeps {
		lane := Lane{Machine: labels[i]}
		crossings, from := s.Crossings, 0
		for j, span := range s.Spans {
			if !slices.Contains(winners, span.Winner) {
				winners = append(winners, span.Winner)
			}
			if j == 0 || !s.Spans[j-1].Crossed {
				from = span.First
			}
			to := span.Last
			if span.Crossed {
				to, crossings = crossings[0].Size, crossings[1:]
			}
			lane.Spans = append(lane.Spans, Span{
				Algorithm: span.Name(), Rank: slices.Index(winners, span.Winner), From: from, To: to,
				Open: s.Status == result.OutOfTime,
			})
			from = to
			chart.Decades = max(chart.Decades, int(math.Ceil(math.Log10(float64(max(to, 1))))))
		}
		chart.Unit = s.Unit
		chart.Lanes = append(chart.Lanes, lane)
	}
	return chart
}
