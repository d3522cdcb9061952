package gate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/google/pprof/profile"

	"github.com/crossover/crossover/internal/gobench/cause"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// All the profiles of a run get what is left of its budget, but within these limits.
const leastExplainTime, mostExplainTime = 10 * time.Second, time.Minute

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
func (g *gate) explain(ctx context.Context, m *match.Match, d *driver.Driver, limit time.Duration) (taken []profiles) {
	regressed := suspectsIn(m, func(row verdict.Row) bool { return row.Verdict == verdict.Regression })
	if len(regressed) > 0 {
		fmt.Fprintln(g.log, "profiling what has regressed")
	}
	start := time.Now()
	for i, s := range regressed {
		left := limit - time.Since(start)
		if left <= 0 {
			g.warn(fmt.Sprintf("there was no time to profile the %d smallest regressions; "+
				"choose them with --bench", len(regressed)-i))
			break
		}
		own, err := s.explain(ctx, d, left/time.Duration(len(regressed)-i))
		if ctx.Err() != nil {
			break
		}
		if err != nil { // the verdict stands without it
			g.warn(fmt.Sprintf("%s.%s could not be profiled: %v", s.Record.Package, s.Record.Name, err))
		}
		taken = append(taken, own...)
	}
	return taken
}

// explain finds the causes of its rows.
func (s suspect) explain(ctx context.Context, d *driver.Driver, limit time.Duration) (taken []profiles, err error) {
	pair := s.Benchmark.Pair
	change := cause.Change{Affected: pair.Affected}
	for side, v := range pair.Variants {
		change.Folders[side] = v.Tree.FolderFor
	}
	s.Record.Causes = map[string][]record.Cause{}
	for _, row := range s.rows {
		p := probes[row.Unit]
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
		s.Record.Causes[row.Unit] = causes
	}
	return taken, nil
}

// extentFor returns the iterations and the layouts of the profile for a row.
func (s suspect) extentFor(row verdict.Row) (n, layouts int) {
	const partOfWhole = 5
	short, whole := s.Record.Prescan.Runs[record.After].Iterations, 0
	for _, o := range s.Record.Observations {
		if o.Whole {
			whole = o.Runs[record.After].Iterations
		}
	}
	switch {
	case row.Unit != format.TimeUnit: // every allocation is recorded, which takes some tens of times as long
		return short, 1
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
	taken := profiles{key: s.Record.Key(""), what: probes[row.Unit].what}
	n, layouts := s.extentFor(row)
	recording, err := d.Profile(ctx, s.Benchmark, taken.what, n, layouts, verdict.TraitsOf(s.Record).Threads, limit)
	taken.ops = recording.Ops
	for side := 0; side < len(taken.sides) && err == nil; side++ {
		v := s.Benchmark.Pair.Variants[side]
		taken.sides[side], err = cause.Merge(recording.Profiles[side], func(path string) string {
			if module := v.Package.Module; module != nil { // whose files -trimpath names so
				if below, ok := strings.CutPrefix(path, module.Path+"/"); ok {
					path = filepath.Join(module.Dir, below)
				}
			}
			return v.Tree.UsersPath(path)
		})
	}
	return taken, err
}
