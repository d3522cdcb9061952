package search

import (
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
)

// Results computes the results of experiments on one machine, of which each stands; see [Current].
func Results(experiments []*samples.Experiment) *result.Run {
	run := &result.Run{
		Cutoffs:     []result.Cutoff{},
		Crossovers:  []result.Crossover{},
		Comparisons: []result.Comparison{},
		Growths:     []result.Growth{},
	}
	records := map[samples.Kind][]*samples.Experiment{} // in the order of their results
	for _, e := range experiments {
		if !e.Run.Started.Before(run.Started) {
			describe(run, e.Run)
		}
		records[e.Kind] = append(records[e.Kind], e)
		switch e.Kind {
		case samples.Cutoff:
			run.Cutoffs = append(run.Cutoffs, published(e))
		case samples.Crossover:
			run.Crossovers = append(run.Crossovers, Crossover(e))
		case samples.Comparison:
			run.Comparisons = append(run.Comparisons, Comparison(e))
		case samples.Growth:
			run.Growths = append(run.Growths, Growth(e))
		case samples.Sweep:
			run.Sweeps = append(run.Sweeps, Sweep(e))
		}
	}
	knobs := records[samples.Cutoff]
	for i, e := range records[samples.Comparison] {
		c := &run.Comparisons[i]
		outdated := outdatedNote(e, run.Cutoffs, knobs)
		c.Note = joinNotes(c.Note, outdated)
		if outdated != "" {
			c.Slower = nil // under values that are not in use
		}
		shareSlowdowns(*c, e, run.Cutoffs)
	}
	asTimed := slices.Clone(run.Cutoffs)
	for i, e := range knobs {
		if note := outdatedNote(e, asTimed, knobs); note != "" && run.Cutoffs[i].HasBand() {
			run.Cutoffs[i].Status = result.OutOfTime
			run.Cutoffs[i].Note = note
		}
	}
	for i, e := range records[samples.Crossover] {
		c := &run.Crossovers[i]
		c.Note = joinNotes(c.Note, outdatedNote(e, asTimed, knobs))
		if k := slices.IndexFunc(knobs, func(e *samples.Experiment) bool { return e.Name == c.Name }); k >= 0 {
			c.Note = joinNotes(c.Note, differenceNote(*c, run.Cutoffs[k], knobs[k]))
		}
	}
	return run
}

// shareSlowdowns adds the sizes that a joint audit found slower to each knob that had moved in it.
func shareSlowdowns(audit result.Comparison, e *samples.Experiment, knobs []result.Cutoff) {
	for i, knob := range knobs {
		if given, depends := e.Given[knob.Name]; depends && given == knob.Tuned && given != knob.Default {
			knobs[i].Slower = append(knobs[i].Slower, audit.Slower...)
		}
	}
}

func describe(run *result.Run, from *samples.Run) {
	run.CPU = from.Machine.CPU
	run.Path = from.Machine.Path
	run.Caches = [3]int{from.Machine.L1, from.Machine.L2, from.Machine.L3}
	run.Go = from.Machine.Go
	run.Started = from.Started
	run.Seed = from.Seed
}

// Moved reports whether a knob has moved so far from a value that what was timed under that
// value is out of date. A step within the band changes too little to matter.
func Moved(knob result.Cutoff, from result.Value) bool {
	return knob.Conclusive() && from != knob.Tuned && (from < knob.Band[0] || from > knob.Band[1])
}

// outdatedNote speaks up if an experiment was timed under a value that its own run then moved
// from, with no time left to time it again. For a comparison any step counts. Each knob
// has its record at the same index.
func outdatedNote(e *samples.Experiment, knobs []result.Cutoff, records []*samples.Experiment) string {
	for i, knob := range knobs {
		given, depends := e.Given[knob.Name]
		if !depends || !e.Timed() || !knob.Started.Equal(e.Run.Started) {
			continue
		}
		// A knob that has concluded nothing leaves in use what the run was given, but not what it has withdrawn.
		isReplaced := given != knob.Tuned && (knob.Conclusive() || wasChallenger(records[i], given))
		if Moved(knob, given) || e.Kind == samples.Comparison && isReplaced {
			return "it was timed before " + knob.Name + " moved"
		}
	}
	return ""
}

// wasChallenger reports whether a value has met the default, as each must before a run uses it.
func wasChallenger(knob *samples.Experiment, value result.Value) bool {
	return slices.ContainsFunc(knob.Named(stageConfirm), func(s *samples.Stage) bool {
		return slices.Contains(s.Values, value)
	})
}

// summarize returns the common part of a result that has settled nothing.
func summarize(e *samples.Experiment) result.Summary {
	s := result.Summary{
		Name:    e.Name,
		Started: e.Run.Started,
		Unit:    e.Unit,
		Status:  result.OutOfTime,
		Inputs:  slices.Clone(e.Workloads),
		Sizes:   []int{},
		Skipped: skippedIn(e),
		Leaves:  e.CacheLimits,
	}
	for _, stage := range e.Stages {
		if isAside(stage) {
			continue
		}
		for _, r := range stage.Rounds {
			c := stage.Cases[r.Case]
			s.Sizes = insert(s.Sizes, c.Size)
			if c.Input != "" {
				s.Inputs = insert(s.Inputs, c.Input)
			}
		}
	}
	return s
}

// sizesOf returns the sizes of a stage that have rounds.
func sizesOf(stage *samples.Stage) []int {
	sizes := []int{}
	for _, r := range stage.Rounds {
		sizes = insert(sizes, stage.Cases[r.Case].Size)
	}
	return sizes
}

// summaryOf returns the common part of an experiment's result, whatever joint audits make of it.
func summaryOf(e *samples.Experiment) result.Summary {
	if e.Kind == samples.Cutoff {
		return Cutoff(e).Summary
	}
	return Results([]*samples.Experiment{e}).Summaries()[0]
}
