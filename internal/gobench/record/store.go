package record

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"golang.org/x/perf/benchfmt"
)

// Version is that of the stored form, which is one JSON object on each line. The first line has the header. Each
// observation belongs to the last benchmark before it.
const Version = 1

type line struct {
	Version     int          `json:"record,omitzero"`
	Header      *Header      `json:"header,omitzero"`
	Unit        *unit        `json:"unit,omitzero"`
	Benchmark   *Benchmark   `json:"benchmark,omitzero"`
	Observation *Observation `json:"observation,omitzero"`
}

// A unit is one fact from a Unit line of a benchmark's output.
type unit struct {
	Name  string `json:"name"`
	Key   string `json:"key"`
	Value string `json:"value"`
}

// Write stores a record.
func Write(w io.Writer, r *Record) error {
	lines := []line{{Version: Version, Header: &r.Header}}
	for _, key := range slices.SortedFunc(maps.Keys(r.Units), func(a, b benchfmt.UnitMetadataKey) int {
		return cmp.Or(cmp.Compare(a.Unit, b.Unit), cmp.Compare(a.Key, b.Key))
	}) {
		lines = append(lines, line{Unit: &unit{key.Unit, key.Key, r.Units[key].Value}})
	}
	for _, b := range r.Benchmarks {
		lines = append(lines, line{Benchmark: b})
		for i := range b.Observations {
			lines = append(lines, line{Observation: &b.Observations[i]})
		}
	}
	out := json.NewEncoder(w)
	for _, l := range lines {
		if err := out.Encode(l); err != nil {
			return err
		}
	}
	return nil
}

// Read reads a record, which errors call name.
func Read(name string, from io.Reader) (*Record, error) {
	const longestLine = 16 << 20
	var r *Record
	lines := bufio.NewScanner(from)
	lines.Buffer(nil, longestLine)
	for number := 1; lines.Scan(); number++ {
		if len(bytes.TrimSpace(lines.Bytes())) == 0 {
			continue
		}
		var l line
		err := json.Unmarshal(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff")), &l)
		if err == nil && r == nil {
			r, err = begin(l)
		} else if err == nil {
			err = r.add(l)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, number, err)
		}
	}
	if err := lines.Err(); err != nil || r == nil {
		return nil, fmt.Errorf("%s: %w", name, cmp.Or(err, errors.New("it is empty")))
	}
	return r, nil
}

func begin(l line) (*Record, error) {
	switch {
	case l.Version > Version:
		return nil, fmt.Errorf("it has version %d, and this tune reads up to %d; use a newer one", l.Version, Version)
	case l.Version < 1 || l.Header == nil:
		return nil, errors.New("it does not start as a record of tune gate does")
	}
	return &Record{Header: *l.Header, Units: benchfmt.UnitMetadataMap{}}, nil
}

func (r *Record) add(l line) error {
	switch {
	case l.Unit != nil:
		key := benchfmt.UnitMetadataKey{Unit: l.Unit.Name, Key: l.Unit.Key}
		r.Units[key] = &benchfmt.UnitMetadata{UnitMetadataKey: key, OrigUnit: key.Unit, Value: l.Unit.Value}
	case l.Benchmark != nil:
		r.Benchmarks = append(r.Benchmarks, l.Benchmark)
	case l.Observation != nil && len(r.Benchmarks) > 0:
		b := r.Benchmarks[len(r.Benchmarks)-1]
		if o := l.Observation; o.Layout < 0 || o.Layout > b.Layouts(o.Kind) {
			return fmt.Errorf("the observation is of layout %d, and those before that are missing", o.Layout)
		}
		b.Observations = append(b.Observations, *l.Observation)
	default:
		return errors.New("want a unit, a benchmark, or an observation that follows one")
	}
	return nil
}
