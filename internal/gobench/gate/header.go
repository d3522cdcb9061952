package gate

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/rulefile"
	"github.com/crossover/crossover/internal/gobench/toolchain"
	"github.com/crossover/crossover/internal/profile"
)

// newHeader describes the run. The base must still have its own test files.
func (g *gate) newHeader(ctx context.Context) record.Header {
	h := record.Header{
		Base:      record.Variant{Commit: g.commit, Go: g.base.GoVersion()},
		Head:      record.Variant{Go: g.base.Working.GoVersion(), Edits: build.Commits{}.DigestOfEdits(ctx)},
		Machine:   profile.Host(),
		Method:    record.Alone,
		Benchtime: g.Benchtime,
		Settings:  strings.TrimSpace(g.settings() + " " + g.workspace.Environment()),
		Selection: g.Selection(),
		EmptyLoop: timeEmptyLoop(),
	}
	h.Head.Commit, h.Head.Edited = build.Commits{}.Head(ctx)
	support, target := g.base.Support().And(g.base.Working.Support()), g.base.Working.Target()
	h.OS, h.Arch, h.SlowPath = target.OS, target.Arch, support.Loss()
	if support.SharedCore {
		h.Method = record.Shared
	}
	for _, path := range g.base.Changed() {
		if filepath.Base(path) == rulefile.Name {
			h.EditedRules = append(h.EditedRules, g.base.NameInRepository(path))
		}
	}
	return h
}

// Selection returns the pattern and the rules that choose the benchmarks.
func (o Options) Selection() string {
	text := o.Bench
	for _, rule := range o.List {
		if rule.Skip != nil {
			pkg, _ := rule.Package.MarshalText() // which cannot fail
			text += fmt.Sprintf(" skip=%t:%s:%v", *rule.Skip, pkg, rule.Bench)
		}
	}
	return text
}

func (o Options) settings() string {
	var flags []string
	if o.Tags != "" {
		flags = append(flags, "--tags "+o.Tags)
	}
	if o.OwnBenchmarks {
		flags = append(flags, "--own-benchmarks")
	}
	if o.Fallback != toolchain.NoFallback {
		flags = append(flags, "--fallback "+string(o.Fallback))
	}
	if o.All {
		flags = append(flags, "--all")
	}
	return strings.Join(append(flags, o.TestFlags...), " ")
}

// timeEmptyLoop returns the seconds of one turn. The least of some tries counts, since noise only adds.
func timeEmptyLoop() float64 {
	const tries, turns = 20, 200_000
	least := math.Inf(1)
	for range tries {
		start := time.Now()
		for range turns { // the compiler keeps a loop with no body
		}
		least = min(least, time.Since(start).Seconds()/turns)
	}
	return least
}

// gaps says what a run has not measured.
func (g *gate) gaps(ctx context.Context, m *match.Match) record.Gaps {
	gaps := record.Gaps{EditedRules: g.header.EditedRules, Ending: endingOf(ctx)}
	var isKnown bool
	gaps.Changed, gaps.Unmeasured, isKnown = g.ledger.Report()
	isUnfinished := func(f *finder) bool { return len(f.pending) > 0 && !f.identical }
	isCutShort := m.Open() > 0 || !g.isAllFound()
	if gaps.Ending == "" && g.clock.isHurried() && isCutShort {
		gaps.Ending = record.ByDeadline
	}
	switch {
	case !isKnown:
		gaps.Tracing = record.NotTraced
	case len(gaps.Unmeasured) == 0:
	case slices.ContainsFunc(g.entries, m.WantsTrace) || slices.ContainsFunc(g.finders, isUnfinished):
		gaps.Tracing = record.PartlyTraced
	}
	for _, key := range g.passedOver {
		if g.Skips(key) && len(driver.Selected([]string{driver.Top(key.Name)}, g.Bench)) > 0 {
			gaps.Skipped = append(gaps.Skipped, key.Package+"."+key.Name)
		}
	}
	for _, b := range g.skipped {
		gaps.Skipped = append(gaps.Skipped, b.Package+"."+b.Name)
	}
	slices.Sort(gaps.Skipped)
	gaps.Skipped = slices.Compact(gaps.Skipped)
	return gaps
}
