package record

import (
	"fmt"
	"maps"
	"slices"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/format"
)

// Join makes one record of several that compare the same two variants, and changes none of them. Every observation is a
// ratio, so they may come from different machines. The header is that of the first.
//
// A benchmark that several have gets all their observations. Each record linked layouts of its own, so those of a later
// one follow those of an earlier one.
func Join(first *Record, others ...*Record) (*Record, error) {
	joined := &Record{Header: first.Header, Units: benchfmt.UnitMetadataMap{}}
	byKey := map[format.Key]*Benchmark{}
	for i, r := range append([]*Record{first}, others...) {
		if r.Base != first.Base || r.Head != first.Head || r.Benchtime != first.Benchtime {
			return nil, fmt.Errorf("record %d is of %s, and the first of %s", i+1, r.describe(), first.describe())
		}
		maps.Copy(joined.Units, r.Units)
		for _, b := range r.Benchmarks {
			if held := byKey[b.Key("")]; held != nil {
				held.join(b)
				continue
			}
			copied := *b
			copied.Observations = slices.Clone(b.Observations)
			byKey[b.Key("")] = &copied
			joined.Benchmarks = append(joined.Benchmarks, &copied)
		}
	}
	return joined, nil
}

func (h Header) describe() string {
	return fmt.Sprintf("%v against %v, in runs of %v", h.Head, h.Base, h.Benchtime)
}

func (v Variant) String() string {
	if v.Edited {
		return fmt.Sprintf("%.12s with edits (%s)", v.Commit, v.Go)
	}
	return fmt.Sprintf("%.12s (%s)", v.Commit, v.Go)
}

func (b *Benchmark) join(other *Benchmark) {
	earlier := *b
	for _, o := range other.Observations {
		o.Layout += earlier.Layouts(o.Kind)
		b.Observations = append(b.Observations, o)
	}
	if b.Prescan == nil {
		b.Prescan = other.Prescan
	}
	b.AloneOnly = b.AloneOnly || other.AloneOnly
	b.Budget = 0
	switch {
	case b.Status == Unusable: // a fault in any record stands
	case other.Status == Unusable:
		b.Status, b.Note = other.Status, other.Note
	case len(b.Observations) > 0: // one run has seen it reach the change, though another may not have
		b.Status = Measured
	case b.Status == Measured:
		b.Status = other.Status
	}
}
