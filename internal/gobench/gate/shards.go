package gate

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/match"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/review"
	"github.com/crossover/crossover/internal/gobench/shard"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// This file has a run keep to its shard, and joins the folders of such runs. Package shard has the rules of both.

// divide takes off the lists the top-level benchmarks that are wholly for other shards.
func (g *gate) divide() error {
	past, err := g.readPast()
	if err != nil {
		return err
	}
	var tops []shard.Top
	for _, f := range g.finders {
		for _, top := range f.pending {
			mayHaveLeaves := f.suite.tests[record.After].MayHaveLeaves(top)
			tops = append(tops, shard.Top{Name: nameOf(f.suite.key(top)), MayHaveLeaves: mayHaveLeaves})
		}
	}
	if len(tops) == 0 {
		return fmt.Errorf("no benchmark matches %q in these packages", g.Bench)
	}
	g.split = shard.NewSplit(tops, g.Shard.Count, past)
	rules, err := json.Marshal(g.Rules)
	if err != nil {
		return err
	}
	g.header.Shard = &record.Shard{
		Index: g.Shard.Index, Count: g.Shard.Count, Plan: g.split.Plan(),
		Rules: fmt.Sprintf("%.8x", sha256.Sum256(rules)),
	}
	for _, f := range g.finders {
		f.pending = slices.DeleteFunc(f.pending, func(top string) bool {
			isForOthers := !g.split.Visits(g.Shard.Index, nameOf(f.suite.key(top)))
			if isForOthers {
				g.leaveToOthers(f.suite.key(top))
			}
			return isForOthers
		})
	}
	g.unbuilt = slices.DeleteFunc(g.unbuilt, func(f *finder) bool { return len(f.pending) == 0 })
	return nil
}

// readPast returns the record to balance the shards by, or nil.
func (g *gate) readPast() (*record.Record, error) {
	if g.Balance == "" {
		return nil, nil
	}
	path := g.Balance
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, recordName)
	}
	past, err := readRecordFile(path)
	if errors.Is(err, fs.ErrNotExist) { // as in the first run of a job
		g.say("there is no " + path + " to balance the shards by, so each gets as many benchmarks")
		return nil, nil
	}
	return past, err
}

func nameOf(key format.Key) record.Name { return record.Name{Package: key.Package, Name: key.Name} }

func (g *gate) leaveToOthers(key format.Key) {
	if own := g.header.Shard; !slices.Contains(own.Elsewhere, nameOf(key)) {
		own.Elsewhere = append(own.Elsewhere, nameOf(key))
	}
	g.passedOver = append(g.passedOver, format.Key{Package: key.Package, Name: key.Name})
}

// ownAmong returns those of the entries of one leaf that are for this shard.
func (g *gate) ownAmong(entries []*match.Entry, leaf string, siblings []string) (own []*match.Entry) {
	if g.split == nil {
		return entries
	}
	// Sub-benchmarks that come from a map run in another order each time.
	place := slices.Index(slices.Sorted(slices.Values(siblings)), leaf)
	for i, e := range entries {
		if key := e.Record.Key(""); g.split.Owner(nameOf(key), place+i) != g.Shard.Index {
			g.leaveToOthers(key)
		} else {
			own = append(own, e)
		}
	}
	return own
}

// Join returns the verdicts of the shards in some folders, and saves them as those of one run. It judges by the rules
// of the shards, and then by its own. Like Run, it returns the rows and an error too if a benchmark has failed.
func Join(o Options, folders []string, log io.Writer) (verdict.Report, error) {
	var parts []shard.Part
	for _, folder := range folders {
		parts = append(parts, partsIn(folder, o.Out)...)
	}
	r, kept, err := shard.Join(parts)
	if err != nil {
		return verdict.Report{}, err
	}
	isOut := func(p shard.Part) bool { return p.Record != nil && atomicfile.AreSame(p.Folder, o.Out) }
	if slices.ContainsFunc(parts, isOut) {
		return verdict.Report{}, fmt.Errorf("%s is to be joined, and would be lost; choose another --out", o.Out)
	}
	if err := checkOutFolder(o.Out); err != nil {
		return verdict.Report{}, err
	}
	saved, err := readExport(kept[0].Folder)
	if err != nil {
		return verdict.Report{}, err
	}
	o.Rules = o.After(headerOf(saved).Rules)
	maps.Copy(r.Units, saved.Units) // which has what the shards' flags said too
	report := verdict.Report{Rows: verdict.Rows(r, o.Rules), Header: &r.Header}
	if len(report.Rows) == 0 {
		return verdict.Report{}, cmp.Or(report.ShardError(), errors.New("no shard has a benchmark that runs"))
	}
	g := &gate{baseline: &baseline{Options: o, log: log, commit: r.Base.Commit}}
	failure := failuresIn(r)
	return report, errors.Join(failure, g.save(r, review.Review{Report: report, Err: failure}, nil))
}

// partsIn returns the shard in a folder, or else those in the folders just below it, but for out.
func partsIn(folder, out string) (parts []shard.Part) {
	r, err := readRecordFile(filepath.Join(folder, recordName))
	if !errors.Is(err, fs.ErrNotExist) {
		return []shard.Part{{Folder: folder, Record: r, Err: err}}
	}
	entries, _ := os.ReadDir(folder) // what is not there has no record
	for _, entry := range entries {
		below := filepath.Join(folder, entry.Name())
		if _, err := os.Stat(filepath.Join(below, recordName)); err == nil && !atomicfile.AreSame(below, out) {
			parts = append(parts, partsIn(below, out)...)
		}
	}
	if parts == nil {
		return []shard.Part{{Folder: folder, Err: fmt.Errorf("%s has no %s", folder, recordName)}}
	}
	return parts
}

// readExport reads the file of a shard that has its rules.
func readExport(folder string) (*format.Data, error) {
	path := filepath.Join(folder, fileNames[record.After])
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("a shard's rules are in its %s, so keep its whole folder: %w", filepath.Base(path), err)
	}
	return format.Read(path, bytes.NewReader(text))
}
