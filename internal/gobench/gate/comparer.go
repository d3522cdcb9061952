package gate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/cause"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/present/table"
)

// A Comparer compares commits with each other. Each is built as the gate builds its base: in a copy, and with
// the working tree's benchmarks if it can run them.
type Comparer struct {
	options       Options
	log           io.Writer // until the first commit has been built, since the rest would only say the same
	warnOfPadding func(error)
	workspace     *build.Workspace
	revisions     []*revision // the last to be used is last

	// Once it has a focus. The package is known by its folder, since its import path may change.
	focus    format.Key
	focusDir string
	dirs     map[string]string // by import path
}

// mostRevisions are kept. A search comes back to the two ends of its range, and to their neighbors.
const mostRevisions = 4

// NewComparer makes the workspace, which Close removes.
func NewComparer(ctx context.Context, o Options, log io.Writer) (*Comparer, error) {
	workspace, err := o.newWorkspace(ctx)
	if err != nil {
		return nil, err
	}
	c := &Comparer{options: o, log: log, workspace: workspace, dirs: map[string]string{}}
	var once sync.Once
	c.warnOfPadding = func(why error) { once.Do(func() { table.PlainLines(log, "warning: "+why.Error()) }) }
	return c, nil
}

// Close removes all that was built.
func (c *Comparer) Close() {
	for _, r := range c.revisions {
		r.closeBases()
	}
	c.workspace.Close()
}

// Focus limits every later comparison to one row of an earlier one. If its time has two parts, only the one that gave
// its figures counts.
func (c *Comparer) Focus(row verdict.Row) {
	c.focus = row.Key
	c.focusDir = c.dirs[row.Package]
	c.options.Packages = []string{c.focusDir}
	c.options.List = []verdict.Rule{{Skip: new(true)}, {Unit: row.Unit, Skip: new(false)}}
	if row.Unit != format.RateUnit {
		c.options.List = append(c.options.List, verdict.Rule{Unit: format.RateUnit, Skip: new(true)})
	}
	c.options.Only = verdict.OnlyWork
	if row.Elapsed != nil && row.Method == record.Alone {
		c.options.Only = verdict.OnlyElapsed
	}
}

// A Question says how far to go in a comparison.
type Question struct {
	Budget    time.Duration
	Tolerance float64 // of the focus

	Enough  func(verdict.Row) bool // ends the timing before a verdict, if it is set
	Explain func(verdict.Row) bool // says which rows get their causes, if it is set
}

// An Unusable is a commit that cannot be timed.
type Unusable struct {
	Commit string
	Err    error
}

func (u *Unusable) Error() string { return fmt.Sprintf("%.12s cannot be timed: %v", u.Commit, u.Err) }

// Compare returns the rows of the benchmarks of two commits, from new samples. The error is an *Unusable
// if either commit is to blame.
func (c *Comparer) Compare(ctx context.Context, before, after string, q Question) ([]verdict.Row, error) {
	commits := [2]string{record.Before: before, record.After: after}
	revisions, err := c.both(ctx, before, after)
	if err != nil {
		return nil, err
	}
	rules := c.options.Rules
	var others []*record.Benchmark
	if c.focusDir == "" {
		others = slices.Concat(unshared(revisions[0], revisions[1]), unshared(revisions[1], revisions[0]))
	} else {
		rules.Tolerance = q.Tolerance
	}
	entries := c.shared(revisions)
	if len(entries) == 0 {
		return nil, fmt.Errorf("%.12s and %.12s have no benchmark in common that matches %q",
			before, after, c.options.Bench)
	}
	defer c.workspace.RemoveLayouts(0)
	d := driver.New(c.options.Options, c.workspace)
	m := newMatch(record.Header{}, entries, others, rules, d, io.Discard)
	if q.Enough != nil {
		m.Enough = func(rows []verdict.Row) bool { return len(rows) == 1 && q.Enough(rows[0]) }
	}
	if err := m.Run(ctx, race.After(child.NewClock(), q.Budget)); err != nil {
		return nil, err
	}
	if e := entries[0]; e.Fault != nil && len(entries) == 1 {
		return nil, &Unusable{commits[e.Fault.Side], e.Fault.Named(e.Record.Key(""))}
	}
	if q.Explain == nil {
		return verdict.Rows(m.Record, rules), ctx.Err()
	}
	for _, s := range suspectsIn(m, q.Explain) {
		_, _ = s.explain(ctx, d, [2][]cause.Leak{}, mostExplainTime) // the answer stands without its causes
	}
	rows := verdict.Rows(m.Record, rules)
	for i := 0; i < len(rows) && len(entries) == 1; i++ { // which the judge gives only to a regression
		rows[i].Causes = entries[0].Record.Causes[rows[i].Unit]
	}
	return rows, ctx.Err()
}

