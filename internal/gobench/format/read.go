// Package format reads, writes and compares results in Go's benchmark format.
//
// [Read] takes the output of benchmarks as people keep it: in any encoding, as go test
// -json, or inside a CI log. A cleaner strips each line of its decoration and joins the
// results that a message split, benchfmt parses what is left, and the samples are gathered
// in a [Data], one series for each [Key]. A damaged line costs a warning, and nothing else.
//
// [Writer] is the only place that makes benchmark lines.
//
// [Compare] summarises and tests two series as the benchstat command does, and
// [WriteComparisons] prints such comparisons in its manner.
package format

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"
)

// TimeUnit is the unit of a benchmark's time. Units are tidied as benchstat does, so
// ns/op becomes this.
const TimeUnit = "sec/op"

// A Key names a series of samples.
type Key struct {
	Package, Name, Unit string
}

// Data is the results in one output.
type Data struct {
	Keys       []Key // in order of appearance
	Samples    map[Key][]float64
	Iterations map[string]int // by name, of the last result
	CPUs       []string
	Units      benchfmt.UnitMetadataMap
	Warnings   []string // each with file and line
}

// Read reads all results from r, which messages call name. It holds the samples
// and one line in memory.
func Read(name string, r io.Reader) (*Data, error) {
	d := &Data{Samples: map[Key][]float64{}, Iterations: map[string]int{}}
	lines := newCleaner(name, r, d.warn)
	results := benchfmt.NewReader(lines, name)
	for results.Scan() {
		switch record := results.Result().(type) {
		case *benchfmt.SyntaxError:
			d.warn(lines.place(), damagedLine+record.Msg)
		case *benchfmt.Result:
			d.addResult(record, lines.place)
		}
	}
	if lines.err != nil {
		return nil, lines.err
	}
	d.Units = results.Units()
	return d, results.Err()
}

// addResult adds the values of one line. Only a warning calls place.
func (d *Data) addResult(r *benchfmt.Result, place func() string) {
	for _, v := range r.Values {
		if unit := cmp.Or(v.OrigUnit, v.Unit); isCutShort(unit) {
			d.warn(place(), fmt.Sprintf("%sthe unit %q is cut short", damagedLine, unit))
			return
		}
	}
	if cpu := r.GetConfig("cpu"); cpu != "" && !slices.Contains(d.CPUs, cpu) {
		d.CPUs = append(d.CPUs, cpu)
	}
	key := Key{Package: r.GetConfig("pkg"), Name: "Benchmark" + string(r.Name)}
	d.Iterations[key.Name] = r.Iters
	for _, v := range r.Values {
		if math.IsNaN(v.Value) || math.IsInf(v.Value, 0) {
			d.warn(place(), fmt.Sprintf("value skipped: %v is not a measurement", v.Value))
			continue
		}
		key.Unit = v.Unit
		d.add(key, v.Value)
	}
}

func (d *Data) add(key Key, values ...float64) {
	if d.Samples[key] == nil {
		d.Keys = append(d.Keys, key)
	}
	d.Samples[key] = append(d.Samples[key], values...)
}

// isCutShort reports whether a unit can only be the start of one of package testing's.
// "ns" and "B" are whole units too, but "ns/o" and "n" are not.
func isCutShort(unit string) bool {
	if !strings.Contains(unit, "/") && unit != "n" {
		return false
	}
	for _, whole := range []string{"ns/op", "B/op", "allocs/op", "MB/s"} {
		if unit != whole && strings.HasPrefix(whole, unit) {
			return true
		}
	}
	return false
}

// damagedLine starts the warning of a line that cannot be read.
const damagedLine = "damaged line, skipped: "

// maxWarnings bounds the memory that a damaged file takes.
const maxWarnings = 20

func (d *Data) warn(place, message string) {
	switch {
	case len(d.Warnings) < maxWarnings:
		d.Warnings = append(d.Warnings, place+": "+message)
	case len(d.Warnings) == maxWarnings:
		d.Warnings = append(d.Warnings, place+": more faults from here on are not listed")
	}
}

// Rename returns d with each key changed. Series that get one key are joined.
func (d *Data) Rename(change func(Key) Key) *Data {
	renamed := *d
	renamed.Keys = nil
	renamed.Samples = map[Key][]float64{}
	for _, key := range d.Keys {
		renamed.add(change(key), d.Samples[key]...)
	}
	return &renamed
}
