package verdict

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/measure/race"
)

// ParseTolerance parses text such as "2%". Only 0 may lack the sign, since "2" and "0.02"
// could each mean either thing.
func ParseTolerance(text string) (float64, error) {
	const maxPercent = 1e6 // far beyond any use
	digits, hasSign := strings.CutSuffix(strings.TrimSpace(text), "%")
	percent, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	isPercentage := err == nil && (hasSign || percent == 0)
	inRange := percent >= 0 && percent < maxPercent // which NaN is not
	if !isPercentage || !inRange {
		return 0, fmt.Errorf(`the tolerance is %q; want a percentage with its sign, such as "2%%"`, text)
	}
	return percent / 100, nil
}

// apply notes in a row what the rules say of it, and returns its margin.
func (r Rules) apply(row *Row) race.Margin {
	row.Tolerance = r.ToleranceOf(row.Key)
	row.Advisory = !r.CanFail(row.Key)
	return race.Margin{Tolerance: math.Log1p(row.Tolerance)}
}

// Judge sets the verdict of a row whose interval allows for all the rows that are tested.
// It returns the outcome, which counts more of any unit as race.Worse.
func (r Rules) Judge(row *Row, declared benchfmt.UnitMetadataMap) race.Outcome {
	outcome := r.apply(row).JudgeBounds(math.Log(row.Ratio), math.Log(row.Low), math.Log(row.High))
	return r.setVerdict(row, outcome, declared)
}

// Worse returns the sign of a change for the worse in a unit, or 0 if that is not known.
func (r Rules) Worse(unit string, declared benchfmt.UnitMetadataMap) int {
	switch r.better(unit, declared) {
	case lower:
		return 1
	case higher:
		return -1
	}
	return 0
}

// JudgeTested is Judge for a row whose interval makes no such allowance. A separate test,
// which does, has said whether the ratio differs significantly from 1.
func (r Rules) JudgeTested(row *Row, significant bool, declared benchfmt.UnitMetadataMap) {
	m, change := r.apply(row), math.Log(row.Ratio)

	// The test has shown the sign, so only the size of the estimate is in question.
	outcome := m.JudgeBounds(change, change, change)
	if !significant || !outcome.Decisive() {
		// The interval may show that a change is small, but never that there is one.
		low, high := min(math.Log(row.Low), 0), max(math.Log(row.High), 0)
		outcome = m.JudgeBounds(change, low, high)
	}
	r.setVerdict(row, outcome, declared)
}

// NoteNoDirection is that of a row which has changed, in a unit of which it is not known whether more is better.
const NoteNoDirection = "it changed; say which way is better with --higher or --lower"

func (r Rules) setVerdict(row *Row, outcome race.Outcome, declared benchfmt.UnitMetadataMap) race.Outcome {
	if outcome != race.Same && row.isOnlyRounding() {
		row.Verdict = Unchanged
		row.Note = "the figures differ only as far as they are rounded"
		return race.Same
	}
	better := r.better(row.Unit, declared)
	moved := lower
	if outcome == race.Worse {
		moved = higher
	}
	switch {
	case outcome == race.Same:
		row.Verdict = Unchanged
	case outcome == race.Open:
		row.Verdict = Undecided
	case better == unknown:
		row.Verdict = Undecided
		row.Note = NoteNoDirection
	case moved == better:
		row.Verdict = Improvement
	default:
		row.Verdict = Regression
		if row.Advisory {
			row.Note = "this unit cannot fail the gate"
		}
	}
	return outcome
}

// isOnlyRounding reports whether a row's whole interval could be the print of a change within the
// tolerance. Package testing prints MB/s with two decimals, so 0.1551 and 0.1549 seem 6% apart.
// Figures that are finer than the tolerance hide nothing, and are left to it.
func (r *Row) isOnlyRounding() bool {
	before, half := r.Old.Median, r.Step/2
	least, most := before*r.Low, before*r.High
	if before == 0 {
		least, most = r.New.Median, r.New.Median
	}
	isCoarse := r.Step > before*r.Tolerance/2
	slack := (1 + r.Tolerance) * (1 + 1e-9) // the second part for the error of these very sums
	return isCoarse && half > 0 && most-half <= (before+half)*slack && (least+half)*slack >= before-half
}