// usable returns the revision of a commit, or an *Unusable.
func (c *Comparer) usable(ctx context.Context, commit string) (*revision, error) {
	r, err := c.revisionOf(ctx, commit)
	if err != nil {
		return nil, cmp.Or[error](ctx.Err(), &Unusable{commit, err})
	}
	return r, nil
}

func (c *Comparer) both(ctx context.Context, before, after string) (revisions [2]*revision, err error) {
	if revisions[record.Before], err = c.usable(ctx, before); err == nil {
		revisions[record.After], err = c.usable(ctx, after)
	}
	return revisions, err
}

// unshared returns the top-level benchmarks that only the first of two revisions can run.
func unshared(able, other *revision) (all []*record.Benchmark) {
	for _, p := range able.parts {
		if other.part(p.pkg.Dir, p.top) == nil {
			key := format.Key{Package: p.pkg.ImportPath, Name: p.top}
			all = append(all, unmeasured(key, record.Unusable, fmt.Sprintf("%.12s cannot run it", other.commit)))
		}
	}
	return all
}

// shared returns the benchmarks that both revisions can run.
func (c *Comparer) shared(revisions [2]*revision) (entries []*match.Entry) {
	pairings := map[[2]*version]*pairing{}
	for _, later := range revisions[record.After].parts {
		earlier := revisions[record.Before].part(later.pkg.Dir, later.top)
		if earlier == nil || !c.isInFocus(later.pkg.Dir, later.top) {
			continue
		}
		c.dirs[later.pkg.ImportPath] = later.pkg.Dir
		versions := [2]*version{earlier.version, later.version}
		if pairings[versions] == nil {
			pairings[versions] = newPairing(earlier.version, later.version)
			pairings[versions].Pad(c.warnOfPadding)
		}
		for _, name := range among(later.found[later.top].Leaves, earlier.found[later.top].Leaves) {
			entered, _ := pairings[versions].enter(name, c.workspace.Procs(), c.options)
			for _, e := range entered {
				if !earlier.source.Same(later.source, later.top) {
					e.Record.AddNote(verdict.NoteEdited)
				}
			}
			entries = append(entries, entered...)
		}
	}
	return slices.DeleteFunc(
		entries,
		func(e *match.Entry) bool { return c.focusDir != "" && e.Record.Name != c.focus.Name },
	)
}

func (c *Comparer) isInFocus(dir, top string) bool {
	return c.focusDir == "" || dir == c.focusDir && c.isFocus(top, true)
}

// isFocus reports whether a name is that of the focus, or with orAbove, of its top-level benchmark. The focus may
// have a suffix for its processors.
func (c *Comparer) isFocus(name string, orAbove bool) bool {
	for _, focus := range []string{c.focus.Name, format.WithoutProcs(c.focus.Name)} {
		if name == focus || orAbove && name == driver.Top(focus) {
			return true
		}
	}
	return false
}

// revisionOf builds a commit, unless it is at hand.
func (c *Comparer) revisionOf(ctx context.Context, commit string) (*revision, error) {
	if i := slices.IndexFunc(c.revisions, func(r *revision) bool { return r.commit == commit }); i >= 0 {
		used := c.revisions[i]
		c.revisions = append(slices.Delete(c.revisions, i, i+1), used)
		return used, c.checkFocus(used)
	}
	if len(c.revisions) == mostRevisions {
		c.revisions[0].remove()
		c.revisions = c.revisions[1:]
	}
	r := &revision{
		baseline: &baseline{Options: c.options, log: c.log, workspace: c.workspace, commit: commit, name: "it"},
	}
	c.log = io.Discard
	if err := r.build(ctx, c.isInFocus); err != nil {
		r.remove()
		return nil, err
	}
	c.revisions = append(c.revisions, r)
	return r, c.checkFocus(r)
}

func (c *Comparer) checkFocus(r *revision) error {
	for _, p := range r.parts {
		isFocus := func(leaf string) bool { return c.focusDir == "" || c.isFocus(leaf, false) }
		if c.isInFocus(p.pkg.Dir, p.top) && slices.ContainsFunc(p.found[p.top].Leaves, isFocus) {
			return nil
		}
	}
	return cmp.Or(r.fault, errors.New("it has no such benchmark"))
}
