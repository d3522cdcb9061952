package sweep

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/names"
)

// A googleFile is what Google Benchmark writes under --benchmark_format=json.
type googleFile struct {
	Context struct {
		Host string `json:"host_name"`
	} `json:"context"`
	Benchmarks []googleRun `json:"benchmarks"`
}

// A googleRun is one repetition of a benchmark, or a statistic of all.
type googleRun struct {
	Name      string `json:"name"`
	RunName   string `json:"run_name"`
	Aggregate string `json:"aggregate_name"`
	TimeUnit  string `json:"time_unit"`
	Failed    bool   `json:"error_occurred"`
	Message   string `json:"error_message"`
	Skipped   bool   `json:"skipped"`

	numbers map[string]float64 // by key; a user's counters may have any
}

func (r *googleRun) UnmarshalJSON(data []byte) error {
	type fields googleRun
	var all map[string]json.RawMessage
	if err := cmp.Or(json.Unmarshal(data, (*fields)(r)), json.Unmarshal(data, &all)); err != nil {
		return err
	}
	r.numbers = map[string]float64{}
	for key, text := range all {
		var number *float64
		if json.Unmarshal(text, &number) == nil && number != nil && !slices.Contains(googleBookkeeping, key) {
			r.numbers[key] = *number
		}
	}
	return nil
}

var (
	googleBookkeeping = []string{
		"family_index", "per_family_instance_index", "repetitions", "repetition_index", "threads", "iterations",
	}
	googleSeconds = map[string]float64{"": 1e-9, "ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1}
	googleUnits   = map[string]string{
		"real_time": format.TimeUnit, "cpu_time": "cpu-sec/op", "bytes_per_second": format.RateUnit,
		"items_per_second": "items/s", "allocs_per_iter": format.AllocsUnit,
	}

	// The levels of a name that only say how it was run.
	googleSettings = regexp.MustCompile(
		`/(?:(?:min_time|min_warmup_time|iterations|repeats):[^/]*|(?:real|manual|process)_time\b)`)
)

// saved takes the repetitions of each benchmark, or its median if the file has only statistics.
func (f googleFile) saved(warn func(string)) *savedFile {
	file := &savedFile{machine: f.Context.Host}
	nameOf := func(r googleRun) string { return googleSettings.ReplaceAllString(cmp.Or(r.RunName, r.Name), "") }
	isRepeated := map[string]bool{}
	for _, r := range f.Benchmarks {
		isRepeated[nameOf(r)] = isRepeated[nameOf(r)] || r.Aggregate == ""
	}
	places := map[[2]string]int{}
	for _, r := range f.Benchmarks {
		name := nameOf(r)
		seconds, isKnown := googleSeconds[r.TimeUnit]
		switch {
		case r.Failed:
			warn(fmt.Sprintf("leaving out %s, which failed: %s", name, r.Message))
			continue
		case !isKnown:
			warn(fmt.Sprintf("leaving out %s, whose time is in the unknown unit %q", name, r.TimeUnit))
			continue
		case r.Skipped || r.Aggregate != "" && (r.Aggregate != "median" || isRepeated[name]):
			continue
		}
		for _, key := range slices.Sorted(maps.Keys(r.numbers)) {
			value, unit := r.numbers[key], cmp.Or(googleUnits[key], key)
			if key == "real_time" || key == "cpu_time" {
				value *= seconds
			}
			at, seen := places[[2]string{name, unit}]
			if !seen {
				at, places[[2]string{name, unit}] = len(file.series), len(file.series)
				file.series = append(file.series, series{Name: names.Name{Text: name}, unit: unit})
			}
			file.series[at].samples = append(file.series[at].samples, value)
		}
	}
	return file
}
