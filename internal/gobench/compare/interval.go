package compare

import (
	"math"
	"slices"

	"golang.org/x/perf/benchmath"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// maxPairs bounds the ratios that Moses's interval sorts for one row. With more, the
// interval of the ratio is the quotient of those of the medians.
const maxPairs = 1e4

// summarise returns the figures of a series that both sides have.
func summarise(key format.Key, before, after []float64, assume benchmath.Assumption) verdict.Row {
	c := format.Compare(key.Name, before, after, assume)
	row := verdict.NewRow(key, verdict.Undecided, "")
	row.Old = verdict.Summary{Median: c.Old.Center, Low: c.Old.Lo, High: c.Old.Hi, Samples: len(before)}
	row.New = verdict.Summary{Median: c.New.Center, Low: c.New.Lo, High: c.New.Hi, Samples: len(after)}
	row.Ratio = format.Ratio(c.Old.Center, c.New.Center)
	row.P = c.Test.P

	var low, high float64
	pairs := float64(len(before)) * float64(len(after))
	switch {
	case isExactCount(key.Unit, before, after):
		low, high = row.Ratio, row.Ratio
	case pairs > maxPairs || assume == benchmath.AssumeExact:
		low, high = format.Ratio(c.Old.Hi, c.New.Lo), format.Ratio(c.Old.Lo, c.New.Hi)
	default:
		low, high = mosesInterval(before, after)
	}
	row.Low, row.High = min(low, row.Ratio), max(high, row.Ratio)
	return row
}

// isExactCount reports whether each side gave one value every time. Times that do are only rounded alike.
func isExactCount(unit string, before, after []float64) bool {
	const enough = 3 // two could agree by chance
	isConstant := func(values []float64) bool {
		return len(values) >= enough && slices.Min(values) == slices.Max(values)
	}
	return unit != format.TimeUnit && isConstant(before) && isConstant(after)
}

// mosesInterval returns the ratios that Mann and Whitney's test would not reject at
// 95%: all but the extremes of the ratios of every pair.
func mosesInterval(before, after []float64) (low, high float64) {
	var ratios []float64
	for _, x := range before {
		for _, y := range after {
			ratios = append(ratios, format.Ratio(x, y))
		}
	}
	slices.Sort(ratios)

	// For n and m samples their statistic is nearly normal, with mean nm/2 and variance
	// nm(n+m+1)/12. The half corrects for its being whole.
	const z95 = 1.96
	pairs := float64(len(ratios))
	deviation := math.Sqrt(pairs * float64(len(before)+len(after)+1) / 12)
	extremes := int(math.Floor(pairs/2 - 0.5 - z95*deviation))
	if extremes < 0 {
		return 0, math.Inf(1)
	}
	return ratios[extremes], ratios[len(ratios)-1-extremes]
}
