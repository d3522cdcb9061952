package record

import (
	"fmt"
	"maps"
	"slices"
	"strings"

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
		if !r.Matches(first.Header) {
			return nil, fmt.Errorf("record %d is of %s, and the first of %s", i+1, r.Describe(), first.Describe())
		}
		maps.Copy(joined.Units, r.Units)
		for _, b := range r.Benchmarks {
			if held := byKey[b.Key("")]; held != nil {
				held.Join(b)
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

// Matches reports whether two records compare the same variants in the same way.
func (h Header) Matches(other Header) bool {
	h.Head.Edited = other.Head.Edited // which a mere log in the working tree sets
	return h.Base == other.Base && h.Head == other.Head &&
		h.Benchtime == other.Benchtime && h.Settings == other.Settings
}

// Describe returns all that Matches goes by.
func (h Header) Describe() string {
	return strings.TrimSpace(fmt.Sprintf("%v against %v, in runs of %v %s", h.Head, h.Base, h.Benchtime, h.Settings))
}

func (v Variant) String() string {
	if v.Edited {
		return fmt.Sprintf("%.12s %s (%s)", v.Commit, strings.TrimSpace("with edits "+v.Edits), v.Go)
	}
	return fmt.Sprintf("%.12s (%s)", v.Commit, v.Go)
}

// Join adds what another record knows of the same benchmark.
func (b *Benchmark) Join(other *Benchmark) {
	earlier := *b
	for _, o := range other.Observations {
		o.Layout += earlier.Layouts(o.Kind)
		b.Observations = append(b.Observations, o)
	}
	if b.Prescan == nil {
		b.Prescan = other.Prescan
	}
	b.AloneOnly = b.AloneOnly || other.AloneOnly
	b.IsTraced = b.IsTraced || other.IsTraced
	b.Budget = 0
	switch {
	case b.Status == Unusable: // a fault in any record stands
	case other.Status == Unusable:
		b.Status, b.Note, b.Failure = other.Status, other.Note, other.Failure
	case len(b.Observations) > 0: // one run has seen it reach the change, though another may not have
		b.Status = Measured
	case b.Status == Unstarted:
		b.Status, b.Note = other.Status, other.Note
	case b.Status == Measured && other.Status != Unstarted:
		b.Status = other.Status
	}
}
