package gate

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/google/pprof/profile"

	"github.com/crossover/crossover/internal/gobench/agent/inside"
	"github.com/crossover/crossover/internal/gobench/cause"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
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
	format.TimeUnit: {inside.SampleCPU, cause.Time, 1e-9},
	"B/op":          {inside.SampleMemory, cause.Bytes, 1},
	"allocs/op":     {inside.SampleMemory, cause.Objects, 1},
}

// profiles is one kind of profile of both sides.
type profiles struct {
	sides [2]*profile.Profile
	ops   int
}

func needsCause(row verdict.Row) bool {
	_, hasProbe := probes[row.Unit]
	return hasProbe && row.Verdict == verdict.Regression
}

// explain profiles the benchmarks that have regressed, the worst first, and gives their rows the causes.
func (g *gate) explain(ctx context.Context, layouts *driver.Layouts, limit time.Duration) {
	worst := func(b *benchmark) (ratio float64) {
		for _, row := range b.rows {
			if row.Fails() {
				ratio = max(ratio, row.Ratio)
			}
		}
		return ratio
	}
	regressed := slices.DeleteFunc(slices.Clone(g.benchmarks), func(b *benchmark) bool {
		return !slices.ContainsFunc(b.rows, needsCause)
	})
	slices.SortStableFunc(regressed, func(a, b *benchmark) int { return cmp.Compare(worst(b), worst(a)) })
	if len(regressed) > 0 {
		fmt.Fprintln(g.log, "profiling what has regressed")
	}
	start := time.Now()
	for i, b := range regressed {
		left := limit - time.Since(start)
		if left <= 0 {
			g.warn(fmt.Sprintf("there was no time to profile the %d smallest regressions; "+
				"choose them with --bench", len(regressed)-i))
			break
		}
		err := b.explain(ctx, layouts, left/time.Duration(len(regressed)-i), needsCause)
		if ctx.Err() != nil {
			return
		}
		if err != nil { // the verdict stands without it
			g.warn(fmt.Sprintf("%s.%s could not be profiled: %v", b.Key("").Package, b.Key("").Name, err))
		}
	}
}

// explain finds the causes of the rows that want them.
func (b *benchmark) explain(
	ctx context.Context, layouts *driver.Layouts, limit time.Duration, wants func(verdict.Row) bool,
) (err error) {
	b.profiles = map[inside.Sampling]profiles{}
	change := cause.Change{Affected: b.affected}
	for side, tree := range b.Trees {
		change.Folders[side] = tree.FolderFor
	}
	for i := range b.rows {
		row := &b.rows[i]
		p, hasProbe := probes[row.Unit]
		if !hasProbe || !wants(*row) {
			continue
		}
		taken, isTaken := b.profiles[p.what]
		if !isTaken {
			if taken, err = b.profile(ctx, layouts, p.what, limit); err != nil {
				return err
			}
			b.profiles[p.what] = taken
		}
		if p.sampleType == cause.Time {
			cause.Calibrate(taken.sides, row.Old.Median/p.scale*float64(taken.ops))
		}
		row.Causes = change.Rank(taken.sides, p.sampleType)
		for i := range row.Causes {
			row.Causes[i].Extra *= p.scale / float64(taken.ops)
			row.Causes[i].File = b.Trees[driver.Before].NameInRepository(row.Causes[i].File)
		}
	}
	return nil
}

func (b *benchmark) profile(
	ctx context.Context, layouts *driver.Layouts, what inside.Sampling, limit time.Duration,
) (profiles, error) {
	recording, err := layouts.Profile(ctx, &b.Benchmark, what, limit)
	taken := profiles{ops: recording.Ops}
	for side := 0; side < len(taken.sides) && err == nil; side++ {
		taken.sides[side], err = cause.Merge(recording.Profiles[side], func(path string) string {
			if module := b.Packages[side].Module; module != nil { // whose files -trimpath names so
				if below, ok := strings.CutPrefix(path, module.Path+"/"); ok {
					path = filepath.Join(module.Dir, below)
				}
			}
			return b.Trees[side].UsersPath(path)
		})
	}
	return taken, err
}
