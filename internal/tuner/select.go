package tuner

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/input/suggest"
)

// KeepOnly drops the results that match none of some patterns, in which * stands for any text. A result matches by its
// own name, or by that of a threshold that it belongs to. A pattern that matches nothing is an error.
func KeepOnly(runs []*result.Run, patterns []string) error {
	var known []string
	for _, run := range runs {
		for _, s := range run.Summaries() {
			known = append(known, namesOf(s)...)
		}
	}
	known = slices.Compact(slices.Sorted(slices.Values(known)))
	patterns = slices.DeleteFunc(slices.Clone(patterns), func(p string) bool { return strings.TrimSpace(p) == "" })
	if len(patterns) == 0 {
		return errors.New("--only names no row")
	}
	var chosen []string
	for _, pattern := range patterns {
		pattern = strings.TrimSpace(pattern)
		matches := slices.DeleteFunc(slices.Clone(known), func(name string) bool {
			ok, _ := path.Match(pattern, name) // a bad pattern can still be a name
			return !ok && name != pattern
		})
		if len(matches) == 0 {
			return suggest.Unknown("row", pattern, known)
		}
		chosen = append(chosen, matches...)
	}
	drops := func(s result.Summary) bool {
		return !slices.ContainsFunc(namesOf(s), func(name string) bool { return slices.Contains(chosen, name) })
	}
	for _, run := range runs {
		run.Cutoffs = slices.DeleteFunc(run.Cutoffs, func(c result.Cutoff) bool { return drops(c.Summary) })
		run.Crossovers = slices.DeleteFunc(run.Crossovers, func(c result.Crossover) bool { return drops(c.Summary) })
		run.Comparisons = slices.DeleteFunc(run.Comparisons, func(c result.Comparison) bool {
			return drops(c.Summary)
		})
		run.Growths = slices.DeleteFunc(run.Growths, func(g result.Growth) bool { return drops(g.Summary) })
		run.Sweeps = slices.DeleteFunc(run.Sweeps, func(s result.Sweep) bool { return drops(s.Summary) })
	}
	return nil
}

// namesOf returns the names that select a result: its own, those of its workloads, and those of the thresholds of the
// suite that it is a crossover or the kernel of.
func namesOf(s result.Summary) []string {
	names := append([]string{s.Name}, s.Inputs...)
	for _, k := range suite.Knobs() {
		if k.Kernel() == s.Name || strings.HasPrefix(s.Name, k.Name+"/") {
			names = append(names, k.Name)
		}
	}
	return names
}
