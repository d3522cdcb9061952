package gate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/coverage"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/review"
	"github.com/crossover/crossover/internal/gobench/shard"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// Options say what to compare, and how to judge it. With no Packages, it is all those below
// the current folder.
type Options struct {
	driver.Options
	verdict.Rules
	Base string // as for build.FindBase
	Out  string // the folder for the samples; a new temporary one if ""

	OwnBenchmarks bool // each side keeps its test files and testdata
	All           bool // every benchmark is measured, whatever it runs
	Resume        bool // it goes on from the record in Out

	Deadline time.Duration // for the whole run, or 0 for none

	Shard   *record.Shard // the part of the suite to measure, or nil for all
	Balance string        // the file or the folder of a past record, by which the shards get equal work
}

// A gate is the state of one run.
type gate struct {
	*baseline
	clock   *clock
	header  record.Header
	ledger  *coverage.Ledger
	earlier *record.Record // what it resumes from, less what the entries have taken; or nil

	split   *shard.Split // nil unless it is a shard
	finders []*finder
	unbuilt []*finder
	chores  []chore

	entries    []*match.Entry      // the benchmarks to be measured
	unmeasured []*record.Benchmark // those that cannot be, or need not be
	skipped    []*record.Benchmark // those that skip on both sides, which are shown only if there are no others
}

func (o Options) newWorkspace(ctx context.Context) (*build.Workspace, error) {
	o.Skip = o.SkipPattern
	return o.NewWorkspace(ctx)
}

// Run compares the working tree with the base. If a benchmark fails or hangs, or ctx ends, it returns the rows that
// there are, and an error too. Progress and warnings go to log.
func Run(ctx context.Context, o Options, log io.Writer) (verdict.Report, error) {
	clock, timely, cancel := startClock(ctx, o.Budget, o.Deadline)
	defer cancel()
	g := &gate{baseline: &baseline{Options: o, log: log}, clock: clock}
	defer g.close()
	if err := clock.build(func() error { return g.open(timely) }); err != nil {
		if endingOf(timely) == record.ByDeadline {
			err = fmt.Errorf("the deadline of %v passed before the benchmarks were even listed", o.Deadline)
		}
		return verdict.Report{}, err
	}

	d := driver.New(g.Options.Options, g.workspace)
	m := newMatch(g.header, nil, nil, g.Rules, d, log)
	m.Coverage, m.Reserve = g.ledger, min(min(o.Budget, cmp.Or(o.Deadline, o.Budget))/partForCauses, leastExplainTime)
	err := g.measure(timely, m)
	if timely.Err() != nil { // whatever a killed child has said
		err = nil
	}
	g.reportFaults()
	var taken []profiles
	if err == nil {
		taken = g.explain(timely, m, d)
	} else if len(g.entries) == 0 {
		return verdict.Report{}, err
	}
	r, failure := g.finish(timely, m)
	if failure != nil {
		return verdict.Report{}, failure
	}
	if r.Shard != nil && err != nil {
		r.Shard.Error, _, _ = strings.Cut(err.Error(), "\n")
	}
	report := verdict.Report{Rows: verdict.Rows(r, g.Rules), Header: &r.Header}
	failure = failuresIn(r)
	page := review.Review{Report: report, Err: cmp.Or(failure, ctx.Err())}
	if err := errors.Join(err, g.save(r, page, taken)); err != nil {
		return verdict.Report{}, err
	}
	const tenth = 100 * time.Millisecond
	layouts := "layouts"
	if d.Links == 1 {
		layouts = "layout"
	}
	fmt.Fprintf(log, "against %.12s: %v of measuring over %d %s, %v in all%s\n",
		g.commit, d.Measured.Round(tenth), d.Links, layouts, clock.total().Round(tenth), shortfall(report.Rows))
	if len(report.Rows) == 0 && g.Shard == nil {
		return verdict.Report{}, errors.New("every unit of these benchmarks is skipped by a rule")
	}
	report.Rows = append([]verdict.Row{}, report.Rows...) // a shard with none still has a report
	return report, cmp.Or(ctx.Err(), failure)
}

// open does all that comes before any build.
func (g *gate) open(ctx context.Context) (err error) {
	if g.workspace, err = g.newWorkspace(ctx); err != nil {
		return err
	}
	if err := g.openBase(ctx); err != nil {
		return err
	}
	if err := checkOutFolder(g.Out); err != nil {
		return err
	}
	accepted, err := acceptances(ctx, g.commit)
	if err != nil {
		return err
	}
	g.List = slices.Concat(accepted, g.List)
	suites, err := g.listSuites(ctx)
	if err != nil {
		return err
	}
	g.header, g.ledger = g.newHeader(ctx), coverage.New(ctx, g.base.Checkout)
	for _, s := range suites {
		g.finders = append(g.finders, newFinder(g, s))
	}
	g.unbuilt = slices.Clone(g.finders)
	slices.SortStableFunc(g.unbuilt, func(a, b *finder) int { return a.distance() - b.distance() })
	if g.Shard != nil {
		err = g.divide()
	}
	if g.Resume && err == nil {
		err = g.loadEarlier()
	}
	return cmp.Or(ctx.Err(), err, g.shareTests(ctx))
}

func (g *gate) close() {
	g.closeBases()
	if g.workspace != nil {
		g.workspace.Close()
	}
}

// measure finds the benchmarks and measures them, in the rounds that explore.go describes.
func (g *gate) measure(ctx context.Context, m *match.Match) error {
	const half = 0.5
	for _, r := range rounds {
		if err := g.buildSuites(ctx, half); err != nil {
			return err
		}
		err := g.explore(ctx, r, m.LessReserve(g.clock.end()))
		m.Record.Benchmarks, m.Entries, m.Yield = recordsOf(g.entries), g.entries, nil
		if g.earlier != nil { // whose rows share the risk of a false alarm
			m.Record.Benchmarks = append(m.Record.Benchmarks, g.earlier.Benchmarks...)
		}
		if err != nil {
			return err
		}
		end := g.clock.end()
		if !r.isPatient && !g.isAllFound() {
			m.Yield = new(m.LessReserve(end).Share(half))
		}
		// A run is started only if it should end in time. One that then does not is stopped.
		const grace = time.Second
		isDone := within(ctx, end.Left()+grace, func(ctx context.Context) { err = m.Run(ctx, end) })
		if !isDone {
			return ctx.Err()
		}
		if err != nil || m.Yield == nil {
			return err
		}
	}
	return nil
}

func recordsOf(entries []*match.Entry) (all []*record.Benchmark) {
	for _, e := range entries {
		all = append(all, e.Record)
	}
	return all
}

// newMatch returns one whose record has some benchmarks to measure, and then some others.
func newMatch(
	h record.Header, entries []*match.Entry, others []*record.Benchmark, rules verdict.Rules, d *driver.Driver,
	log io.Writer,
) *match.Match {
	r := &record.Record{Header: h, Benchmarks: append(recordsOf(entries), others...)}
	return &match.Match{Record: r, Entries: entries, Rules: rules, Sampler: d, Log: log}
}

// unmeasured returns the record of a benchmark that needs no measuring.
func unmeasured(key format.Key, status record.Status, note string) *record.Benchmark {
	return &record.Benchmark{Package: key.Package, Name: key.Name, Status: status, Note: note}
}
