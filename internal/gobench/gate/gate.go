// Package gate tells whether a change made a module's benchmarks slower, by running
// the test binaries from before and after it side by side.
//
// [Run] has four steps. It copies the base, and gives the copy the working tree's test files and testdata, so that the
// two sides differ only in the code under test. It then finds the benchmarks of each package. One that cannot run on
// the base's code falls back on the base's own version. One that only one side can run, or whose binaries are
// identical, needs no measuring. Package match measures the rest, and package verdict judges its record. Last, the gate
// profiles each regression for package cause, and saves the record. docs/gate.md has the user's view.
//
// A [History] does the same between any two commits, for package bisect.
package gate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/profile"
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
}

// A gate is the state of one run.
type gate struct {
	*baseline

	entries    []*match.Entry      // the benchmarks to be measured
	unmeasured []*record.Benchmark // those that cannot be, or need not be
	skipped    []*record.Benchmark // those that skip on both sides, which are shown only if there are no others
	failures   []error             // of benchmarks in the working tree
}

func (o Options) newWorkspace(ctx context.Context) (*build.Workspace, error) {
	o.Skip = o.SkipPattern
	return o.NewWorkspace(ctx)
}

// Run compares the working tree with the base. If a benchmark fails or hangs, it
// returns the rows of all, and an error too. Progress and warnings go to log.
func Run(ctx context.Context, o Options, log io.Writer) (verdict.Report, error) {
	start := time.Now()
	workspace, err := o.newWorkspace(ctx)
	if err != nil {
		return verdict.Report{}, err
	}
	defer workspace.Close()
	g := &gate{baseline: &baseline{Options: o, log: log, workspace: workspace}}
	defer g.closeBases()
	if err := g.prepare(ctx); err != nil {
		return verdict.Report{}, err
	}

	d := driver.New(o.Options, workspace)
	m := newMatch(g.header(ctx), g.entries, g.unmeasured, o.Rules, d, log)
	until := race.After(child.NewClock(), o.Budget)
	var taken []profiles
	if err = m.Run(ctx, until); err == nil {
		g.reportFaults()
		g.warnOfUnmatched(m.Record)
		taken = g.explain(ctx, m, d, min(max(until.Left(), leastExplainTime), mostExplainTime))
	}
	if err := errors.Join(err, g.save(m.Record, taken)); err != nil { // the samples outlast an interruption
		return verdict.Report{}, err
	}
	const tenth = 100 * time.Millisecond
	fmt.Fprintf(log, "against %.12s: %v of measuring over %d layouts, %v in all%s\n",
		g.commit, d.Measured.Round(tenth), d.Links, time.Since(start).Round(tenth), shortfall(m))
	report := verdict.Report{Rows: verdict.Rows(m.Record, o.Rules), Header: &m.Record.Header}
	if len(report.Rows) == 0 {
		return verdict.Report{}, errors.New("every unit of these benchmarks is skipped by a rule")
	}
	return report, cmp.Or(ctx.Err(), errors.Join(g.failures...))
}

// prepare does all that comes before any measuring.
func (g *gate) prepare(ctx context.Context) error {
	if err := g.openBase(ctx); err != nil {
		return err
	}
	if err := checkOutFolder(g.Out); err != nil {
		return err
	}
	if err := g.find(ctx); err != nil {
		return err
	}
	if len(g.entries)+len(g.unmeasured) == 0 {
		g.unmeasured = g.skipped
	}
	switch {
	case len(g.entries)+len(g.unmeasured) > 0:
		return nil
	case slices.ContainsFunc(g.passedOver, g.Skips):
		return fmt.Errorf("no benchmark in these packages matches %q and is not skipped by --skip or a rule", g.Bench)
	}
	return fmt.Errorf("no benchmark that runs matches %q in these packages", g.Bench)
}

func (g *gate) header(ctx context.Context) record.Header {
	h := record.Header{
		Base:      record.Variant{Commit: g.commit, Go: g.base.GoVersion()},
		Head:      record.Variant{Go: g.base.Working.GoVersion()},
		Machine:   profile.Host(),
		Method:    record.Alone,
		Benchtime: g.Benchtime,
	}
	h.Head.Commit, h.Head.Edited = build.Commits{}.Head(ctx)
	if g.base.Working.HasAgent() {
		h.Method = record.Shared
	}
	return h
}

// newMatch returns one whose record has some benchmarks to measure, and then some others.
func newMatch(
	h record.Header, entries []*match.Entry, others []*record.Benchmark, rules verdict.Rules, d *driver.Driver,
	log io.Writer,
) *match.Match {
	r := &record.Record{Header: h}
	for _, e := range entries {
		r.Benchmarks = append(r.Benchmarks, e.Record)
	}
	r.Benchmarks = append(r.Benchmarks, others...)
	return &match.Match{Record: r, Entries: entries, Rules: rules, Sampler: d, Log: log}
}

func (g *gate) reportFaults() {
	for _, e := range g.entries {
		if e.Fault != nil {
			g.report(e.Record.Key(""), *e.Fault)
		}
		if e.Reason != nil {
			g.warn(fmt.Sprintf("each side ran alone, which is far noisier, since beside another process or on one "+
				"processor %v", e.Reason.Named(e.Record.Key(""))))
		}
	}
}

// report makes a failure in the working tree an error of the run, and any other fault a
// warning, so that the change which mends a benchmark can pass.
func (g *gate) report(key format.Key, fault driver.Fault) {
	err := fmt.Errorf("in %s, %w", match.SideNames[fault.Side], fault.Named(key))
	if fault.Side == record.After && !errors.Is(err, driver.ErrSkipped) {
		g.failures = append(g.failures, err)
	} else {
		g.warn(err.Error())
	}
}

func (g *gate) warnOfUnmatched(r *record.Record) {
	keys := slices.Clone(g.passedOver)
	for _, b := range slices.Concat(r.Benchmarks, g.skipped) {
		units := b.Units()
		if len(units) == 0 {
			units = []string{""}
		}
		for _, unit := range units {
			keys = append(keys, b.Key(unit))
		}
	}
	for _, warning := range g.Unmatched(keys) {
		g.warn(warning)
	}
}

// shortfall returns the end of the last line, for a run that has decided little.
func shortfall(m *match.Match) string {
	const little = 0.1
	if float64(m.Open()) <= little*float64(len(m.Entries)) {
		return ""
	}
	return fmt.Sprintf("; %d of %d benchmarks are undecided, so this run may have missed a regression",
		m.Open(), len(m.Entries))
}

// unmeasured returns the record of a benchmark that needs no measuring.
func unmeasured(key format.Key, status record.Status, note string) *record.Benchmark {
	return &record.Benchmark{Package: key.Package, Name: key.Name, Status: status, Note: note}
}
