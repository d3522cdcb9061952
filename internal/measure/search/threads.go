package search

// This file has the limits of a switch to threads. What other cores give a call changes from minute to minute, which no
// run lasts long enough to see. So such a switch moves, either way, only on evidence that such a change cannot explain.

import (
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
)

// surestLead is about as much as that change. It is a logarithm, and stands for 35%.
const surestLead = 0.3

// leastOf returns the least value of a knob that may be tried. A switch to threads is lowered only to a size from which
// they have the surest lead.
func leastOf(e *samples.Experiment) result.Value {
	if !e.Knob.Threads || !e.Audit {
		return e.Knob.Min
	}
	b := bracketOf(e)
	if len(b.sizes) == 0 {
		return e.Knob.Min
	}
	step, _ := b.winsFrom(upper, surestLead)
	return max(min(result.Value(b.sizes[step]), e.Knob.Default, e.Knob.Max), e.Knob.Min)
}

// farthestOf returns the greatest size that a knob's climb may reach. Other work on the cores hides what threads gain,
// so beside it a switch to them would be raised for no good reason.
func farthestOf(e *samples.Experiment) result.Value {
	if e.Crowded {
		return max(min(e.Knob.Max, e.Knob.Default), e.Knob.Min)
	}
	return e.Knob.Max
}

// mostOf returns the greatest value of a knob that may be tried.
func mostOf(e *samples.Experiment) result.Value {
	if limit, applies := limitWithoutLead(e); applies {
		return max(min(limit, farthestOf(e)), e.Knob.Min)
	}
	return farthestOf(e)
}

// limitWithoutLead returns how far a switch to threads may rise if they have not shown the surest lead, and
// whether the bracket would take it further.
//
// A core can seem free and give little, as when the host has put both threads on one physical core. Threads then lose a
// little on sizes where they usually gain much. So without such a lead, only sizes on which they lose by as much count.
func limitWithoutLead(e *samples.Experiment) (limit result.Value, applies bool) {
	if !e.Knob.Threads || !e.Audit {
		return 0, false
	}
	b := bracketOf(e)
	if len(b.sizes) == 0 || b.showsCores() {
		return 0, false
	}
	limit = e.Knob.Default
	for step, size := range b.sizes {
		if b.leads[step] <= -surestLead {
			limit = max(limit, result.Value(nextSize(size)))
		}
	}
	return limit, result.Value(b.middle()) > limit
}

// showsCores reports whether threads had the surest lead on two sizes, since noise can give it to one.
func (b bracket) showsCores() bool {
	count := 0
	for _, lead := range b.leads {
		if lead >= surestLead {
			count++
		}
	}
	return count >= 2
}

// isOver reports whether the climb of a knob may end. One that is held back goes on for a while to look for that lead.
func isOver(e *samples.Experiment, b bracket) bool {
	const furtherReach = 16
	return b.switchFound() && (!isHeldBack(e) || lastOf(b.sizes)/furtherReach >= b.middle())
}

// isHeldBack reports whether a switch to threads would rise further if they had shown the surest lead.
func isHeldBack(e *samples.Experiment) bool {
	_, applies := limitWithoutLead(e)
	return applies
}

// lacksCores reports whether a switch to threads may not rise to where it seems to lie, for either reason.
func lacksCores(e *samples.Experiment) bool { return e.Crowded || isHeldBack(e) }
