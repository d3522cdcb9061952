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
	all := pointsOf(e.Named(stageSweep))
	r := result.Crossover{
		Summary:   summarize(e),
		A:         e.A,
		B:         e.B,
		Crossings: []result.Crossing{},
		Points:    timedPoints(all),
		AllLevels: e.AllLevels,
	}
	for _, between := range crossingsOf(all) {
		crossing := locate(between)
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
	r.Note = allocationNote(e)
	return r
}

// endedEarly reports whether a search skipped so much that finding nothing says nothing: its climb
// was short, or its sweep stopped below the size at which the climb saw the winner change.
func endedEarly(e *samples.Experiment, skipped []int) bool {
	b := bracketOf(e)
	size, shown := b.change()
	return b.isShort(skipped) || shown && len(skipped) > 0 && skipped[0] <= size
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
	return result.OutOfTime
}

// crossingsOf returns each run of points at whose ends different sides win. B also overtakes A
// if the two tie before it first wins, as they do below a size at which B's code takes effect.
func crossingsOf(all []point) [][]point {
	var crossings [][]point
	decided := -1 // the last point with a winner, or before there is one, the end of a tie
	for i, p := range all {
		if !p.outcome.Decisive() {
			noWinner := decided < 0 || !all[decided].outcome.Decisive()
			if noWinner && (gainsLittle(all[:i+1]) || gainsLittle(all[i:i+1])) {
				decided = i
			}
			continue
		}
		if decided >= 0 && (all[decided].outcome == race.Better) != (p.outcome == race.Better) {
			crossings = append(crossings, all[decided:i+1])
		}
		decided = i
	}
	return crossings
}

// locate places the change of winner between the first point and the last.
func locate(between []point) result.Crossing {
	last := len(between) - 1
	side := math.Copysign(1, between[last].lead.Estimate)
	lead := func(i int) float64 { return side * between[i].lead.Estimate } // of the new winner

	// Switch where the new winner's lead over all later points is greatest.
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
	below, above := between[from-1].Size, between[from].Size
	behind := max(-lead(from-1), 0)
	lo := float64(max(below, 1))
	size := lo * math.Pow(float64(above)/lo, behind/(behind+lead(from)))
	return result.Crossing{
		Size: min(max(int(math.Ceil(size)), below+1), above),
		Low:  between[0].Size,
		High: between[last].Size,
	}
}
