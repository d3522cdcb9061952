package try

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/present/progress"
)

// precision is the radius at which the interval of a mean is narrow enough.
const precision = 0.0125

// measure fills in the outcome of a variant that has its pairs.
func (s *session) measure(ctx context.Context, v *variant, outcome *Outcome, until race.Deadline) error {
	m := s.newMatch(v)
	display := progress.New(s.log)
	err := settle(ctx, m, until, func(mean verdict.Mean) {
		text := "variants; " + v.Text
		if mean.Change.Bounded() {
			text += fmt.Sprintf(" to ±%.1f%%", 100*mean.Change.Radius)
		}
		all := s.variants()
		at := slices.IndexFunc(all, func(other *variant) bool { return other.Text == v.Text })
		display.Show(text, at, len(all), s.end().Now(), s.Budget)
	})
	display.Close()
	if err != nil {
		return fmt.Errorf("could not be measured: %w", err)
	}
	for _, e := range m.Entries {
		if e.Fault != nil {
			side := [2]string{"in the plain build", "with " + v.Text}[e.Fault.Side]
			s.warn(side + ", " + e.Fault.Named(e.Record.Key("")).Error())
			e.Record.Note = match.FaultWord(*e.Fault) + " " + side
			outcome.Failed = append(outcome.Failed, e.Record.Package+"."+e.Record.Name)
		}
	}
	outcome.fill(v, m.Record, s.Rules)
	return nil
}

func (s *session) newMatch(v *variant) *match.Match {
	m := &match.Match{
		Record: &record.Record{}, Rules: s.Rules, Sampler: driver.New(s.Options.Options, s.workspace), Log: io.Discard,
	}
	for _, l := range s.leaves {
		b := &record.Benchmark{Package: s.suites[l.suite].Package.ImportPath, Name: l.name}
		if m.Record.Benchmarks = append(m.Record.Benchmarks, b); l.isLeftOut {
			b.Status = record.Unstarted
			continue
		}
		pair := v.pairs[l.suite]
		benchmark := &driver.Benchmark{Pair: pair, Name: l.name, Earlier: l.earlier, Took: l.took}
		e := &match.Entry{Record: b, Benchmark: benchmark}
		b.AloneOnly = e.Benchmark.IsAloneOnly() || choosesProcs(pair)
		m.Entries = append(m.Entries, e)
	}
	return m
}

// settle takes the observations of a match, and calls show now and then.
func settle(ctx context.Context, m *match.Match, until race.Deadline, show func(verdict.Mean)) error {
	const shareOfChanged, leastForRows = 0.25, 10 * time.Second
	start := until.Now()
	if err := narrow(ctx, m, math.MaxFloat64, until, show); err != nil {
		return err
	}
	// Those that seem to have changed will be named as the best and the worst. And where it is the elapsed time that
	// has changed, that takes the place of the work in the mean.
	if err := sampleElapsed(ctx, m, until.Share(shareOfChanged)); err != nil {
		return err
	}
	m.Yield = new(until.Share(0))
	if err := m.Run(ctx, until.Share(shareOfChanged)); err != nil {
		return err
	}
	if err := narrow(ctx, m, precision, until, show); err != nil {
		return err
	}
	// The other rows are only the details of the answer, so they must not hold it up for long.
	m.Yield = nil
	forRows := min(max((until.Now()-start)/4, leastForRows), until.Left()/2)
	if err := m.Run(ctx, race.After(until.Now, forRows)); err != nil {
		return err
	}
	for _, e := range m.Entries {
		e.Record.Budget = 0 // which would be for that last part alone
	}
	return narrow(ctx, m, precision, until, show)
}

// narrow takes layouts until the mean's interval has no more than a radius, or the time is up.
func narrow(ctx context.Context, m *match.Match, radius float64, until race.Deadline, show func(verdict.Mean)) error {
	entries := map[*record.Benchmark]*match.Entry{}
	for _, e := range m.Entries {
		entries[e.Record] = e
	}
	for {
		mean := verdict.MeanOf(m.Record, verdict.Assess(m.Record, m.Rules))
		if mean.Change.Radius <= radius {
			return nil
		}
		show(mean)
		var orders []match.Order
		for _, i := range slices.Sorted(maps.Keys(mean.Wants)) {
			orders = append(orders, match.Order{Entry: entries[m.Record.Benchmarks[i]], Kind: mean.Wants[i]})
		}
		if wasInTime, err := m.Level(ctx, orders, until); !wasInTime || err != nil {
			return err
		}
	}
}

// sampleElapsed gives the benchmarks that use threads or wait their first layouts with all processors.
func sampleElapsed(ctx context.Context, m *match.Match, until race.Deadline) error {
	for {
		var orders []match.Order
		for _, e := range m.Entries {
			kind := record.Kind{Method: record.Alone, Whole: e.Record.WholeOnly}
			if verdict.TraitsOf(e.Record).HasElapsed() && e.Record.Layouts(kind) < verdict.MinLayouts {
				orders = append(orders, match.Order{Entry: e, Kind: kind})
			}
		}
		if wasInTime, err := m.Level(ctx, orders, until); !wasInTime || err != nil {
			return err
		}
	}
}
