package history

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/record"
)

// bridge compares the anchor with the one that the store had last, unless a chain leads there already. It also
// finishes such a comparison that an earlier run had no time for.
func (f *filler) bridge(ctx context.Context) error {
	if last := f.lastAnchor(); last != "" && !f.reaches(last) {
		old := f.entries[slices.IndexFunc(f.entries, func(e *entry) bool { return e.Base.Hash == last })].Base
		return f.measureBridge(ctx, old, nil)
	}
	points := f.ownPoints(f.anchor)
	if len(points) == 0 {
		return nil
	}
	fullest := slices.MinFunc(points, func(a, b *entry) int { return len(a.Missing) - len(b.Missing) })
	if len(fullest.Missing) == 0 || fullest.Base.Hash == f.anchor {
		return nil
	}
	return f.measureBridge(ctx, fullest.Base, fullest.Missing)
}

func (f *filler) measureBridge(ctx context.Context, old build.Commit, only []record.Name) error {
	f.say(fmt.Sprintf("the anchor has moved, so measuring %.12s against %.12s", f.anchor, old.Hash))
	e, err := f.newEntry(ctx, pointKind, old, f.base)
	if err == nil {
		err = f.survey(ctx, e, gate.Survey{Precision: endPrecision, Only: only}, false)
	}
	if unusable, ok := errors.AsType[*gate.Unusable](err); ok && unusable.Commit == old.Hash {
		f.say("warning: the earlier points cannot be set against the new anchor, since " + err.Error())
		return nil
	}
	return err
}
