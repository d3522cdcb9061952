package driver

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
)

// A benchmark may fail through our way of running it, though go test would pass: it binds a port that its twin on the
// core holds, or it needs what a sibling leaves behind. But running it again until it passes would also hide a data
// race. So another way is taken only if the benchmark passes that way, and the failure comes back at will or is the
// base's too. Any other failure is a fault.

// A Fault is a benchmark's failure to run on one side.
type Fault struct {
	Side int
	Err  error // reads on from the benchmark's name
}

// Named returns the fault as an error that starts with the benchmark's full name.
func (f Fault) Named(key format.Key) error {
	return fmt.Errorf("%s.%s %w", key.Package, key.Name, f.Err)
}

// A failure is an attempt in which a side failed.
type failure struct {
	setting
	attempt
}

// fault puts the side after the change first, which the other must not hide.
func (f *failure) fault() *Fault {
	if f.errs[record.After] != nil {
		return &Fault{record.After, f.errs[record.After]}
	}
	return &Fault{record.Before, f.errs[record.Before]}
}

// A remedy is another way to run a benchmark.
type remedy struct {
	alone     bool   // with no other process beside it, and all its processors
	company   string // as in a setting
	unmetered bool   // and alone, by package testing's own figures
}

func (r remedy) String() string {
	const (
		siblings = "it cannot run alone, so it ran with its siblings"
		alone    = "it cannot share a core, so each side ran alone"
	)
	switch {
	case r.company == "":
		return alone
	case r.alone:
		return record.JoinNotes(siblings, alone)
	}
	return siblings
}

// ErrUndiagnosed is the error of a benchmark that failed when there was no more time to tell whose fault that was.
var ErrUndiagnosed = errors.New("may fail")

// IsStuck reports whether a run that has lasted so long, and usually takes far less, can be taken to hang before its
// timeout.
func IsStuck(lasted, usual time.Duration) bool {
	const factor, least = 20, 5 * time.Second
	return lasted >= max(factor*usual, least)
}

// Stuck returns the error of such a run.
func Stuck(lasted, usual time.Duration) error {
	return fmt.Errorf("%w: it had not ended after %v, when the time was up, and takes %v in the base",
		ErrHangs, lasted.Round(time.Second), usual.Round(time.Millisecond))
}

// undiagnosed returns the result of a task that has failed, once the context has ended. That itself is no failure.
func undiagnosed(ctx context.Context, t *task) Result {
	f := t.failure
	switch usual := f.runs[record.Before].took; {
	case f.errs[record.Before] != nil:
	case !errors.Is(f.errs[record.After], ctx.Err()) && t.Benchmark.hasRun.Load(): // so it can run in this way
		return Result{Fault: f.fault()}
	case errors.Is(f.errs[record.After], ctx.Err()) && !t.Trace && IsStuck(f.took, usual):
		return Result{Fault: &Fault{record.After, Stuck(f.took, usual)}}
	}
	for _, side := range []int{record.After, record.Before} {
		if err := f.errs[side]; err != nil && !errors.Is(err, ctx.Err()) {
			const why = "%w: the time ended before it was clear whether only the gate's way of running it %v"
			return Result{Fault: &Fault{side, fmt.Errorf(why, ErrUndiagnosed, err)}}
		}
	}
	return Result{}
}

