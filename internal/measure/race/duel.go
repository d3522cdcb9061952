package race

import (
	"math"

	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// The arms of a duel.
const (
	Incumbent  = 0
	Challenger = 1
)

// Duel is the rule for two arms. It ends when they are the Same, or when the challenger's
// loss is known well enough.
type Duel struct {
	Margin

	// Precision is the radius that ends the duel, whatever its outcome.
	Precision float64

	// Relative is the radius, as a share of the loss, that ends a duel which one arm has
	// won: a large difference needs less precision than a small one.
	Relative float64
}

// Loss returns the challenger's loss to the incumbent.
func (d Duel) Loss(stage *samples.Stage) stats.Summary {
	return NewPairs(stage).Loss(Challenger, Incumbent)
}

// Over reports whether a loss is known well enough.
func (d Duel) Over(loss stats.Summary) bool {
	interval := d.Interval(loss)
	outcome := d.Judge(loss)
	if outcome == Same || interval.Radius <= d.Precision {
		return true
	}
	return outcome.Decisive() && interval.Radius <= d.Relative*math.Abs(interval.Estimate)
}

// Next times both arms on every case, until the duel is over.
func (d Duel) Next(stage *samples.Stage) []Request {
	if d.Over(d.Loss(stage)) {
		return nil
	}
	return Pass(stage, Incumbent, Challenger)
}
