package gate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/google/pprof/profile"

	"github.com/crossover/crossover/internal/gobench/cause"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// All the profiles of a run get what is left of its budget, up to mostExplainTime. Once there is a regression, the
// match leaves them a part of the budget, up to leastExplainTime.
const (
	leastExplainTime, mostExplainTime = 10 * time.Second, time.Minute
	partForCauses                     = 6
)

// A probe is the profile that explains a regression in one unit.
type probe struct {
	what       inside.Sampling
	sampleType string
	scale      float64 // from the sample's unit to the row's
}

var probes = map[string]probe{
	format.TimeUnit:   {inside.SampleCPU, cause.Time, 1e-9},
	format.BytesUnit:  {inside.SampleMemory, cause.Bytes, 1},
	format.AllocsUnit: {inside.SampleMemory, cause.Objects, 1},
}

// probeFor returns the probe for a row. A profile of the processor does not show why more time has elapsed.
func probeFor(row verdict.Row) probe {
	if row.Unit == format.TimeUnit && row.Elapsed != nil && row.Method == record.Alone {
		return probe{inside.SampleStacks, cause.Wall, 1e-9}
	}
	return probes[row.Unit]
}

// profiles is one kind of profile of both sides of a benchmark.
type profiles struct {
	key   format.Key
	what  inside.Sampling
	sides [2]*profile.Profile
	ops   int
}

// A suspect is a benchmark with some rows whose causes are wanted.
type suspect struct {
	*match.Entry
	rows []verdict.Row
}

// suspectsIn returns the benchmarks that have a row which a profile can explain and that is wanted, the worst first.
func suspectsIn(m *match.Match, isWanted func(verdict.Row) bool) (all []suspect) {
	for i, f := range verdict.Assess(m.Record, m.Rules)[:len(m.Entries)] {
		rows := slices.DeleteFunc(f.Rows, func(row verdict.Row) bool {
			_, hasProbe := probes[row.Unit]
			return !hasProbe || !isWanted(row)
		})
		if len(rows) > 0 {
			all = append(all, suspect{m.Entries[i], rows})
		}
	}
	worst := func(s suspect) (ratio float64) {
		for _, row := range s.rows {
			if row.Fails() {
				ratio = max(ratio, row.Ratio)
			}
		}
		return ratio
	}
	slices.SortStableFunc(all, func(a, b suspect) int { return cmp.Compare(worst(b), worst(a)) })
	return all
}

// explain profiles the benchmarks that have regressed, and adds their causes to the record.
func (g *gate) explain(ctx context.Context, m *match.Match, d *driver.Driver) (taken []profiles) {
	regressed := suspectsIn(m, func(row verdict.Row) bool { return row.Verdict == verdict.Regression })
	if len(regressed) == 0 || ctx.Err() != nil {
		return nil
	}
	fmt.Fprintln(g.log, "profiling what has regressed")
	var leaks [2][]cause.Leak
	if slices.ContainsFunc(regressed, suspect.allocatesMore) {
		_ = g.clock.build(func() error {
			leaks = g.leaks(ctx)
			return nil
		})
	}
	until := g.clock.end()
	until.At = min(until.At, until.Now()+mostExplainTime)
	const grace = 2 * time.Second
	ctx, _, cancel := child.WithTimeout(ctx, until.Left()+grace)
	defer cancel()
	for i, s := range regressed {
		left := until.Left()
		if left <= 0 && i > 0 || ctx.Err() != nil {
			g.warn(fmt.Sprintf("there was no time to profile the %d smallest regressions; "+
				"choose them with --bench", len(regressed)-i))
			break
		}
		own, err := s.explain(ctx, d, leaks, left/time.Duration(len(regressed)-i))
		if err != nil && ctx.Err() != nil {
			err = errors.New("the time ended")
		}
		if err != nil { // the verdict stands without it
			g.warn(fmt.Sprintf("%s.%s could not be profiled: %v", s.Record.Package, s.Record.Name, err))
		}
		taken = append(taken, own...)
	}
	return taken
}

