package verdict

import (
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"
	"golang.org/x/perf/benchunit"
)

// A direction is a way in which a value can move.
type direction int

// These have the values of benchfmt.UnitMetadataMap.GetBetter.
const (
	lower   direction = -1
	unknown direction = 0
	higher  direction = 1
)

// better returns which way is better for a unit: by the flags, or else by what the output
// declares, or else by its name.
func (r Rules) better(unit string, declared benchfmt.UnitMetadataMap) direction {
	isUnit := func(given string) bool {
		_, tidy := benchunit.Tidy(1, given)
		return tidy == unit
	}
	switch {
	case slices.ContainsFunc(r.Higher, isUnit):
		return higher
	case slices.ContainsFunc(r.Lower, isUnit):
		return lower
	}
	if better := direction(declared.GetBetter(unit)); better != unknown {
		return better
	}
	return guessBetter(unit)
}

// guessBetter takes a rate to be a good, and time, memory or anything per op to be a cost.
func guessBetter(unit string) direction {
	what, per, _ := strings.Cut(strings.ToLower(unit), "/")
	words := strings.FieldsFunc(what, func(r rune) bool { return r == '-' || r == '_' })
	ofTime := slices.ContainsFunc(words, isTime)
	ofMemory := slices.ContainsFunc(words, isMemory)
	namesRate := strings.HasSuffix(what, "flops") || what == "qps"
	switch {
	case ofTime && isTime(per): // a share of the time, which may be good or bad
		return unknown
	case isTime(per) || per == "min" || namesRate: // before the slash, "min" is a minimum
		return higher
	case per == "op" || ofTime || ofMemory:
		return lower
	}
	return unknown
}

func isTime(word string) bool {
	switch word {
	case "ns", "us", "µs", "ms", "s", "sec", "second", "minute", "hour", "cycle", "cycles":
		return true
	}
	return false
}

func isMemory(word string) bool { return word == "b" || word == "bytes" || word == "allocs" }
