package search

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A ratio is that of typical slices, with the garbage collector off. The notes here say when
// that leaves out a real cost, and when two figures for one switch differ.

func joinNotes(notes ...string) string {
	return strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; ")
}

// slowCallsNote speaks up if the slices that trimming drops are mostly one side's. Interrupts
// hit both alike, so those come from the code.
func slowCallsNote(e *samples.Experiment) string {
	var residuals []float64
	for _, stage := range e.Stages {
		pairs := race.NewPairs(stage)
		for c := range stage.Cases {
			typical := pairs.LossOn(c, armB, armA).Mean
			for _, log := range pairs.Logs(c, armB, armA) {
				residuals = append(residuals, log-typical)
			}
		}
	}
	slower := map[race.Outcome]string{race.Worse: e.B, race.Better: e.A}
	if name, found := slower[usual.Judge(stats.Mean(residuals))]; found {
		return name + " has rare slow calls, which this ratio leaves out"
	}
	return ""
}

// allocationNote speaks up if one side makes much more garbage than the other.
func allocationNote(e *samples.Experiment) string {
	// Collecting costs a tenth of a nanosecond for each byte, or more, so from this rate it
	// passes the tolerance.
	const bytesPerNs = 0.1
	var excess []float64 // of B's rate over A's
	for _, stage := range e.Named(stageCompare, stageSweep) {
		for _, r := range stage.Rounds {
			excess = append(excess, allocationRate(r, armB)-allocationRate(r, armA))
		}
	}
	median := stats.Median(excess)
	if math.Abs(median) < bytesPerNs {
		return ""
	}
	name := e.A
	if median > 0 {
		name = e.B
	}
	return name + " allocates more, and collecting that is not timed"
}

// allocationRate returns the bytes that a call of an arm allocated, for each nanosecond of the
// round's slowest call.
func allocationRate(r samples.Round, arm int) float64 {
	i := slices.Index(r.Arms, arm)
	if i < 0 || r.Bytes == nil {
		return 0
	}
	return float64(r.Bytes[i]) / float64(max(r.Calls[i], 1)) / slices.Max(r.Ns)
}

// fewCallsNote speaks up if inputs were so slow to make that most slices were hardly longer than reading the clock.
func fewCallsNote(e *samples.Experiment) string {
	const shortest = 500 // nanoseconds
	var lengths []float64
	for _, stage := range e.Named(stageCompare, stageSweep) {
		for _, r := range stage.Rounds {
			lengths = append(lengths, float64(r.Calls[0])*r.Ns[0])
		}
	}
	if len(lengths) == 0 || stats.Median(lengths) >= shortest {
		return ""
	}
	return "inputs are so slow to make that the clock blurs the calls, which a Refill would mend"
}

// differenceNote says why the crossover of a switch and its cutoff differ, if they do.
func differenceNote(crossover result.Crossover, cutoff result.Cutoff, e *samples.Experiment) string {
	if !cutoff.HasBand() || crossover.Status == result.OutOfTime || len(crossover.Sizes) == 0 {
		return ""
	}
	// The crossover puts the switch from lo to hi.
	lo, hi := result.Value(0), result.Value(result.Never)
	switch crossover.Status {
	case result.NoCrossover:
		lo = result.Value(lastOf(crossover.Sizes)) + 1
	case result.FromSmallest:
		hi = result.Value(crossover.Sizes[0])
	case result.Unsteady:
		return ""
	default:
		lo = result.Value(crossover.Crossings[0].Low)
		hi = result.Value(lastOf(crossover.Crossings).High)
	}
	if cutoff.Status == result.NoCrossover && int(hi) <= lastOf(cutoff.Sizes) {
		return "the gain did not show when the cutoff was timed"
	}
	const step = 1.15 // between the sizes of a race, and so the least difference that it can show
	if float64(cutoff.Band[0]) <= step*float64(hi) && step*float64(cutoff.Band[1]) >= float64(lo) {
		if crossover.Status == result.NoCrossover && cutoff.Tuned < lo {
			return fmt.Sprintf("the cutoff stays at %v, since turning it off gains under 1%%", cutoff.Tuned)
		}
		return ""
	}
	side := "higher"
	if cutoff.Band[1] < lo {
		side = "lower"
	}
	if side == "higher" && cutoff.Band[0] <= leastOf(e) && e.Knob.Threads {
		return "" // the cutoff's own note says why
	}
	if setsLeaves(e) {
		return "the cutoff is " + side + ", since it also sets the leaves of larger calls"
	}
	return "the cutoff is " + side + ", since it was timed on other sizes and at other moments"
}

// setsLeaves reports whether a switch may act within a call, and not only at its top.
func setsLeaves(e *samples.Experiment) bool {
	final, _ := races(e)
	for _, request := range race.Pass(final, allArms(final)...) {
		if len(request.Arms) > 2 {
			return true
		}
	}
	return false
}
