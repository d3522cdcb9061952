package gate

import (
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"sync"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
)

// The first look at a top-level benchmark is one process of each side, both at once. It finds the leaves and their
// cost. The working tree's has the traps, and the base's is watched for the files that it uses.

// look takes that look, and reports whether it ended in time.
func (f *finder) look(ctx context.Context, top string, limited limiter) (isDone bool, err error) {
	if f.identical {
		isUnchanged := false
		isDone = limited(ctx, func(ctx context.Context, starts func(string)) {
			isUnchanged, err = f.setAside(ctx, top, starts)
		})
		if !isDone || isUnchanged || err != nil {
			return isDone, err
		}
	}
	tracer, isDone := f.firstTracer(ctx, limited)
	if !isDone {
		return false, nil
	}
	isDone = limited(ctx, func(ctx context.Context, starts func(string)) {
		err = f.lookAtBoth(ctx, top, driver.Visit{Tracer: tracer, Starts: starts})
	})
	if err != nil || !isDone && !f.awaitWorking(ctx, top, tracer) {
		return false, err
	}
	if tracer != nil {
		f.ledger.Note(tracer.Binary, f.working.found[top].Trace.Functions)
	}
	isChangesFault := f.working.found[top].Failure(top) != nil && f.baseHasRun(top)
	for _, v := range []*version{f.working, f.base} {
		mayNeedOthers := len(v.found[top].Faults) > 0 && slices.Index(v.tops, top) > 0
		if mayNeedOthers && !isChangesFault && !slices.Contains(f.faulty, top) {
			f.faulty = append(f.faulty, top)
		}
	}
	return true, nil
}

func (f *finder) baseHasRun(top string) bool {
	return len(f.base.found[top].Leaves) > 0 && f.base.found[top].Failure(top) == nil
}

// awaitWorking gives more time to a benchmark that was stopped in the working tree long after it had ended in the base.
// If it does not end in that time either, it hangs. It reports whether there is now an answer.
func (f *finder) awaitWorking(ctx context.Context, top string, tracer *driver.Tracer) bool {
	usual := f.base.found[top].Total
	patience := min(f.clock.end().Left()/2, 2*f.Timeout)
	isOnBoth := f.baseHasRun(top) && slices.Contains(f.working.tops, top)
	if ctx.Err() != nil || !isOnBoth || !driver.IsStuck(patience, usual) {
		return false
	}
	hasEnded := within(ctx, patience, func(ctx context.Context) {
		f.working.keep(top, f.Discover(ctx, f.working.binary(), top, driver.Visit{Tracer: tracer}))
	})
	if !hasEnded {
		f.working.keep(top, driver.Inventory{Faults: map[string]error{top: driver.Stuck(patience, usual)}})
	}
	return ctx.Err() == nil
}

// firstTracer returns the one for the first look, or nil if there can be none.
func (f *finder) firstTracer(ctx context.Context, limited limiter) (_ *driver.Tracer, isDone bool) {
	switch {
	case f.working.variant == nil:
		return nil, true
	case f.base.variant == nil: // so nothing is compared, but its benchmarks do run the new code
		if !f.isLonelyTrapped {
			f.lonely, f.isLonelyTrapped = f.trapChanged(ctx, f.working.variant, limited)
		}
		return f.lonely, f.isLonelyTrapped
	}
	p := f.pairingWith(f.base)
	isDone = f.prepare(ctx, p, limited)
	return p.tracer, isDone
}

// lookAtBoth runs the two sides at once. A fault may then be that of two processes which want one port or one file, so
// they run again one after the other. But a failure of the working tree stands, unless it is the base's too or comes
// back each time.
func (f *finder) lookAtBoth(ctx context.Context, top string, visit driver.Visit) (err error) {
	lookAtWorking := func() {
		if slices.Contains(f.working.tops, top) {
			f.working.keep(top, f.Discover(ctx, f.working.binary(), top, visit))
		}
	}
	faults := func() int { return len(f.working.found[top].Faults) + len(f.base.found[top].Faults) }
	atOnce := func() {
		var both sync.WaitGroup
		both.Go(lookAtWorking)
		err = f.lookAtBase(ctx, f.base, top, visit.Starts)
		both.Wait()
	}
	atOnce()
	first, baseFailed := f.working.found[top], f.base.found[top].Failure(top) != nil
	hangs := errors.Is(errors.Join(first.Failure(top), f.base.found[top].Failure(top)), driver.ErrHangs)
	isOnBoth := slices.Contains(among(f.working.tops, f.base.tops), top)
	if err != nil || ctx.Err() != nil || faults() == 0 || hangs || !isOnBoth {
		return err
	}
	const tries = 4
	isOurs, isAlways := first.Failure(top) == nil || baseFailed, true
	for try := 0; !isOurs && try < tries && err == nil; try++ {
		atOnce()
		isOurs = f.base.found[top].Failure(top) != nil
		isAlways = isAlways && f.working.found[top].Failure(top) != nil
	}
	if !isOurs && !isAlways {
		f.working.keep(top, first)
		return err
	}
	lookAtWorking()
	return errors.Join(err, f.lookAtBase(ctx, f.base, top, visit.Starts))
}

// lookAtBase runs a top-level benchmark in a version of the base, and notes whether it may use a file that differs. A
// trace sees only what package os opens once the benchmarks have begun. This sees start-up and C code too, but only in
// the first iteration.
func (bl *baseline) lookAtBase(ctx context.Context, v *version, top string, starts func(string)) error {
	if !slices.Contains(v.tops, top) {
		return nil
	}
	changed := v.checkout.Changed()
	watch, err := v.checkout.Watch(changed)
	if err != nil {
		return err
	}
	look := func(b *build.Binary) { v.keep(top, bl.Discover(ctx, b, top, driver.Visit{Starts: starts})) }
	uses := watch.Uses(v.binary(), look)
	watch.Close()
	if uses && ctx.Err() == nil { // it may have met a stand-in
		look(v.binary())
	}
	isData := func(path string) bool { return filepath.Ext(path) != ".go" }
	v.readers = without(v.readers, []string{top}) // an earlier look may have been stopped
	if uses || len(v.found[top].Faults) > 0 || watch.Blind && slices.ContainsFunc(changed, isData) {
		v.readers = append(v.readers, top)
	}
	return nil
}

// lookInCompany gives the benchmarks that could not run alone another try, in one process with those before them. It
// returns those of which enough is now known. If there was no time, a skip is taken at its word.
func (f *finder) lookInCompany(ctx context.Context, limited limiter) (known []string) {
	isDone := limited(ctx, func(ctx context.Context, _ func(string)) {
		for _, v := range []*version{f.working, f.base} {
			faulty := map[string]driver.Inventory{}
			for _, top := range among(f.faulty, v.tops) {
				faulty[top] = v.found[top]
			}
			f.Rediscover(ctx, v.binary(), v.tops, faulty)
			maps.Copy(v.found, faulty)
		}
	})
	known = slices.DeleteFunc(slices.Clone(f.faulty), func(top string) bool {
		return !isDone && f.working.found[top].Failure(top) != nil
	})
	f.faulty = without(f.faulty, known)
	return known
}
