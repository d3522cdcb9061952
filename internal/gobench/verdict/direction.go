package verdict

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"
)

// A direction is a way in which a value can move.
type direction int

// These have the values of benchfmt.UnitMetadataMap.GetBetter.
const (
	lower   direction = -1
	unknown direction = 0
	higher  direction = 1
)

// Declare returns what the output has declared of its units, with what the flags say in its place.
func (r Rules) Declare(declared benchfmt.UnitMetadataMap) benchfmt.UnitMetadataMap {
	all := benchfmt.UnitMetadataMap{}
	maps.Copy(all, declared)
	set := func(units []string, better string) {
		for _, unit := range units {
			key := benchfmt.UnitMetadataKey{Unit: TidyUnit(unit), Key: "better"}
			all[key] = &benchfmt.UnitMetadata{UnitMetadataKey: key, OrigUnit: unit, Value: better}
		}
	}
	set(r.Lower, "lower")
	set(r.Higher, "higher")
	return all
}

// better returns which way is better for a unit: by the flags, or else by what the output
// declares, or else by its name.
func (r Rules) better(unit string, declared benchfmt.UnitMetadataMap) direction {
	if better := direction(r.Declare(declared).GetBetter(unit)); better != unknown {
		return better
	}
	return guessBetter(unit)
}

// IsHigherBetter reports whether more of a unit is better, and whether that is known.
func (r Rules) IsHigherBetter(unit string, declared benchfmt.UnitMetadataMap) (isHigher, isKnown bool) {
	better := r.better(unit, declared)
	return better == higher, better != unknown
}

// The words that make a unit's direction sure. A wrong guess would turn a regression into an
// improvement, so any other word gives none. A plural in s counts as its singular.
var (
	times = strings.Fields(`ns us µs μs ms s nsec usec msec sec nanosecond millisecond second
		minute hr hour day cycle`)
	memories = strings.Fields("b kb mb gb kib mib gib byte bit mbit gbit")

	// More of these in a second is better.
	work = strings.Fields(`op operation req request query queries call rpc tx txn transaction commit job task
		row record item elem element entry entries key value object doc document line token word char rune
		msg message event packet pkt frame sample point pixel node edge block chunk batch batches file span log
		read write get set put insert update delete lookup scan hash hashes sig signature conn connection
		iter iteration step eval flop mflop gflop mop kop throughput total`)

	// These are rates of work by themselves.
	rates = strings.Fields("qps rps tps iops fps bps kbps mbps gbps flops mflops gflops tflops")

	// Less of these in an op is better.
	costs = strings.Fields(`alloc allocation malloc gc instruction instr insn syscall miss misses fault
		mispredict cmp compare comparison swap probe collision error retry retries roundtrip`)

	// With one of these, more time or memory may be a gain.
	gains = strings.Fields(`saved saving free freed idle spare left remaining available headroom reclaimed
		reused cached hit processed handled skipped avoided uptime`)
)

// statistic matches a word that may stand for a divisor, as in ms/p95.
var statistic = regexp.MustCompile(`^(avg|mean|median|max|p[\d.]+)$`)

// guessBetter takes a rate of work to be a good, and time, memory and the like to be costs.
func guessBetter(unit string) direction {
	above, below, _ := strings.Cut(strings.ToLower(unit), "/")
	what, per := wordsOf(above), wordsOf(below)
	switch {
	case below == "min": // a minute or a minimum: either way more work is better, but more bytes may not be
		return when(what.areAll(work, rates), higher)
	case per.haveAny(times):
		return when(what.areAll(work, memories), higher)
	case what.haveAny(rates):
		return when(what.areAll(rates, work), higher)
	case what.haveAny(gains) || slices.Contains(what, "per"):
		return unknown
	case what.haveAny(times): // but req_sec may be a rate
		return when(below != "" || !what.haveAny(work, memories), lower)
	}
	isPerWork := below == "" || per.areAll(work, memories) || statistic.MatchString(below)
	return when(what.haveAny(memories, costs) && isPerWork, lower)
}

// words is the part of a unit on one side of its first slash.
type words []string

func wordsOf(text string) words {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '-' || r == '_' || r == '/' })
}

func (w words) haveAny(lists ...[]string) bool {
	return slices.ContainsFunc(w, func(word string) bool { return isIn(word, lists...) })
}

func (w words) areAll(lists ...[]string) bool {
	return len(w) > 0 && !slices.ContainsFunc(w, func(word string) bool { return !isIn(word, lists...) })
}

func isIn(word string, lists ...[]string) bool {
	singular := strings.TrimSuffix(word, "s")
	return slices.ContainsFunc(lists, func(list []string) bool {
		return slices.Contains(list, word) || slices.Contains(list, singular)
	})
}

func when(sure bool, d direction) direction {
	if !sure {
		return unknown
	}
	return d
}
