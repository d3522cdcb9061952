package verdict

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/perf/benchunit"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/pattern"
	"github.com/crossover/crossover/internal/input/suggest"
)

// The tolerances of a row that no rule matches.
const (
	DefaultTolerance       = 0.02
	DefaultThreadTolerance = 0.15
)

// Rules say how to judge.
type Rules struct {
	Tolerance     float64  // as a fraction, where no rule gives one
	List          []Rule   // of two that match, the later counts
	Higher, Lower []string // units of which more, or less, is better
	Only          Aspect   // of a time that has two parts
}

// A Rule gives some rows a tolerance, or skips or accepts them, or says which of them can fail the gate.
type Rule struct {
	Bench   pattern.Bench   `json:"bench,omitzero"`
	Package pattern.Package `json:"package,omitzero"`
	Unit    string          `json:"unit,omitzero"` // as TidyUnit gives it

	Tolerance       *float64 `json:"tolerance,omitzero"`
	ThreadTolerance *float64 `json:"thread_tolerance,omitzero"`
	Skip            *bool    `json:"skip,omitzero"`
	Units           []string `json:"units,omitzero"`       // that can fail the gate
	AcceptedBy      string   `json:"accepted_by,omitzero"` // who lets these rows pass, whatever they show

	IsFlag bool `json:"flag,omitzero"` // and not from a file

	// Origin names it in a warning that it matches nothing. One without is never named.
	Origin string `json:"-"`
}

// TidyUnit returns a unit as rows have it: sec/op for ns/op.
func TidyUnit(unit string) string {
	_, tidy := benchunit.Tidy(1, strings.TrimSpace(unit))
	return tidy
}

// matches takes a key without a unit for the whole benchmark.
func (r Rule) matches(key format.Key) bool {
	isNamed := r.Bench.Matches(key.Name) || r.Bench.Matches(format.WithoutProcs(key.Name))
	return isNamed && r.Package.Matches(key.Package) && r.covers(key.Unit)
}

// covers takes the rate of b.SetBytes for the time, which it only restates.
func (r Rule) covers(unit string) bool {
	return r.Unit == "" || r.Unit == unit || r.Unit == format.TimeUnit && unit == format.RateUnit
}

// After returns the rules after some earlier ones. Flags win over files all the same.
func (r Rules) After(earlier []Rule) Rules {
	var files, flags []Rule
	for _, rule := range slices.Concat(earlier, r.List) {
		if rule.IsFlag {
			flags = append(flags, rule)
		} else {
			files = append(files, rule)
		}
	}
	r.List = slices.Concat(files, flags)
	return r
}

// ToleranceOf returns that of a row.
func (r Rules) ToleranceOf(key format.Key) float64 {
	for _, rule := range slices.Backward(r.List) {
		if rule.Tolerance != nil && rule.matches(key) {
			return *rule.Tolerance
		}
	}
	return r.Tolerance
}

// ThreadToleranceOf returns that of a row's elapsed time, if it uses threads or waits. Unless a rule gives one, it is
// never less than the row's own.
func (r Rules) ThreadToleranceOf(key format.Key) float64 {
	if r.Only == OnlyElapsed {
		return r.ToleranceOf(key)
	}
	for _, rule := range slices.Backward(r.List) {
		if rule.ThreadTolerance != nil && rule.matches(key) {
			return *rule.ThreadTolerance
		}
	}
	return max(DefaultThreadTolerance, r.ToleranceOf(key))
}

// Skips reports whether to leave out a row, or for a key without a unit, the whole benchmark.
func (r Rules) Skips(key format.Key) bool {
	for _, rule := range slices.Backward(r.List) {
		if rule.Skip == nil {
			continue
		}
		if key.Unit == "" && !*rule.Skip { // to keep one unit is to run the benchmark
			rule.Unit = ""
		}
		if rule.matches(key) {
			return *rule.Skip
		}
	}
	return false
}

