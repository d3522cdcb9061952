package search

import (
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// The first release stopped timing by other rules, and wrote its profile by them. Its samples
// must still give that profile, and cannot gain rounds. The functions here read them as they
// were meant.

// stageRecheck is a later duel in such samples.
const stageRecheck = "recheck"

// withdrewWinner reports whether a duel is a recheck that withdrew its winner, which took only
// an estimate of too little gain.
func withdrewWinner(duel *samples.Stage, rule race.Duel) bool {
	if duel.Name != stageRecheck {
		return false
	}
	loss := rule.Loss(duel).Interval(risk)
	return loss.Bounded() && loss.Estimate >= -leastGain
}

// marginOf returns the margin for a knob's last race. If its coarse race has no window, the
// samples are the first release's, which gave each value the whole risk.
func marginOf(e *samples.Experiment, final *samples.Stage) race.Margin {
	coarse := e.Named(stageCoarse)
	if len(coarse) == 0 || coarse[0].Window != [2]result.Value{} {
		return usual
	}
	return race.Margin{Risk: risk * float64(max(race.NewPairs(final).Rivals(), 1)), Tolerance: tolerance}
}
