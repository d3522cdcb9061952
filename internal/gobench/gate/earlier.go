package gate

import (
	"encoding/json"
	"time"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// The files of earlier releases have no record. Their remarks have an entry for each benchmark, which says how its
// lines were paired. This file makes a record of those.

// An earlierEntry has a verdict, or else what it takes to reach one from the benchmark's lines.
type earlierEntry struct {
	Package string          `json:"package"`
	Name    string          `json:"name"`
	Verdict verdict.Verdict `json:"verdict"`
	Note    string          `json:"note"`

	Layouts []int                     `json:"layouts"` // the number of pairs in each
	Steps   map[string]float64        `json:"steps"`
	Edited  bool                      `json:"edited"`
	Screen  string                    `json:"screen"` // why it was spared, if it was
	Budget  time.Duration             `json:"wanted_ns"`
	Causes  map[string][]record.Cause `json:"causes"`
}

var earlierStatuses = map[verdict.Verdict]record.Status{
	verdict.Unchanged: record.Identical,
	verdict.Undecided: record.Unusable,
	verdict.Added:     record.Added,
	verdict.Removed:   record.Removed,
}

// readEarlier reports false unless each benchmark has just as many lines as its entry says.
func readEarlier(before, after *format.Data) (*record.Record, bool) {
	r := &record.Record{}
	lines := 0
	for _, remark := range before.Remarks[1:] {
		var e earlierEntry
		if json.Unmarshal([]byte(remark), &e) != nil {
			return nil, false
		}
		b := &record.Benchmark{
			Package: e.Package, Name: e.Name, Status: earlierStatuses[e.Verdict], Note: e.Note,
			Edited: e.Edited, Budget: e.Budget, Causes: e.Causes,
		}
		if e.Screen != "" {
			b.Status = record.Spared
		}
		runs := [2][]format.Result{before.Runs[b.Key("")], after.Runs[b.Key("")]}
		if b.Status == record.Measured || b.Status == record.Spared {
			if !e.addObservations(b, runs) {
				return nil, false
			}
		}
		lines += len(runs[record.Before]) + len(runs[record.After])
		r.Benchmarks = append(r.Benchmarks, b)
	}
	for _, data := range []*format.Data{before, after} {
		for _, runs := range data.Runs {
			lines -= len(runs)
		}
	}
	return r, lines == 0
}

func (e earlierEntry) addObservations(b *record.Benchmark, runs [2][]format.Result) bool {
	for layout, count := range e.Layouts {
		if count <= 0 || count > min(len(runs[record.Before]), len(runs[record.After])) {
			return false
		}
		for range count {
			o := record.Observation{Kind: record.Kind{Method: record.Sliced, Whole: true}, Layout: layout}
			for side := range runs {
				o.Runs[side].Result, runs[side] = runs[side][0], runs[side][1:]
				o.Runs[side].Steps = e.Steps
			}
			b.Observations = append(b.Observations, o)
		}
	}
	return len(runs[record.Before])+len(runs[record.After]) == 0
}
