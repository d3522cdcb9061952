package plots

import (
	"fmt"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/report"
)

const (
	// highestCost ends the axis of costs. The plot is there to show differences of about 1%,
	// which a value that is many times slower would flatten.
	highestCost = 1.5

	// farOff is the factor between the default and the nearest other value beyond which the
	// gap would take too much of the axis.
	farOff = 10
)

// ofCutoff returns the cost of each value.
func ofCutoff(c *result.Cutoff) []Plot {
	var costs []result.Cost
	for _, cost := range c.Costs {
		if cost.Value != result.Never && drawable(cost.Ratio.Estimate) {
			costs = append(costs, cost)
		}
	}
	if len(costs) < fewestPoints {
		return nil
	}
	costs, remark := withoutFarDefault(c, costs)

	var points []ratioPoint
	for _, cost := range costs {
		points = append(points, ratioPoint{float64(cost.Value), cost.Ratio})
	}
	p := newPlot(withUnit("cutoff", c.ValueUnit), "time over the best (×)")
	addRatios(p, points, highestCost)
	fitScale(&p.X, report.Count)

	caption := "Cost of whole calls against the cutoff"
	chosen := marker{at: float64(c.Tuned), label: "chosen " + c.Tuned.String()}
	if c.HasBand() {
		chosen.from, chosen.to = float64(c.Band[0]), float64(c.Band[1])
		caption += ", with the 1% band"
	}
	p.Add(chosen)
	return []Plot{{Kind: "cost", Caption: caption + "." + remark, plot: p}}
}

// withoutFarDefault takes out of costs, which are in order of value, a default that lost and
// lies far from all the rest. It then also returns a sentence with the cost of that default.
func withoutFarDefault(c *result.Cutoff, costs []result.Cost) (rest []result.Cost, remark string) {
	if c.Tuned == c.Default || len(costs) <= fewestPoints {
		return costs, ""
	}
	var lone result.Cost
	last := len(costs) - 1
	switch {
	case costs[0].Value == c.Default && farApart(costs[0], costs[1]):
		lone, rest = costs[0], costs[1:]
	case costs[last].Value == c.Default && farApart(costs[last-1], costs[last]):
		lone, rest = costs[last], costs[:last]
	default:
		return costs, ""
	}
	const sentence = " The default, %v, is off the axis; it takes %.2f× the time of the best."
	return rest, fmt.Sprintf(sentence, lone.Value, lone.Ratio.Estimate)
}

func farApart(lower, higher result.Cost) bool {
	return float64(higher.Value) > farOff*float64(max(lower.Value, 1))
}