// diagnose returns the result of a task that has failed. Nothing else runs meanwhile.
func (d *Driver) diagnose(ctx context.Context, t *task) Result {
	b, f := t.Benchmark, t.failure
	wasShared := f.core != inside.AnyCore
	if f.company != b.remedy.company || wasShared && b.remedy.alone || f.hasMeter != b.hasMeter() {
		return Result{} // another of its tasks has met the same failure, and found the remedy
	}
	if errors.Is(f.fault().Err, errUnmetered) {
		b.remedy.alone, b.remedy.unmetered = true, true
		return Result{Remedy: b.remedy.String(), Reason: f.fault()}
	}
	if t.Trace { // which has needed no layout so far
		var err error
		if t.binaries, err = d.link(ctx, b, 0, child.NewClock()); err != nil {
			return Result{Fault: f.fault()}
		}
		if b.Tracer.Binary.InSource && !d.fails(ctx, t.binaries, f.setting) { // see Discover
			if again, trace := d.trace(ctx, b, f.setting); again.errs[record.After] != nil {
				trace.IsInDoubt, trace.IsWhole = true, true
				return Result{Trace: &trace}
			}
		}
	}
	hangsAfterChange := errors.Is(f.errs[record.After], ErrHangs) && f.errs[record.Before] == nil
	if hangsAfterChange {
		return Result{Fault: f.fault()}
	}
	for _, r := range d.remedies(t) {
		s := f.setting
		s.company = r.company
		if r.alone {
			s.core, s.mostProcs = inside.AnyCore, 0
		}
		if d.fails(ctx, t.binaries, s) {
			continue
		}
		if !d.recurs(ctx, t.binaries, f) {
			break
		}
		b.remedy = r
		result := Result{Remedy: r.String()}
		if r.alone {
			result.Reason = f.fault()
		}
		return result
	}
	if f.errs[record.After] == nil { // the base's fault ends the runs, and must not hide one that comes later
		f.errs[record.After] = d.runToWhole(ctx, t.binaries[record.After], f.setting)
	}
	return Result{Fault: f.fault()}
}

// runToWhole runs a binary by itself with ever more iterations, until it fails or has made a whole run.
func (d *Driver) runToWhole(ctx context.Context, b *build.Binary, s setting) error {
	s.core, s.mostProcs, s.length = inside.AnyCore, 0, d.options.Benchtime
	for {
		r, err := d.run(ctx, b, s)
		if err != nil || float64(r.length) >= enough*float64(s.length) || s.n >= mostIterations {
			return err
		}
		s.n = scaled(s.n, r.length, s.length, mostGrowth)
	}
}

// remedies returns those that are worth a try, the least costly first.
func (d *Driver) remedies(t *task) (all []remedy) {
	b, f := t.Benchmark, t.failure
	companies := []string{f.company}
	// One that has run by itself before needs no company. Nor does a hang, which would take too long to see again.
	if top := Top(b.Name); !b.hasRun.Load() && !errors.Is(f.fault().Err, ErrHangs) {
		if top != b.Name {
			companies = append(companies, within(d.options.Bench, top))
		}
		// The earlier benchmarks may take any time, and the base has just shown that it can do without them.
		baseHasRun := !t.Trace && f.errs[record.Before] == nil
		if len(b.Earlier) > 0 && !baseHasRun {
			companies = append(companies, within(d.options.Bench, append(slices.Clone(b.Earlier), top)...))
		}
	}
	for _, company := range companies {
		if company != f.company {
			all = append(all, remedy{b.remedy.alone, company, b.remedy.unmetered})
		}
		if f.core != inside.AnyCore {
			all = append(all, remedy{true, company, b.remedy.unmetered})
		}
	}
	return all
}

func (d *Driver) fails(ctx context.Context, binaries [2]*build.Binary, s setting) bool {
	a := d.runPair(ctx, binaries, s)
	return errors.Join(a.errs[:]...) != nil
}

// recurs reports whether a failure is the base's too, or comes back each time that the other side meets itself.
func (d *Driver) recurs(ctx context.Context, binaries [2]*build.Binary, f *failure) bool {
	const tries = 4
	if f.errs[record.Before] != nil {
		return true
	}
	always := true
	for range tries {
		if d.fails(ctx, [2]*build.Binary{binaries[record.Before], binaries[record.Before]}, f.setting) {
			return true
		}
		always = always && d.fails(ctx, [2]*build.Binary{binaries[record.After], binaries[record.After]}, f.setting)
	}
	return always
}
