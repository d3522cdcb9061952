package gate

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/stats"
)

// Speedup returns the geometric mean, over all the benchmarks, of the time before
// over the time after. It stops once that is known well, or the budget ends.
func (r *Race) Speedup(ctx context.Context) (result.Ratio, error) {
	const confidence, precision = 0.95, 0.01
	deadline, all := time.Now().Add(r.Budget), r.all()
	// Many benchmarks average out the noise within a layout, so each needs few pairs.
	r.pairs = max(pairsInLayout/2/len(all), fewestTurns)
	gain := stats.Interval{Radius: math.Inf(1)}
	for time.Now().Before(deadline) && (r.layouts < fewestLayouts || gain.Radius > max(precision, math.Abs(gain.Estimate)/4)) {
		r.layouts++
		for _, e := range r.entries {
			if err := cmp.Or(r.measureLayout(ctx, e, deadline), r.Failures()); err != nil {
				return result.Ratio{}, err
			}
		}
		// A layout that the deadline cut short lacks some benchmarks, and is left out.
		means, complete := make([]float64, r.layouts), r.layouts
		for _, b := range all {
			changes := b.changes(timeUnit)
			complete = min(complete, len(changes))
			for i, change := range changes {
				means[i] -= change / float64(len(all))
			}
		}
		gain = stats.Mean(means[:complete]).Interval(1 - confidence)
	}
	return gain.Ratio(), nil
}
