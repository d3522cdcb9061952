package gate

import (
	"context"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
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
	for _, top := range v.tops {
		note := g.sharingNote(s, top)
		if len(changed) > 0 || note != "" {
			uses, found := g.runWatched(ctx, watch, v, top)
			failure := found.Failure(top)
			switch {
			case uses, failure != nil && note != "":
				continue
			case len(found.Faults) > 0 && len(g.Discover(ctx, working.binary, top).Leaves) > len(found.Leaves):
				continue // it stops in the copy, and may use a file after that
			case failure != nil: // the change is not to blame
				g.warn("on both sides, " + driver.Fault{Err: failure}.Named(s.key(top)).Error())
			}
		}
		row := identicalRow(s.key(top), "identical binaries")
		row.AddNote(note)
		g.untimed = append(g.untimed, row)
		unchanged = append(unchanged, top)
	}
	return unchanged, ctx.Err()
}

// runWatched runs a top-level benchmark, and reports whether it uses a watched file. It runs for a
// whole slice, since each iteration may read another.
func (g *gate) runWatched(ctx context.Context, watch *build.Watch, v *version, top string) (bool, driver.Inventory) {
	found := map[string]driver.Inventory{}
	uses := watch.Uses(v.binary, func(b *build.Binary) {
		found[top] = g.DiscoverAtLength(ctx, b, top)
		if found[top].Failure(top) != nil {
			g.Rediscover(ctx, b, v.tops[:slices.Index(v.tops, top)+1], found)
		}
	})
	return uses, found[top]
}

func identicalRow(key format.Key, note string) verdict.Row {
	row := verdict.NewRow(key, verdict.Unchanged, note)
	row.Ratio, row.Low, row.High = 1, 1, 1
	return row
}
