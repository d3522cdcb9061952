package gate

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/stats"
)

// An outlook says how far a benchmark's open rows are from their verdicts.
type outlook struct {
	excess float64 // by which the worst estimate is worse than the tolerance

	// The layouts that it needs in all, if its estimates stay as they are, and if each moves its standard
	// error towards a verdict. They are 0 before its spread is known.
	likely, atBest float64

	// needsVisits says that much of a row's spread is noise, which more visits to the same layouts would cut.
	needsVisits bool
}

// add takes in an open row. worse is as from verdict.Rules.Worse.
func (o *outlook) add(change stats.Summary, worse int, tolerance float64, strict race.Margin) {
	size := math.Abs(change.Mean)
	harm := size
	if worse != 0 {
		harm = float64(worse) * change.Mean
	}
	o.excess = max(o.excess, harm-tolerance)
	if !change.HasAtLeast(2) {
		return
	}
	needed := func(luck float64) float64 {
		unchanged := change.Needs(tolerance-max(size-luck, 0), rowMargin.Risk)
		changed := change.Needs(harm+luck-tolerance, strict.Risk)
		if -harm+luck > tolerance { // an improvement need only be shown to be one
			changed = change.Needs(size+luck, strict.Risk)
		}
		return max(min(unchanged, changed), driver.MinLayouts)
	}
	// An estimate that lies closer to the tolerance than its own error most likely does so by chance.
	o.likely = max(o.likely, needed(max(change.StandardError()-math.Abs(size-tolerance), 0)))
	o.atBest = max(o.atBest, needed(change.StandardError()))
}

// The parts of the note of a row that is still open. Only the budget leaves one so.
const (
	outOfTime = "out of time"
	seeBudget = "; see --budget"
)

// farBeyond is a budget that no one would give.
const farBeyond = 3 * time.Hour

// openNote says what an open row rules out, and what budget would settle it.
func openNote(row verdict.Row, worse int, wanted time.Duration) string {
	if math.IsInf(row.High, 1) || row.Low == 0 {
		return outOfTime + seeBudget
	}
	most, word := row.High-1, "worse"
	switch {
	case worse == 0:
		most, word = max(row.High-1, 1-row.Low), "different"
	case worse < 0:
		most = 1 - row.Low
	case row.Unit == format.TimeUnit:
		word = "slower"
	}
	note := fmt.Sprintf("%s: at most %.1f%% %s", outOfTime, math.Ceil(1000*most)/10, word)
	if most <= 0 {
		note = outOfTime + ": no " + word
	}
	switch {
	case wanted == 0:
		return note + seeBudget
	case wanted >= farBeyond:
		return note + "; too near the tolerance for any budget"
	}
	return note + "; about --budget " + roundUp(wanted) + " would settle it"
}

// roundUp returns a time as a flag takes it, to ten seconds or to a minute.
func roundUp(d time.Duration) string {
	step := 10 * time.Second
	if d > time.Minute {
		step = time.Minute
	}
	text := (d + step - 1).Truncate(step).String()
	if strings.HasSuffix(text, "m0s") {
		return strings.TrimSuffix(text, "0s")
	}
	return text
}
