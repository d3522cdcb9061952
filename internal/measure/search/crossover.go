package search

import (
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// Crossover computes the result of a Crossover experiment.
func Crossover(e *samples.Experiment) result.Crossover {
	all := sweptPoints(e)
	r := result.Crossover{
		Summary:    summarize(e),
		A:          e.A,
		B:          e.B,
		Crossings:  []result.Crossing{},
		Points:     timedPoints(all),
		AllLevels:  e.AllLevels,
		SameLeaves: e.SameLeaves,
	}
	crossings := crossingsOf(all)
	for i, between := range crossings {
		from, to := all[0].Size, lastOf(all).Size
		if i > 0 {
			from = lastOf(crossings[i-1]).Size
		}
		if i+1 < len(crossings) {
			to = crossings[i+1][0].Size
		}
		crossing := locate(between)
		if lastRelapse(between) == 0 { // or else it has several places, and the spread of one says too little
			crossing = acrossMoments(crossing, between, e.Named(stageRepeat), from, to)
		}
		if len(e.Named(stageRepeat)) > 0 {
			crossing = acrossProcesses(crossing, between, pointsWithin(all, from, to))
		}
		crossing.Winner = e.A
		if lastOf(between).outcome == race.Better {
			crossing.Winner = e.B
		}
		r.Crossings = append(r.Crossings, crossing)
	}
	r.Status = crossoverStatus(all, len(r.Crossings))
	if r.Status == result.NoCrossover && endedEarly(e, r.Skipped) {
		r.Status = result.OutOfTime
	}
	r.Note = joinNotes(allocationNote(e), fewCallsNote(e), oneMomentNote(e, all))
	return r
}

// endedEarly reports whether a search skipped so much that finding nothing says nothing: its climb
// was short, or its sweep stopped below the size at which the climb saw the winner change, or far
// below the climb's end.
func endedEarly(e *samples.Experiment, skipped []int) bool {
	b := bracketOf(e)
	size, shown := b.change()
	if !shown && len(b.sizes) > 0 {
		size = lastOf(b.sizes) / windowReach
	}
	return b.isShort(skipped) || len(skipped) > 0 && skipped[0] <= size
}

func crossoverStatus(all []point, crossings int) result.Status {
	aMayWin := func(p point) bool { return !p.known && p.outcome != race.Better }
	switch {
	case crossings > 1:
		return result.Several
	case crossings == 1:
		return result.Found
	case len(all) == 0:
		return result.OutOfTime
	case gainsLittle(all):
		return result.NoCrossover
	case all[0].outcome == race.Better && !slices.ContainsFunc(all, aMayWin):
		return result.FromSmallest
	}
	if slices.ContainsFunc(all, func(p point) bool { return p.isMixed }) {
		return result.Unsteady
	}
	return result.OutOfTime
}

// crossingsOf returns each run of points at whose ends different sides win. B also overtakes A
// if the two tie before it first wins, as they do below a size at which B's code takes effect,
// or if they take turns from moment to moment. A run goes on past any relapse of its winner.
func crossingsOf(all []point) [][]point {
	var crossings [][]point
	decided := -1 // the last point with a winner, or before there is one, the end of a tie
	start := 0    // of the last crossing
	takeTurns := false
	for i, p := range all {
		if !p.outcome.Decisive() {
			noWinner := decided < 0 || !all[decided].outcome.Decisive()
			isTie := !p.isMixed && (p.known || gainsLittle(all[:i+1]) || gainsLittle(all[i:i+1]))
			switch {
			case noWinner && isTie:
				decided = i
			case p.isMixed && len(crossings) == 0 && (decided < 0 || all[decided].outcome == race.Better):
				decided, takeTurns = 0, true
			}
			continue
		}
		bWon := decided >= 0 && all[decided].outcome == race.Better && !takeTurns
		switch {
		case decided >= 0 && bWon != (p.outcome == race.Better):
			crossings, start = append(crossings, all[decided:i+1]), decided
		case len(crossings) > 0 && lastRelapse(all[start:i+1]) > decided-start:
			crossings[len(crossings)-1] = all[start : i+1]
		}
		decided, takeTurns = i, false
	}
	return crossings
}

// lastRelapse returns the index of the last well-timed point on which the final one's winner has lost most of an
// earlier lead, or 0 if there is none. Another run may find the other side ahead there.
func lastRelapse(points []point) (index int) {
	const keptShare, clearLead, mostRadius = 1.0 / 3, 0.05, 0.1
	side, best := sideOf(points), 0.0
	for i, p := range points {
		lead := side * p.lead.Estimate
		switch {
		case p.outcome == lastOf(points).outcome:
			best = max(best, lead)
		case best > 0 && p.lead.Radius <= mostRadius && lead < min(keptShare*best, clearLead):
			index = i
		}
	}
	return index
}

// locate places the change of winner between the first point and the last.
func locate(between []point) result.Crossing {
	size := int(math.Ceil(changeIn(between, sideOf(between))))
	low, high := between[0].Size, lastOf(between).Size
	return result.Crossing{Size: min(max(size, low+1), high), Low: low, High: high}
}

// sideOf returns the sign of the leads of the side that wins after a crossing.
func sideOf(between []point) float64 { return math.Copysign(1, lastOf(between).lead.Estimate) }

// changeIn returns the size from which a side wins on some points. That lies above the first point and
// not above the last, even if the side wins on all or on none.
func changeIn(points []point, side float64) float64 {
	last := len(points) - 1
	lead := func(i int) float64 { return side * points[i].lead.Estimate }

	// Switch where the side's lead over all later points is greatest.
	from := last
	most := lead(last)
	total := most
	for i := last - 1; i > 0; i-- {
		total += lead(i)
		if total > most {
			from, most = i, total
		}
	}

	// The lead passes zero just before that point, so interpolate.
	below, above := float64(max(points[from-1].Size, 1)), float64(max(points[from].Size, 1))
	behind, ahead := max(-lead(from-1), 0), lead(from)
	if ahead <= 0 {
		return above
	}
	const justAbove = 0.01
	return min(max(below*math.Pow(above/below, behind/(behind+ahead)), below+justAbove), above)
}
