package gate

import (
	"context"
	"strings"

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

// editedIn returns those of the base's own benchmarks, among the ones discovered, that measure
// something else in the working tree. A change in their figures says nothing of the code.
func (bl *baseline) editedIn(ctx context.Context, s *suite, own *version) (map[string]bool, error) {
	edited := map[string]bool{}
	if len(own.found) == 0 {
		return edited, nil
	}
	data := bl.changedData()
	watch, err := own.checkout.Watch(data)
	if err != nil {
		return nil, err
	}
	defer watch.Close()
	for top := range own.found {
		edited[top] = bl.isEdited(s, top) || watch.Blind && bl.hasChangedTestdata(s.latest())
		if !edited[top] && len(data) > 0 {
			// Its discovery has shown any failure.
			edited[top], _ = bl.runWatched(ctx, watch, own, top, bl.Slice.String())
		}
	}
	return edited, ctx.Err()
}
