package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/report"
)

// classics are the rows of the three crossovers that textbooks have.
var classics = []string{"mul.karatsuba", "matmul.strassen/naive", "sort.merge"}

// headlines returns a sentence for each classic crossover. A run that lacks some has its own
// first crossovers in their place, or else its comparisons.
func headlines(run *result.Run) []string {
	var first, earlier, others []string
	for _, row := range report.Rows(run) {
		if row.Crossover == nil {
			continue
		}
		switch isClassic, isKept := slices.Contains(classics, row.Name), isKept(run, row.Crossover.Summary); {
		case isClassic && isKept:
			earlier = append(earlier, "From an earlier run: "+sentence(row))
		case isClassic:
			first = append(first, sentence(row))
		case !isKept:
			others = append(others, row.Name+": "+sentence(row))
		}
	}
	all := slices.Concat(first, earlier, others)
	if len(first) == 0 { // the run was about something else
		all = slices.Concat(others, earlier)
	}
	if len(all) == 0 && len(run.Cutoffs) == 0 {
		for _, c := range run.Comparisons {
			all = append(all, c.Name+": "+c.String()+".")
		}
	}
	return all[:min(len(all), len(classics))]
}

// sentence says where one algorithm overtakes another, or why that is not known.
func sentence(row report.Row) string {
	c := row.Crossover
	winner, loser := row.Algorithms()
	if row.Name == classics[1] && !row.Reversed() {
		loser = "the " + loser + " product"
	}
	if _, ours := knobNamed(row.Knob()); ours {
		winner = capitalized(winner) // a user's own names stay as they are
	}
	winner += row.UnusualInput()
	size := func(n int) string { return strings.TrimSpace(fmt.Sprint(n, " ", c.Unit)) }
	crossing, crosses := row.Crossing()
	switch {
	case crosses:
		return fmt.Sprintf("%s overtakes %s at %s (%d to %d%s).",
			winner, loser, size(crossing.Size), crossing.Low, crossing.High, doubt(c.Status))
	case c.Status == result.NoCrossover && len(c.Sizes) > 0:
		return fmt.Sprintf("%s does not overtake %s up to %s.", winner, loser, size(slices.Max(c.Sizes)))
	case c.Status == result.FromSmallest && len(c.Sizes) > 0:
		return fmt.Sprintf("%s beats %s from the smallest size timed, %s.", winner, loser, size(slices.Min(c.Sizes)))
	}
	return fmt.Sprintf("%s against %s: %s.", winner, loser, c.Outcome())
}

func doubt(status result.Status) string {
	if status == result.Found {
		return ""
	}
	return "; " + string(status)
}
