// Package format reads, writes and compares results in Go's benchmark format.
//
// [Read] takes the output of benchmarks as people keep it: in any encoding, as go test
// -json, or inside a CI log. A cleaner strips each line of its decoration and joins the
// results that a message split, benchfmt parses what is left, and the samples are gathered
// in a [Data], one series for each [Key]. A damaged line costs a warning, and nothing else.
//
// [CutResult] reads one line of a binary whose flags are known, and guesses nothing. [Writer] is
// the only place that makes benchmark lines.
//
// [Compare] summarises and tests two series as the benchstat command does, and
// [WriteComparisons] prints such comparisons in its manner.
package format

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"golang.org/x/perf/benchfmt"
)

// TimeUnit is the unit of a benchmark's time. Units are tidied as benchstat does, so
// ns/op becomes this.
const TimeUnit = "sec/op"

// The other units of package testing.
const (
	RateUnit   = "B/s" // from SetBytes
	BytesUnit  = "B/op"
	AllocsUnit = "allocs/op"
)

// IsMemory reports whether a unit is one of those of -benchmem.
func IsMemory(unit string) bool { return unit == BytesUnit || unit == AllocsUnit }

// A Key names a series of samples.
type Key struct {
	Package, Name, Unit string
	Config              Config
}

// Data is the results in one output.
type Data struct {
	Keys     []Key // in order of appearance
	Samples  map[Key][]float64
	Steps    map[Key]float64 // the greatest of each series; see Result
	Units    benchfmt.UnitMetadataMap
	Warnings []string // each with file and line

	// Failed has the packages whose run failed, so that results may be missing. "" stands for any.
	Failed map[string]bool

	// Remarks has what Writer.Remark wrote. From the first on, Runs has each line whole, by a key of
	// package and name.
	Remarks []string
	Runs    map[Key][]Result
}

// Read reads all results from r, which messages call name. It holds the samples
// and one line in memory.
func Read(name string, r io.Reader) (*Data, error) {
	d := &Data{
		Samples: map[Key][]float64{},
		Steps:   map[Key]float64{},
		Failed:  map[string]bool{},
		Runs:    map[Key][]Result{},
	}
	lines := newCleaner(name, r, d)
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
func (d *Data) addResult(line *benchfmt.Result, place func() string) {
	last := line.Values[len(line.Values)-1]
	if unit := cmp.Or(last.OrigUnit, last.Unit); isCutShort(unit, len(line.Values) == 1) {
		d.warn(place(), fmt.Sprintf("%sthe unit %q is cut short", damagedLine, unit))
		return
	}
	r := Result{Iterations: line.Iters}
	for _, v := range line.Values {
		if v.OrigUnit != "" {
			v.Value, v.Unit = v.OrigValue, v.OrigUnit
		}
		if !r.add(v.Value, v.Unit) {
			d.warn(place(), fmt.Sprintf("value skipped: %v is not a measurement", v.Value))
		}
	}
	key := Key{Package: line.GetConfig("pkg"), Name: "Benchmark" + string(line.Name)}
	if len(d.Remarks) > 0 {
		d.Runs[key] = append(d.Runs[key], r)
	}
	key.Config = Config(line.GetConfig(configKey))
	for _, unit := range r.Units {
		key.Unit = unit
		d.add(key, r.Steps[unit], r.Values[unit])
	}
}

func (d *Data) add(key Key, step float64, values ...float64) {
	if d.Samples[key] == nil {
		d.Keys = append(d.Keys, key)
	}
	d.Samples[key] = append(d.Samples[key], values...)
	d.Steps[key] = max(d.Steps[key], step)
}

// isCutShort reports whether the last unit of a line can only be the start of one of package
// testing's. "ns" and "B" are whole units too, but "ns/o" is not, and nor is "n" in the place of the time.
func isCutShort(unit string, isFirst bool) bool {
	if !strings.Contains(unit, "/") {
		return unit == "n" && isFirst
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
	renamed.Steps = map[Key]float64{}
	for _, key := range d.Keys {
		renamed.add(change(key), d.Steps[key], d.Samples[key]...)
	}
	return &renamed
}
