package gate

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// A run that resumes does not start the top-level benchmarks that the earlier one had finished. It finds the others
// again, and they go on from their observations. What is left of the earlier record is joined to the new one.

// loadEarlier reads the record in the folder, if there is one, and takes off the lists what that has finished.
func (g *gate) loadEarlier() error {
	path := filepath.Join(g.Out, recordName)
	earlier, err := readRecordFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		g.say("there is no " + path + " to resume from, so this run starts anew")
		return nil
	}
	if err != nil {
		return err
	}
	if !earlier.Shard.Is(g.header.Shard) || earlier.ShardFaults != nil {
		return fmt.Errorf("cannot resume: %s has other benchmarks than %v; leave out --resume to replace it",
			path, g.header.Shard)
	}
	if !earlier.Matches(g.header) {
		return fmt.Errorf("cannot resume: %s is of %s, and this run is of %s; leave out --resume to replace it",
			path, earlier.Describe(), g.header.Describe())
	}
	if g.earlier = earlier; earlier.Shard != nil {
		g.header.Shard.Elsewhere = earlier.Shard.Elsewhere // of which this run may not find all again
	}
	g.ledger.Recall(earlier.Gaps)
	for _, b := range earlier.Benchmarks {
		if b.Status == record.Unusable && strings.HasPrefix(b.Note, driver.ErrUndiagnosed.Error()) {
			b.Status, b.Note = record.Measured, "" // there is time to find out now
		}
	}

	isFinished := map[format.Key]bool{}
	for i, finding := range verdict.Assess(earlier, g.Rules) {
		b := earlier.Benchmarks[i]
		key := topOf(b)
		wantsTrace := earlier.Tracing == record.PartlyTraced && !b.IsTraced
		wantsCause := verdict.Count(finding.Rows, verdict.Regression) > 0 && b.Causes == nil
		isOpen := b.Status == record.Unstarted ||
			b.Status == record.Measured && (b.Prescan == nil || len(finding.Wants) > 0 || wantsTrace || wantsCause)
		others, isSeen := isFinished[key]
		isFinished[key] = !isOpen && (others || !isSeen)
	}
	// Other patterns and rules may select leaves that the earlier run has never seen.
	if earlier.Selection != g.header.Selection {
		return nil
	}
	for _, f := range g.finders {
		f.pending = slices.DeleteFunc(f.pending, func(name string) bool { return isFinished[f.suite.key(name)] })
	}
	g.unbuilt = slices.DeleteFunc(g.unbuilt, func(f *finder) bool { return len(f.pending) == 0 })
	return nil
}

// recall moves what the earlier record knows of a benchmark to its entry.
func (g *gate) recall(e *match.Entry) {
	if g.earlier == nil {
		return
	}
	g.earlier.Benchmarks = slices.DeleteFunc(g.earlier.Benchmarks, func(b *record.Benchmark) bool {
		if b.Key("") != e.Record.Key("") {
			return false
		}
		e.Record.Join(b)
		e.Record.WholeOnly, e.Record.Causes = b.WholeOnly, b.Causes
		e.MayBeSpared = e.MayBeSpared && len(b.Observations) == 0
		return true
	})
}

// withEarlier returns a record with all that it has not taken from the earlier one.
func (g *gate) withEarlier(r *record.Record) (*record.Record, error) {
	if g.earlier == nil {
		return r, nil
	}
	// A top-level benchmark that either run has found needs no row of its own.
	isFound := map[format.Key]bool{}
	for _, b := range slices.Concat(r.Benchmarks, g.earlier.Benchmarks) {
		isFound[topOf(b)] = isFound[topOf(b)] || b.Status != record.Unstarted
	}
	for _, f := range g.finders { // which may have found that it has no leaf to measure
		for _, top := range without(f.suite.allTops(), f.pending) {
			isFound[f.suite.key(top)] = true
		}
	}
	for _, one := range []*record.Record{r, g.earlier} {
		one.Benchmarks = slices.DeleteFunc(one.Benchmarks, func(b *record.Benchmark) bool {
			return b.Status == record.Unstarted && isFound[topOf(b)]
		})
	}
	joined, err := record.Join(r, g.earlier)
	if err != nil {
		return nil, err
	}
	// The earlier run has built more, and so may know of more edits that change no code.
	joined.Changed = min(r.Changed, g.earlier.Changed)
	joined.Skipped = slices.Compact(slices.Sorted(slices.Values(slices.Concat(r.Skipped, g.earlier.Skipped))))
	return joined, nil
}

// topOf returns the key of a benchmark's top level, as its suite gives it.
func topOf(b *record.Benchmark) format.Key {
	return format.Key{Package: b.Package, Name: driver.Top(format.WithoutProcs(b.Name)), Unit: format.TimeUnit}
}