// SkipsAll reports whether to leave out a top-level benchmark and all below it.
func (r Rules) SkipsAll(pkg, top string) bool {
	for _, rule := range slices.Backward(r.List) {
		switch {
		case rule.Skip == nil || !rule.Package.Matches(pkg):
		case !*rule.Skip && rule.Bench.MayMatchBelow(top):
			return false
		case *rule.Skip && rule.Unit == "" && rule.Bench.Matches(top):
			return true
		}
	}
	return false
}

// SkipPattern returns the pattern for -test.skip of the benchmarks in a package that need not even start. It
// cannot make an exception, so it has no rule that a later one may take back.
func (r Rules) SkipPattern(pkg string) string {
	var alternatives []string
	for _, rule := range r.List {
		switch {
		case rule.Skip == nil || !rule.Package.Matches(pkg):
		case !*rule.Skip:
			alternatives = nil
		case rule.Unit == "":
			alternatives = append(alternatives, cmp.Or(rule.Bench.String(), "."))
		}
	}
	return strings.Join(alternatives, "|")
}

// unitsFor returns those that can fail the gate in a package, or nil for all.
func (r Rules) unitsFor(pkg string) []string {
	for _, rule := range slices.Backward(r.List) {
		if rule.Units != nil && rule.Package.Matches(pkg) {
			return rule.Units
		}
	}
	return nil
}

// CanFail reports whether a regression in a row fails the gate.
func (r Rules) CanFail(key format.Key) bool {
	units := r.unitsFor(key.Package)
	return units == nil || slices.Contains(units, key.Unit)
}

// accept lets a row pass if a rule says so, and it would else stand in the way.
func (r Rules) accept(row *Row) {
	for _, rule := range slices.Backward(r.List) {
		if rule.AcceptedBy != "" && rule.matches(row.Key) && (row.Fails() || row.IsOpen()) {
			row.Accepted = rule.AcceptedBy
			row.AddNote("accepted by " + rule.AcceptedBy)
		}
	}
}

// CheckUnits returns an error if no row can fail the gate, and most likely by a slip: none of the units that could is
// one of package testing's.
func (r Rules) CheckUnits(rows []Row) error {
	var wanted, reported []string
	for _, row := range rows {
		if row.Old.Samples > 0 && r.CanFail(row.Key) {
			return nil
		}
		if row.Old.Samples > 0 && !slices.Contains(reported, row.Unit) {
			wanted, reported = r.unitsFor(row.Package), append(reported, row.Unit)
		}
	}
	isUsual := func(unit string) bool {
		return slices.Contains([]string{format.TimeUnit, format.RateUnit, format.BytesUnit, format.AllocsUnit}, unit)
	}
	if wanted == nil || slices.ContainsFunc(wanted, isUsual) {
		return nil
	}
	return fmt.Errorf("no row can fail the gate: %w", suggest.Unknown("unit", wanted[0], reported))
}

// Unmatched returns a warning for each rule that matches none of some keys, and for each unit that can fail the gate
// but that none has.
// A key without a unit is a benchmark that was not measured, and so may have any benchmark below it.
func (r Rules) Unmatched(keys []format.Key) (warnings []string) {
	var units []string
	for _, key := range keys {
		if key.Unit != "" && !slices.Contains(units, key.Unit) {
			units = append(units, key.Unit)
		}
	}
	isKnown := func(unit string) bool { return unit == "" || len(units) == 0 || slices.Contains(units, unit) }
	for _, rule := range r.List {
		mayMatch := func(key format.Key) bool {
			isAbove := key.Unit == "" && rule.Package.Matches(key.Package) && rule.Bench.MayMatchBelow(key.Name)
			return rule.matches(key) || isAbove && isKnown(rule.Unit)
		}
		if rule.Origin != "" && !slices.ContainsFunc(keys, mayMatch) {
			warnings = append(warnings, rule.Origin+" matches nothing in this run")
		}
	}
	unknown := map[string]bool{}
	for _, key := range keys {
		for _, unit := range r.unitsFor(key.Package) {
			if !isKnown(unit) && !unknown[unit] {
				unknown[unit] = true
				mistake := suggest.Unknown("unit", unit, units)
				warnings = append(warnings, fmt.Sprint("the units that can fail the gate have an ", mistake))
			}
		}
	}
	return warnings
}
