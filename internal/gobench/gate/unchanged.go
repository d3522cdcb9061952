package gate

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/record"
)

// setAsideUnchanged gives a row to each top-level benchmark for which nothing differs, and returns
// them. The binaries must be identical, but that is not enough: a benchmark may read a file, or build
// a command.
func (g *gate) setAsideUnchanged(ctx context.Context, s *suite, working, v *version) (unchanged []string, err error) {
	changed := g.base.Changed()
	watch, err := g.base.Watch(changed)
	if err != nil {
		return nil, err
	}
	defer watch.Close()
	if watch.Blind {
		return nil, nil
	}
	// Only data may be read late in a run, as by a timer. A benchmark that reads source or prose does so at its start.
	benchtime := g.Slice.String()
	if slices.ContainsFunc(changed, mayBeData) {
		benchtime = g.Benchtime.String()
	}
	for _, top := range v.tops {
		note := g.sharingNote(s, top)
		if len(changed) > 0 || note != "" {
			uses, found := g.runWatched(ctx, watch, v, top, benchtime)
			failure := found.Failure(top)
			switch {
			case uses, failure != nil && note != "":
				continue
			case len(found.Faults) > 0 && len(g.Discover(ctx, working.binary(), top).Leaves) > len(found.Leaves):
				continue // it stops in the copy, and may use a file after that
			case failure != nil: // the change is not to blame
				g.warn("on both sides, " + driver.Fault{Err: failure}.Named(s.key(top)).Error())
			}
		}
		g.unmeasured = append(g.unmeasured,
			unmeasured(s.key(top), record.Identical, record.JoinNotes("identical binaries", note)))
		unchanged = append(unchanged, top)
	}
	return unchanged, ctx.Err()
}

func mayBeData(path string) bool {
	return !slices.Contains([]string{".go", ".mod", ".sum", ".work", ".md"}, filepath.Ext(path))
}

// runWatched runs a top-level benchmark, and reports whether it uses a watched file.
func (bl *baseline) runWatched(
	ctx context.Context, watch *build.Watch, v *version, top, benchtime string,
) (bool, driver.Inventory) {
	found := map[string]driver.Inventory{}
	uses := watch.Uses(v.binary(), func(b *build.Binary) {
		found[top] = bl.DiscoverFor(ctx, b, top, benchtime)
		if found[top].Failure(top) != nil {
			bl.Rediscover(ctx, b, v.tops[:slices.Index(v.tops, top)+1], found)
		}
	})
	return uses, found[top]
}
