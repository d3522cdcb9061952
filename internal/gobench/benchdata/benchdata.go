// Package benchdata reads the output of Go benchmarks as people keep it: in any
// encoding, as go test -json, or inside a CI log. It cleans each line and leaves
// the parsing to benchfmt.
package benchdata

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"
)

// A Key names a series of samples. Units are tidied as benchstat does, so ns/op
// is sec/op.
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

// Read reads all results from r, which messages call name. It holds the samples
// and one line in memory.
func Read(name string, r io.Reader) (*Data, error) {
	d := &Data{Samples: map[Key][]float64{}, Iterations: map[string]int{}}
	lines := newCleaner(name, r, d.warn)
	results := benchfmt.NewReader(lines, name)
	for results.Scan() {
		switch record := results.Result().(type) {
		case *benchfmt.SyntaxError:
			d.warn(lines.place(), "damaged line, skipped: "+record.Msg)
		case *benchfmt.Result:
			if fault := check(record); fault != "" {
				d.warn(lines.place(), "damaged line, skipped: "+fault)
				continue
			}
			record.Values = slices.DeleteFunc(record.Values, func(v benchfmt.Value) bool {
				bad := math.IsNaN(v.Value) || math.IsInf(v.Value, 0)
				if bad {
					d.warn(lines.place(), fmt.Sprintf("value skipped: %v is not a measurement", v.Value))
				}
				return bad
			})
			d.add(record)
		}
	}
	if lines.err != nil {
		return nil, lines.err
	}
	d.Units = results.Units()
	return d, results.Err()
}

func check(r *benchfmt.Result) (fault string) {
	for _, v := range r.Values {
		unit := cmp.Or(v.OrigUnit, v.Unit)
		for _, whole := range []string{"ns/op", "B/op", "allocs/op", "MB/s"} {
			if unit != whole && strings.HasPrefix(whole, unit) && (strings.Contains(unit, "/") || unit == "n") {
				return fmt.Sprintf("the unit %q is cut short", unit)
			}
		}
	}
	return ""
}

func (d *Data) add(r *benchfmt.Result) {
	if cpu := r.GetConfig("cpu"); cpu != "" && !slices.Contains(d.CPUs, cpu) {
		d.CPUs = append(d.CPUs, cpu)
	}
	key := Key{Package: r.GetConfig("pkg"), Name: "Benchmark" + string(r.Name)}
	d.Iterations[key.Name] = r.Iters
	for _, v := range r.Values {
		key.Unit = v.Unit
		if d.Samples[key] == nil {
			d.Keys = append(d.Keys, key)
		}
		d.Samples[key] = append(d.Samples[key], v.Value)
	}
}

// Rename returns d with each key changed. Series that get one key are joined.
func (d *Data) Rename(change func(Key) Key) *Data {
	renamed := *d
	renamed.Keys, renamed.Samples = nil, map[Key][]float64{}
	for _, old := range d.Keys {
		if key := change(old); renamed.Samples[key] == nil {
			renamed.Keys, renamed.Samples[key] = append(renamed.Keys, key), slices.Clip(d.Samples[old])
		} else {
			renamed.Samples[key] = append(renamed.Samples[key], d.Samples[old]...)
		}
	}
	return &renamed
}
