package verdict

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/format"
)

// The parts of the note of a row that is still open. Only the budget leaves one so.
const (
	outOfTime = "out of time"
	seeBudget = "; see --budget"
)

// FarBeyond is a budget that no one would give.
const FarBeyond = 3 * time.Hour

// openNote says what an open row rules out, and what budget would settle it. It rules out nothing unless whole runs
// back its figures.
func openNote(row Row, isBacked bool, worse int, wanted time.Duration) string {
	note := outOfTime
	if isBacked && !math.IsInf(row.High, 1) && row.Low > 0 {
		note += ": " + worstCase(row, worse)
	}
	switch {
	case wanted == 0:
		return note + seeBudget
	case wanted >= FarBeyond:
		return note + "; too near the tolerance for any budget"
	}
	return note + "; about --budget " + roundUp(wanted) + " would settle it"
}

func worstCase(row Row, worse int) string {
	most, word := row.High-1, "worse"
	switch {
	case worse == 0:
		most, word = max(row.High-1, 1-row.Low), "different"
	case worse < 0:
		most = 1 - row.Low
	case row.Unit == format.TimeUnit:
		word = "slower"
	}
	if most <= 0 {
		return "no " + word
	}
	return fmt.Sprintf("at most %.1f%% %s", math.Ceil(1000*most)/10, word)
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
