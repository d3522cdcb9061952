package gate

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/record"
)

const noteIdentical = "the binaries are identical, but files that it may use are not"

// setAside gives a row to a top-level benchmark for which nothing differs, and reports whether it is one. The binaries
// must be identical, but that is not enough: a benchmark may read a file, or build a command.
func (f *finder) setAside(ctx context.Context, top string, starts func(string)) (bool, error) {
	changed := f.gate.base.Changed()
	watch, err := f.gate.base.Watch(changed)
	if err != nil {
		return false, err
	}
	defer watch.Close()
	if watch.Blind {
		return false, nil
	}
	// Only data may be read late in a run, as by a timer. A benchmark that reads source or prose does so at its start.
	visit := driver.Visit{Starts: starts}
	if slices.ContainsFunc(changed, mayBeData) {
		visit.Benchtime = f.Benchtime.String()
	}
	key, note := f.suite.key(top), f.sharingNote(f.suite, top)
	if len(changed) > 0 || note != "" {
		uses, found := f.runWatched(ctx, watch, f.base, top, visit)
		failure := found.Failure(top)
		goesFurther := len(found.Faults) > 0 && // it stops in the copy, and may use a file after that
			len(f.Discover(ctx, f.working.binary(), top, driver.Visit{}).Leaves) > len(found.Leaves)
		if uses || goesFurther || failure != nil && note != "" || ctx.Err() != nil {
			return false, nil
		}
		if failure != nil { // the change is not to blame
			f.warn("on both sides, " + driver.Fault{Err: failure}.Named(key).Error())
		}
	}
	f.unmeasured = append(f.unmeasured, unmeasured(key, record.Identical, record.JoinNotes("identical binaries", note)))
	f.pending = without(f.pending, []string{top})
	return true, nil
}

func mayBeData(path string) bool {
	return !slices.Contains([]string{".go", ".mod", ".sum", ".work", ".md"}, filepath.Ext(path))
}

// runWatched runs a top-level benchmark, and reports whether it uses a watched file.
func (bl *baseline) runWatched(
	ctx context.Context, watch *build.Watch, v *version, top string, visit driver.Visit,
) (bool, driver.Inventory) {
	found := map[string]driver.Inventory{}
	uses := watch.Uses(v.binary(), func(b *build.Binary) {
		found[top] = bl.Discover(ctx, b, top, visit)
		if found[top].Failure(top) != nil {
			bl.Rediscover(ctx, b, v.tops[:slices.Index(v.tops, top)+1], found)
		}
	})
	return uses, found[top]
}
