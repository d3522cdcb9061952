package gate

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/cause"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
)

// This file has the comparisons that package history needs, which are for figures rather than for verdicts.

// A Survey asks for the figures of some benchmarks.
type Survey struct {
	Budget    time.Duration
	Precision float64       // the radius that is enough for a time, as a logarithm
	Only      []record.Name // or nil for all

	// ForSteps asks for a verdict too, and for the causes of each regression.
	ForSteps bool
}

// Readings answer a survey.
type Readings struct {
	Benchmarks []Reading
	Declared   benchfmt.UnitMetadataMap
}

// A Reading is that of one benchmark. If it has neither rows nor a note, there was no time for it.
type Reading struct {
	record.Name
	Version string // of its source, as from testsource.Source.Version
	Rows    []verdict.Row
	Note    string // why the two commits cannot be compared by it

	IsBroken bool // it fails or hangs in the later commit, and not in the earlier
}

// Describe builds a commit. It returns a digest of the benchmarks that it runs, and the settings that they run with.
// The error is an *Unusable if the commit is to blame.
func (c *Comparer) Describe(ctx context.Context, commit string) (tests, settings string, err error) {
	r, err := c.usable(ctx, commit)
	if err != nil {
		return "", "", err
	}
	var versions []string
	for _, p := range r.parts {
		versions = append(versions, p.pkg.ImportPath, p.top, p.source.Version(p.top))
	}
	words := strings.Fields(r.base.Working.GoVersion() + " " + c.options.settings() + " " + c.workspace.Environment())
	return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(nil, versions))), strings.Join(words, " "), nil
}

// HaveSameCode reports whether the compiler has written the same for all that the benchmarks of two commits hold.
func (c *Comparer) HaveSameCode(ctx context.Context, before, after string) (bool, error) {
	revisions, err := c.both(ctx, before, after)
	if err != nil || len(revisions[0].parts) != len(revisions[1].parts) {
		return false, err
	}
	isSeen := map[[2]*version]bool{}
	for _, later := range revisions[record.After].parts {
		earlier := revisions[record.Before].part(later.pkg.Dir, later.top)
		if earlier == nil {
			return false, nil
		}
		if versions := [2]*version{earlier.version, later.version}; !isSeen[versions] {
			isSeen[versions] = true
			if !areSurelySame(earlier.variant, later.variant) {
				return false, nil
			}
		}
	}
	return true, nil
}

// Survey measures one commit against another. The error is an *Unusable if either is to blame.
func (c *Comparer) Survey(ctx context.Context, before, after string, s Survey) (*Readings, error) {
	revisions, err := c.both(ctx, before, after)
	if err != nil {
		return nil, err
	}
	defer c.workspace.RemoveLayouts(0)
	var edited []*record.Benchmark
	entries := slices.DeleteFunc(c.shared(revisions), func(e *match.Entry) bool {
		isEdited := strings.Contains(e.Record.Note, verdict.NoteEdited)
		if isEdited {
			edited = append(edited, unmeasured(e.Record.Key(""), record.Unusable, verdict.NoteEdited))
		}
		return isEdited || s.Only != nil && !slices.Contains(s.Only, nameOf(e.Record.Key("")))
	})
	others := slices.Concat(edited, unshared(revisions[record.After], revisions[record.Before]))
	d := driver.New(c.options.Options, c.workspace)
	m := newMatch(record.Header{}, entries, others, c.options.Rules, d, io.Discard)
	until := race.After(child.NewClock(), s.Budget)
	m.Enough = func(rows []verdict.Row) bool { return !slices.ContainsFunc(rows, s.isVague) }
	if err := m.Run(ctx, until); err != nil {
		return nil, err
	}
	if err := s.sharpen(ctx, m, until); err != nil {
		return nil, err
	}
	if s.ForSteps {
		regressed := suspectsIn(m, func(row verdict.Row) bool { return row.Verdict == verdict.Regression })
		start := until.Now()
		for i := 0; i < len(regressed) && until.Now()-start < mostExplainTime; i++ {
			// A step stands without its causes.
			_, _ = regressed[i].explain(ctx, d, [2][]cause.Leak{}, leastExplainTime/time.Duration(len(regressed)))
		}
	}
	return readingsOf(m, revisions), ctx.Err()
}

