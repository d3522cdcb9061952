package gate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// This file completes the record once the measuring has ended, and says what went wrong in it.

// finish returns the record of all the benchmarks.
func (g *gate) finish(ctx context.Context, m *match.Match) (*record.Record, error) {
	r := m.Record
	r.Benchmarks = slices.Concat(recordsOf(g.entries), g.unmeasured, g.unstarted())
	r.Gaps = g.gaps(ctx, m)
	r.EmptyLoop = min(r.EmptyLoop, timeEmptyLoop()) // the machine may have been busy at the start
	r, err := g.withEarlier(r)
	if err != nil {
		return nil, err
	}
	if len(r.Benchmarks) == 0 && g.Shard == nil {
		r.Benchmarks = g.skipped
	}
	// They were found in the order of their urgency.
	place := map[format.Key]int{}
	for _, f := range g.finders {
		for _, top := range f.suite.allTops() {
			place[f.suite.key(top)] = len(place)
		}
	}
	slices.SortStableFunc(r.Benchmarks, func(a, b *record.Benchmark) int { return place[topOf(a)] - place[topOf(b)] })
	switch {
	case len(r.Benchmarks) > 0 || g.Shard != nil:
		g.warnOfUnmatched(r)
		return r, nil
	case slices.ContainsFunc(g.passedOver, g.Skips):
		return nil, fmt.Errorf("no benchmark in these packages matches %q and is not skipped by --skip or a rule",
			g.Bench)
	}
	return nil, fmt.Errorf("no benchmark that runs matches %q in these packages", g.Bench)
}

func (g *gate) reportFaults() {
	for _, e := range g.entries {
		if e.Fault != nil {
			g.report(e.Record, *e.Fault)
		}
		if e.Reason != nil {
			g.warn(fmt.Sprintf("each side ran alone, which is far noisier, since beside another process or on one "+
				"processor %v", e.Reason.Named(e.Record.Key(""))))
		}
	}
}

// report makes a failure in the working tree an error of the run, and any other fault a
// warning, so that the change which mends a benchmark can pass.
func (g *gate) report(b *record.Benchmark, fault driver.Fault) {
	err := fmt.Errorf("in %s, %w", match.SideNames[fault.Side], fault.Named(b.Key("")))
	if fault.Side == record.After && !errors.Is(err, driver.ErrSkipped) && !errors.Is(err, driver.ErrUndiagnosed) {
		b.Failure = err.Error()
	} else {
		g.warn(err.Error())
	}
}

// failuresIn returns those of the benchmarks in the working tree, or nil.
func failuresIn(r *record.Record) error {
	var all []error
	for _, b := range r.Benchmarks {
		if b.Failure != "" {
			all = append(all, errors.New(b.Failure))
		}
	}
	return errors.Join(all...)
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
func shortfall(rows []verdict.Row) string {
	const little = 0.1
	all := verdict.Benchmarks(rows)
	decided := slices.DeleteFunc(slices.Clone(all), func(b verdict.Benchmark) bool {
		return slices.ContainsFunc(b, verdict.Row.IsOpen)
	})
	if float64(len(all)-len(decided)) <= little*float64(len(all)) {
		return ""
	}
	return "; much is undecided, so this run may have missed a regression"
}
