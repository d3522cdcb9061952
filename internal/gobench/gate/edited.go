package gate

import (
	"context"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// The notes of a benchmark that is not the same on the two sides.
const (
	noteNew      = "new; both sides ran the working tree's benchmark"
	noteShared   = "edited; both sides ran the working tree's benchmark"
	noteTestdata = "testdata edited; both sides had the working tree's"
	noteAdded    = "the base's code cannot run it"
)

// IsEdited reports whether the two sides of a row ran different versions of its benchmark.
func IsEdited(row verdict.Row) bool { return strings.Contains(row.Note, verdict.NoteEdited) }

// isEdited reports whether the two sides have different source for a top-level benchmark.
func (bl *baseline) isEdited(s *suite, top string) bool {
	before, after := s.tests[record.Before], s.tests[record.After]
	return !before.Same(after, top) || after.Embeds(top) && bl.hasChangedEmbeds(s.latest())
}

// sharingNote says what bl.base has taken from the working tree for a top-level benchmark, if anything.
func (bl *baseline) sharingNote(s *suite, top string) string {
	switch {
	case !bl.sharesTests():
		return ""
	case !s.tests[record.Before].Has(top):
		return noteNew
	case bl.isEdited(s, top):
		return noteShared
	case bl.hasChangedTestdata(s.latest()):
		return noteTestdata
	}
	return ""
}

// isEditedIn reports whether the base's own version of a top-level benchmark measures something else than the working
// tree's. A change in its figures then says nothing of the code.
func (f *finder) isEditedIn(ctx context.Context, top string) (bool, error) {
	if !slices.Contains(f.own.tops, top) {
		return false, nil
	}
	data := f.changedData()
	if isEdited := f.isEdited(f.suite, top); isEdited || len(data) == 0 {
		return isEdited, nil
	}
	watch, err := f.own.checkout.Watch(data)
	if err != nil {
		return false, err
	}
	defer watch.Close()
	if watch.Blind && f.hasChangedTestdata(f.suite.latest()) {
		return true, nil
	}
	// Its first look has shown any failure.
	uses, _ := f.runWatched(ctx, watch, f.own, top, driver.Visit{Benchtime: f.Slice.String()})
	return uses, nil
}