func areSurelySame(earlier, later *build.Variant) bool {
	// A function that only the earlier one holds may have been an initializer.
	forth, back := build.NewPair(earlier, later), build.NewPair(later, earlier)
	return forth.Doubt == nil && !forth.IsChanged && !back.IsChanged
}

// isVague reports whether a row is worth more runs. A benchmark may be too noisy ever to reach the precision.
func (s Survey) isVague(row verdict.Row) bool {
	const usualRuns, usualPrecision = 16 * verdict.ShortRuns, 0.02
	finer := usualPrecision / s.Precision
	mostRuns := usualRuns * finer * finer
	if row.FromWhole {
		mostRuns /= 2 * verdict.ShortRuns
	}
	isNarrow := math.Log(row.High/row.Low)/2 <= s.Precision || row.Low == row.High
	return !isNarrow && float64(row.New.Samples) < mostRuns
}

// sharpen goes on with the times that have a verdict, and too wide an interval.
func (s Survey) sharpen(ctx context.Context, m *match.Match, until race.Deadline) error {
	for {
		var orders []match.Order
		for i, f := range verdict.Assess(m.Record, m.Rules)[:len(m.Entries)] {
			for _, row := range f.Rows {
				isWanted := !s.ForSteps || row.Verdict == verdict.Regression || row.Verdict == verdict.Improvement
				if row.Unit == format.TimeUnit && row.Method == record.Shared && isWanted && s.isVague(row) {
					kind := record.Kind{Method: row.Method, Whole: row.FromWhole}
					orders = append(orders, match.Order{Entry: m.Entries[i], Kind: kind})
				}
			}
		}
		if wasInTime, err := m.Level(ctx, orders, until); !wasInTime || err != nil {
			return err
		}
	}
}

func readingsOf(m *match.Match, revisions [2]*revision) *Readings {
	versions := map[format.Key]string{}
	for _, p := range revisions[record.After].parts {
		versions[format.Key{Package: p.pkg.ImportPath, Name: p.top, Unit: format.TimeUnit}] = p.source.Version(p.top)
	}
	all := &Readings{Declared: m.Record.Units}
	for i, f := range verdict.Assess(m.Record, m.Rules) {
		b := m.Record.Benchmarks[i]
		r := Reading{Name: nameOf(b.Key("")), Version: versions[topOf(b)]}
		hasWhole := slices.ContainsFunc(b.Observations, func(o record.Observation) bool { return o.Whole })
		lacksInterval := func(row verdict.Row) bool {
			return row.Unit == format.TimeUnit && !(row.Low > 0 && row.High < math.Inf(1))
		}
		switch {
		case i < len(m.Entries) && m.Entries[i].Fault != nil:
			fault := *m.Entries[i].Fault
			r.Note = fmt.Sprintf("%s in %.12s", match.FaultWord(fault), revisions[fault.Side].commit)
			r.IsBroken = fault.Side == record.After && !errors.Is(fault.Err, driver.ErrUndiagnosed)
		case b.Status != record.Measured || len(f.Rows) == 0:
			r.Note = cmp.Or(b.Note, "every unit is skipped")
		case hasWhole && !slices.ContainsFunc(f.Rows, lacksInterval):
			r.Rows = f.Rows
		}
		all.Benchmarks = append(all.Benchmarks, r)
	}
	before, after := revisions[record.Before], revisions[record.After]
	for _, p := range after.failed {
		if before.part(p.pkg.Dir, p.top) != nil && after.part(p.pkg.Dir, p.top) == nil {
			word := match.FaultWord(driver.Fault{Err: p.found[p.top].Failure(p.top)})
			all.Benchmarks = append(all.Benchmarks, Reading{
				Name: record.Name{Package: p.pkg.ImportPath, Name: p.top},
				Note: fmt.Sprintf("%s in %.12s", word, after.commit), IsBroken: true,
			})
		}
	}
	return all
}
