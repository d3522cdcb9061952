package gate

import (
	"math"

	"github.com/crossover/crossover/internal/gobench/verdict"
)

// A screen is the brief timing of a benchmark that runs no changed code while its timer is on. It is there
// for what the compiled code does not show. A benchmark that does not pass is timed like any other.
type screen string

// The screens, named by the note of a benchmark that has passed.
const (
	apartFromChange   screen = "it runs no changed code"
	afterChangedSetUp screen = "it runs no changed code while its timer is on"
)

// Set-up may leave other data for the timed part to work on, so after that the screen is finer.
const (
	coarseLimit = 0.05
	fineLimit   = 0.025
	fineLayouts = 3
)

// passesScreen reports whether no row has been decided to differ, and each one's estimate is near enough to none.
func (b *benchmark) passesScreen() bool {
	limit, layouts := coarseLimit, 1
	if b.screen == afterChangedSetUp {
		limit, layouts = fineLimit, fineLayouts
	}
	if b.screen == "" || len(b.Layouts) < layouts {
		return false
	}
	for _, row := range b.rows {
		isNear := math.Abs(math.Log(row.Ratio)) <= math.Log1p(max(limit, row.Tolerance))
		if row.Verdict != verdict.Unchanged && (row.Verdict != verdict.Undecided || !isNear && !row.Advisory) {
			return false
		}
	}
	return true
}

// spare closes a benchmark that has passed its screen. The screen is too brief to give a change.
func (b *benchmark) spare() {
	for i, row := range b.rows {
		b.rows[i] = verdict.NewRow(row.Key, verdict.Unchanged, verdict.JoinNotes(string(b.screen), b.notes()))
		b.rows[i].Old, b.rows[i].New = row.Old, row.New
		b.rows[i].Tolerance, b.rows[i].Advisory = row.Tolerance, row.Advisory
	}
	b.spared = true
	b.closed = true
}