func (s suspect) allocatesMore() bool {
	if p := s.Record.Prescan; p != nil {
		return p.Runs[record.After].Values[format.AllocsUnit] > p.Runs[record.Before].Values[format.AllocsUnit]
	}
	return false
}

var leakLine = regexp.MustCompile(`(?m)([^/\\\n]+\.go):(\d+):\d+: (leaking param.*)$`)

// leaks asks the compiler which parameters escape in the edited packages. The causes are only less exact without them.
func (g *gate) leaks(ctx context.Context) (all [2][]cause.Leak) {
	for side, tree := range g.base.trees {
		for _, p := range g.ledger.Packages {
			said, _ := tree.Diagnostics(ctx, p)
			for _, m := range leakLine.FindAllStringSubmatch(said, -1) {
				line, _ := strconv.Atoi(m[2])
				all[side] = append(all[side], cause.Leak{File: filepath.Join(p.Dir, m[1]), Line: line, Text: m[3]})
			}
		}
	}
	return all
}

// explain finds the causes of its rows.
func (s suspect) explain(
	ctx context.Context, d *driver.Driver, leaks [2][]cause.Leak, limit time.Duration,
) (taken []profiles, err error) {
	pair := s.Benchmark.Pair
	change := cause.Change{Affected: pair.Affected, Leaks: leaks}
	for side, v := range pair.Variants {
		change.Folders[side] = v.Tree.FolderFor
	}
	for _, row := range s.rows {
		p := probeFor(row)
		i := slices.IndexFunc(taken, func(t profiles) bool { return t.what == p.what })
		if i < 0 {
			one, err := s.profile(ctx, d, row, limit)
			if err != nil {
				return taken, err
			}
			i, taken = len(taken), append(taken, one)
		}
		// The machine's speed differed between the two profiles, but not between the runs.
		if p.sampleType == cause.Time {
			before := row.Old.Median / p.scale * float64(taken[i].ops)
			cause.Calibrate(taken[i].sides, [2]float64{before, before * min(row.Ratio, math.MaxInt32)})
		}
		causes := change.Rank(taken[i].sides, p.sampleType)
		for c := range causes {
			causes[c].Extra *= p.scale / float64(taken[i].ops)
			causes[c].File = pair.Variants[record.Before].Tree.NameInRepository(causes[c].File)
		}
		if s.Record.Causes == nil {
			s.Record.Causes = map[string][]record.Cause{}
		}
		s.Record.Causes[row.Unit] = causes
	}
	return taken, nil
}

// extentFor returns the iterations and the layouts of the profile for a row.
func (s suspect) extentFor(row verdict.Row) (n, layouts int) {
	const partOfWhole, partForShort = 5, 30
	short, whole := s.Record.Prescan.Runs[record.After].Iterations, 0
	for _, o := range s.Record.Observations {
		if o.Whole {
			whole = o.Runs[record.After].Iterations
		}
	}
	short = max(short, whole/partForShort) // a pre-scan may have had a single iteration
	switch {
	case row.Unit != format.TimeUnit: // every allocation is recorded, which takes some tens of times as long
		return short, 1
	case probeFor(row).what == inside.SampleStacks: // on which alignment has no bearing
		return max(whole, short), 1
	case row.FromWhole: // a shorter run may lack the cost
		return max(whole, short), 2
	}
	return max(whole/partOfWhole, short), verdict.MinLayouts
}

func (s suspect) profile(
	ctx context.Context,
	d *driver.Driver,
	row verdict.Row,
	limit time.Duration,
) (profiles, error) {
	taken := profiles{key: s.Record.Key(""), what: probeFor(row).what}
	n, layouts := s.extentFor(row)
	recording, err := d.Profile(ctx, s.Benchmark, taken.what, n, layouts, verdict.TraitsOf(s.Record).Threads, limit)
	taken.ops = recording.Ops
	for side := 0; side < len(taken.sides) && err == nil; side++ {
		taken.sides[side], err = cause.Merge(recording.Profiles[side], s.Benchmark.Pair.Variants[side].UsersPath)
	}
	return taken, err
}
