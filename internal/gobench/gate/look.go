package gate

import (
	"context"
	"errors"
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
	isDone = isDone && limited(ctx, func(ctx context.Context, starts func(string)) {
		err = f.lookAtBoth(ctx, top, driver.Visit{Tracer: tracer, Starts: starts})
	})
	if !isDone || err != nil {
		return false, err
	}
	if tracer != nil {
		f.ledger.Note(tracer.Binary, f.working.found[top].Trace.Functions)
	}
	for _, v := range []*version{f.working, f.base} {
		if len(v.found[top].Faults) > 0 && slices.Index(v.tops, top) > 0 && !slices.Contains(f.faulty, top) {
			f.faulty = append(f.faulty, top)
		}
	}
	return true, nil
}

// firstTracer returns the one for the first look, or nil if there can be none.
func (f *finder) firstTracer(ctx context.Context, limited limiter) (_ *driver.Tracer, isDone bool) {
	switch {
	case f.working.variant == nil:
		return nil, true
	case f.base.variant == nil: // so nothing is compared, but its benchmarks do run the new code
		isDone = f.lonely != nil || limited(ctx, func(ctx context.Context, _ func(string)) {
			f.lonely = f.widelyTrapped(ctx, f.working.variant)
		})
		return f.lonely, isDone
	}
	p := f.pairingWith(f.base)
	isDone = f.prepare(ctx, p, limited)
	return p.tracer, isDone
}

// lookAtBoth runs the two sides at once. A fault may then be that of two processes which want one port or one file, so
// they run again one after the other. But a failure of the working tree that does not come back stands.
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
	if err != nil || faults() == 0 || hangs || !slices.Contains(among(f.working.tops, f.base.tops), top) {
		return err
	}
	const tries = 4
	isOurs := first.Failure(top) == nil || baseFailed
	for try := 0; !isOurs && try < tries && err == nil; try++ {
		atOnce()
		isOurs = faults() > 0
	}
	if !isOurs {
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
	if uses { // it may have met a stand-in
		look(v.binary())
	}
	isData := func(path string) bool { return filepath.Ext(path) != ".go" }
	v.readers = without(v.readers, []string{top}) // an earlier look may have been stopped
	if uses || len(v.found[top].Faults) > 0 || watch.Blind && slices.ContainsFunc(changed, isData) {
		v.readers = append(v.readers, top)
	}
	return nil
}

// companyChore returns the chore for the benchmarks that could not run alone, once no others are left.
func (f *finder) companyChore() (chore, bool) {
	isDue := len(f.faulty) > 0 && len(f.faulty) == len(f.pending) && !f.hasCompanyChore
	f.hasCompanyChore = f.hasCompanyChore || isDue
	return chore{finder: f, tops: f.faulty, inCompany: true}, isDue
}

// lookInCompany gives those another try, in one process with the benchmarks before them.
func (f *finder) lookInCompany(ctx context.Context, limited limiter) (isDone bool) {
	isDone = len(f.faulty) == 0 || limited(ctx, func(ctx context.Context, _ func(string)) {
		for _, v := range []*version{f.working, f.base} {
			f.Rediscover(ctx, v.binary(), v.tops, v.found)
		}
	})
	if isDone {
		f.faulty = nil
	}
	return isDone
}
