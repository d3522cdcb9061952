package gate

import (
	"cmp"
	"context"
	"slices"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/testsource"
)

// A revision is one commit of a Comparer.
type revision struct {
	*baseline
	parts    []part
	versions []*version
	fault    error  // the first of a benchmark that it cannot run
	failed   []part // the benchmarks that fail or hang in some version
}

// A part is a top-level benchmark, in the version of a commit that runs it.
type part struct {
	*version
	top    string
	source *testsource.Source
}

func (r *revision) build(ctx context.Context, isWanted func(dir, top string) bool) (err error) {
	if r.base, err = r.newCheckout(ctx); err != nil {
		return err
	}
	r.ownBase = r.base
	suites, err := r.listSuites(ctx)
	if err != nil {
		return err
	}
	if err := r.shareTests(ctx); err != nil {
		return err
	}
	for _, s := range suites {
		if p := s.packages[record.Before]; p != nil {
			tops := slices.DeleteFunc(s.allTops(), func(top string) bool { return !isWanted(p.Dir, top) })
			if err := r.addSuite(ctx, s, tops); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// addSuite takes the working tree's version of each benchmark that runs on the commit's code, and else the
// commit's own. A test that does not build, as with a newer Go than the commit knew, is left out.
func (r *revision) addSuite(ctx context.Context, s *suite, tops []string) error {
	before := len(r.parts)
	if !r.OwnBenchmarks {
		shared := r.baseVersion(s)
		if err := shared.link(ctx, r.base.Tree); err != nil {
			r.fault = cmp.Or(r.fault, err)
			if err := r.linkWhatBuilds(ctx, s, shared); err != nil {
				return err
			}
		}
		tops = without(tops, r.addParts(ctx, s, shared, s.tests[record.After], tops))
	}
	hasAny := len(r.parts) > before
	if hasAny && !r.sharesTests() { // so its own are the very same
		return nil
	}
	own, err := r.linkOwn(ctx, s, tops)
	switch {
	case err == nil:
		r.addParts(ctx, s, own, s.tests[record.Before], tops)
	case hasAny:
		r.fault, err = cmp.Or(r.fault, err), ctx.Err()
	}
	return err
}

// addParts returns those of some benchmarks that run in a version.
func (r *revision) addParts(
	ctx context.Context, s *suite, v *version, source *testsource.Source, tops []string,
) (added []string) {
	r.versions = append(r.versions, v)
	r.discover(ctx, v, tops)
	for _, top := range among(tops, v.tops) {
		if failure := v.found[top].Failure(top); failure != nil {
			r.fault = cmp.Or(r.fault, driver.Fault{Err: failure}.Named(s.key(top)))
			r.failed = append(r.failed, part{v, top, source})
		} else if len(v.found[top].Leaves) > 0 {
			r.parts = append(r.parts, part{v, top, source})
			added = append(added, top)
		}
	}
	return added
}

func (r *revision) part(dir, top string) *part {
	for i, p := range r.parts {
		if p.pkg.Dir == dir && p.top == top {
			return &r.parts[i]
		}
	}
	return nil
}

func (r *revision) remove() {
	for _, v := range r.versions {
		v.variant.Remove()
	}
	for _, c := range []*checkout{r.base, r.ownBase} {
		if c != nil {
			c.Remove()
		}
	}
}
