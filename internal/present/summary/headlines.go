package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/report"
)

// A classic is one of the three crossovers that textbooks have.
type classic struct {
	row   string // in which both algorithms have the same leaves
	loser string // how to speak of the algorithm that is overtaken, if not by its name

	// tuned says what the kernel does at the row's threshold. Its leaves may be other than the row's.
	tuned string
}

var classics = []classic{
	{row: "mul.karatsuba", tuned: "Mul switches"},
	{row: "matmul.strassen/naive", loser: "the naive product", tuned: "MatMul, with faster leaves, switches"},
	{row: "sort.merge/textbook", tuned: "Sort, with faster leaves, switches"},
}

// classicOf returns the classic that a row is, if it is one. A row that is not its threshold's own must have been
// timed with the same leaves on both sides, as stored ones may not have been.
func classicOf(row report.Row) (classic, bool) {
	at := slices.IndexFunc(classics, func(c classic) bool { return c.row == row.Name })
	if at < 0 || !isLikeForLike(row) {
		return classic{}, false
	}
	return classics[at], true
}

func isLikeForLike(row report.Row) bool {
	_, ours := knobNamed(row.Knob())
	return !ours || row.Name == row.Knob() || row.Crossover.SameLeaves
}

// isBehindClassic reports whether a row is a kernel's own switch, which the headline of a classic gives already.
func isBehindClassic(row report.Row) bool {
	return slices.ContainsFunc(classics, func(c classic) bool { return strings.HasPrefix(c.row, row.Name+"/") })
}

// headline says where a classic crossover lies, and where the kernel really switches.
func (c classic) headline(run *result.Run, row report.Row) string {
	text := sentence(row, c.loser)
	at := slices.IndexFunc(run.Cutoffs, func(cutoff result.Cutoff) bool { return cutoff.Name == row.Knob() })
	if at < 0 {
		return text
	}
	cutoff := run.Cutoffs[at]
	where := fmt.Sprint("at ", cutoff.Tuned)
	switch {
	case cutoff.Tuned == result.Never:
		where = "at no size"
	case cutoff.Status == result.NoCrossover:
		where += fmt.Sprint(", as it gains nothing up to ", slices.Max(cutoff.Sizes))
	case !cutoff.HasBand():
		where += ", which is not settled"
	}
	return fmt.Sprintf("%s %s %s.", text, c.tuned, where)
}

// headlines returns a sentence for each classic crossover. A run that lacks some has its own
// first crossovers in their place, or else its comparisons.
func headlines(run *result.Run) []string {
	var first, earlier, others []string
	for _, row := range report.Rows(run) {
		if row.Crossover == nil || !isLikeForLike(row) {
			continue
		}
		c, isClassic := classicOf(row)
		switch isKept := isKept(run, row.Crossover.Summary); {
		case isClassic && isKept:
			earlier = append(earlier, "From an earlier run: "+c.headline(run, row))
		case isClassic:
			first = append(first, c.headline(run, row))
		case !isKept && !isBehindClassic(row):
			others = append(others, row.Name+": "+sentence(row, ""))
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

// sentence says where one algorithm overtakes another, or why that is not known. It calls the other by its name,
// unless it is given a phrase for that.
func sentence(row report.Row, phrase string) string {
	c := row.Crossover
	winner, loser := row.Algorithms()
	if phrase != "" && !row.Reversed() {
		loser = phrase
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
