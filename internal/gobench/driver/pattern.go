package driver

import (
	"cmp"
	"math/bits"
	"regexp"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/pattern"
)

// exactly returns the pattern for the benchmark of that name.
func exactly(name string) string {
	levels := strings.Split(name, "/")
	for i, level := range levels {
		levels[i] = "^" + regexp.QuoteMeta(level) + "$"
	}
	return strings.Join(levels, "/")
}

// Pattern returns the one for all of some top-level benchmarks.
func Pattern(tops []string) string {
	var names []string
	for _, top := range tops {
		names = append(names, strings.TrimPrefix(top, "Benchmark"))
	}
	return "^Benchmark(" + strings.Join(names, "|") + ")$"
}

// Skipping returns a form of a binary that leaves out some benchmarks.
func Skipping(b *build.Binary, names []string) *build.Binary {
	if len(names) == 0 {
		return b
	}
	var patterns []string
	for _, name := range names {
		patterns = append(patterns, exactly(name))
	}
	return b.AlsoSkipping(patterns...)
}

// Selected returns the top-level benchmarks of which a pattern could select any part.
func Selected(tops []string, bench string) []string {
	return slices.DeleteFunc(slices.Clone(tops), func(top string) bool { return len(narrow(bench, top)) == 0 })
}

// Unskipped returns the top-level benchmarks of which the pattern SkipEverywhere leaves any part.
func (o Options) Unskipped(tops []string) []string {
	skip, err := pattern.ParseBench(o.SkipEverywhere)
	if o.SkipEverywhere == "" || err != nil { // which NewWorkspace reports
		return tops
	}
	return slices.DeleteFunc(slices.Clone(tops), skip.Matches)
}

// selectsWhole reports whether a pattern selects all of a top-level benchmark.
func selectsWhole(bench, top string) bool {
	return slices.Contains(narrow(bench, top), exactly(top))
}

// within returns the pattern for what another selects of some top-level benchmarks.
func within(bench string, tops ...string) string {
	// Package testing compiles each alternative again for each name, so those of the top level are grouped.
	var alternatives []string
	for _, alternative := range pattern.Alternatives(bench) {
		levels := pattern.Levels(alternative)
		first, err := regexp.Compile(levels[0])
		var names []string
		for _, top := range tops {
			if err == nil && first.MatchString(top) {
				names = append(names, regexp.QuoteMeta(top))
			}
		}
		if len(names) > 0 {
			levels[0] = "^(" + strings.Join(names, "|") + ")$"
			alternatives = append(alternatives, strings.Join(levels, "/"))
		}
	}
	return strings.Join(alternatives, "|")
}

// Top returns the top-level benchmark of a name.
func Top(name string) string {
	top, _, _ := strings.Cut(name, "/")
	return top
}

// narrow returns the alternatives that match a top-level benchmark, changed to match
// no other.
func narrow(bench, top string) (alternatives []string) {
	for _, alternative := range pattern.Alternatives(bench) {
		levels := pattern.Levels(alternative)
		if ok, _ := regexp.MatchString(levels[0], top); ok {
			levels[0] = exactly(top)
			alternatives = append(alternatives, strings.Join(levels, "/"))
		}
	}
	return alternatives
}

// Spread returns the numbers below n in an order of which every beginning is spread evenly over them all. Benchmarks
// mostly grow in size through a file, so the first few in their own order would say nothing of the rest.
func Spread(n int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	fromEnd := func(i int) uint { return bits.Reverse(uint(n - 1 - i)) }
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(fromEnd(a), fromEnd(b)) })
	return order
}
