// Package summary reduces a run to what a person wants to know first.
//
// [Of] returns a run's [Summary]: the machine, three crossovers in a sentence each, what tuning
// changed and gained, and what it left open. [Summary.Print] fits that on one screen, and the
// report's page starts with the same words.
//
// [Kernels] groups the rows of package report by the function that they are about, and
// [Kernel.Chart] lays out which algorithm runs at which size, with a lane for each machine.
package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/report"
)

// A Summary is the answer of one run. Its text is not yet escaped for any format. What the run has only kept from
// earlier runs into its folder is counted, and never shown as new.
type Summary struct {
	Machine   string
	Caches    string // such as "L1 48 KiB, L2 1 MiB"; empty if unknown
	Headlines []string
	Verdict   string   // on the thresholds as a whole; empty if none was tuned
	Changes   []Change // the most important first
	Warnings  []string // a sentence for each value that was withdrawn, and for what became much slower
	Open      []string // a sentence for each reason why something is not settled
}

// Of sums a run up.
func Of(run *result.Run) Summary {
	own := withoutKept(run)
	return Summary{
		Machine:   report.Label(run),
		Caches:    caches(run),
		Headlines: headlines(run),
		Verdict:   strings.TrimSpace(verdict(own.Cutoffs) + kept(len(run.Cutoffs)-len(own.Cutoffs))),
		Changes:   changes(own),
		Warnings:  report.Warnings(own),
		Open:      open(own),
	}
}

func isKept(run *result.Run, s result.Summary) bool { return s.Started.Before(run.Started) }

// withoutKept returns what a run has measured itself.
func withoutKept(run *result.Run) *result.Run {
	own := &result.Run{}
	for _, c := range run.Cutoffs {
		if !isKept(run, c.Summary) {
			own.Cutoffs = append(own.Cutoffs, c)
		}
	}
	for _, c := range run.Crossovers {
		if !isKept(run, c.Summary) {
			own.Crossovers = append(own.Crossovers, c)
		}
	}
	for _, c := range run.Comparisons {
		if !isKept(run, c.Summary) {
			own.Comparisons = append(own.Comparisons, c)
		}
	}
	return own
}

func kept(thresholds int) string {
	if thresholds == 0 {
		return ""
	}
	return " Kept from earlier runs: " + counted(thresholds, "threshold") + "."
}

func caches(run *result.Run) string {
	var known []string
	for i, size := range run.Caches {
		if size > 0 {
			known = append(known, fmt.Sprintf("L%d %s", i+1, report.Bytes(float64(size))))
		}
	}
	return strings.Join(known, ", ")
}

func verdict(cutoffs []result.Cutoff) string {
	var changed, unsettled int
	for _, c := range cutoffs {
		if c.Tuned != c.Default {
			changed++
		}
		if slices.Contains(openStatuses, c.Status) {
			unsettled++
		}
	}
	all := counted(len(cutoffs), "threshold")
	switch {
	case len(cutoffs) == 0:
		return ""
	case changed > 0:
		return fmt.Sprintf("Tuning changed %d of %s.", changed, all)
	case unsettled == len(cutoffs):
		return "No threshold was settled, so nothing was changed."
	case unsettled > 0:
		return fmt.Sprintf("The defaults were already right for the %s that settled.",
			counted(len(cutoffs)-unsettled, "threshold"))
	}
	return fmt.Sprintf("The defaults were already right: %s tuned, and none changed.", all)
}

// openStatuses are those of a threshold whose best value is not known.
var openStatuses = []result.Status{
	result.OutOfTime, result.Crowded, result.Unsteady, result.AtEdge, result.NoEffect, result.Withdrawn,
}

func open(run *result.Run) []string {
	var sentences []string
	for _, status := range openStatuses {
		var names []string
		for _, c := range run.Cutoffs {
			if c.Status == status {
				names = append(names, c.Name)
			}
		}
		if status == result.OutOfTime {
			sentences = append(sentences, outOfTime(names, run.Crossovers)...)
		} else if len(names) > 0 && status != result.Withdrawn { // those have their warnings
			sentences = append(sentences, fmt.Sprintf("%s: %s.", capitalized(string(status)), someOf(names)))
		}
	}
	return sentences
}

// outOfTime returns a sentence, or none, on some thresholds and on the crossovers that need more time.
func outOfTime(thresholds []string, crossovers []result.Crossover) []string {
	var parts []string
	if len(thresholds) > 0 {
		parts = append(parts, someOf(thresholds))
	}
	late := 0
	for _, c := range crossovers {
		if c.Status == result.OutOfTime {
			late++
		}
	}
	if late > 0 {
		parts = append(parts, counted(late, "crossover"))
	}
	if len(parts) == 0 {
		return nil
	}
	return []string{"Out of time: " + strings.Join(parts, "; ") + ". A larger budget helps."}
}

// someOf lists the first few names, and counts the rest.
func someOf(names []string) string {
	const listed = 3
	if len(names) <= listed+1 {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:listed], ", "), len(names)-listed)
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// capitalized returns s with a capital, if it starts with an English letter.
func capitalized(s string) string {
	if s == "" || s[0] < 'a' || s[0] > 'z' {
		return s
	}
	return strings.ToUpper(s[:1]) + s[1:]
}
