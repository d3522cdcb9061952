package search

import (
	"maps"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
)

// A Need is what another visit to an experiment would be for.
type Need int

// The needs, from the least pressing.
const (
	Nothing Need = iota
	Sharpen      // it is settled, but more time could find a slightly better value
	Repeat       // it is settled, but has been timed at too few moments
	Settle       // it has no answer yet
)

// The moments at which a knob is raced, if there is time. Three outvote one that was odd. What
// threads gain depends on the other cores too, and changes more.
const (
	moments            = 3
	momentsWithThreads = 6
)

// Assess returns what an experiment needs.
func Assess(e *samples.Experiment) Need {
	status := summaryOf(e).Status
	if status == result.OutOfTime {
		return Settle
	}
	if e.Kind == samples.Crossover && wantsMoment(e) {
		return Repeat
	}
	if e.Kind != samples.Cutoff || status == result.NoEffect || len(e.Named(stageJoint)) > 0 {
		return Nothing
	}
	if !lacksCores(e) && cutShort(e, skippedIn(e)) {
		return max(needOfRace(e), Sharpen)
	}
	return needOfRace(e)
}

// needOfRace returns what more rounds of a knob's last race would be for.
func needOfRace(e *samples.Experiment) Need {
	c := choose(e)
	if len(c.Rounds) == 0 { // all its values are alike
		return Nothing
	}
	wanted := moments
	if e.Knob.Threads {
		wanted = momentsWithThreads
	}
	_, stages := races(e)
	repeats := slices.DeleteFunc(stages, func(s *samples.Stage) bool { return s.Name != stageRepeat })
	if 1+len(repeats) < wanted {
		return Repeat
	}
	if !lacksCores(e) && (len(c.next(tolerance)) > 0 || c.worthConfirming() || !c.settled() && !c.wanders()) {
		return Sharpen
	}
	return Nothing
}

// completeness ranks experiments by how much they established.
type completeness int

const (
	untimed      completeness = iota
	inconclusive              // it was interrupted, or its knob keeps the default for want of evidence
	usable                    // it has figures, or a confirmed value, but is not settled
	complete
)

func completenessOf(e *samples.Experiment, status result.Status) completeness {
	switch {
	case status != result.OutOfTime && status != result.Crowded:
		return complete
	case !e.Timed():
		return untimed
	case e.End == nil, e.Kind == samples.Cutoff && !Cutoff(e).Conclusive():
		return inconclusive
	}
	return usable
}

// completenessAtEnd is completenessOf once a run is over, when a value that is withheld has established nothing.
func completenessAtEnd(e *samples.Experiment, status result.Status) completeness {
	if e.Kind == samples.Cutoff && isWithheld(e, Cutoff(e)) {
		return inconclusive
	}
	return completenessOf(e, status)
}

// Current returns the record that stands for each experiment, in the order of their first
// appearance.
func Current(all []*samples.Experiment) []*samples.Experiment {
	var current []*samples.Experiment
	for _, e := range all {
		i := slices.IndexFunc(current, func(held *samples.Experiment) bool { return e.Repeats(held) })
		if i < 0 {
			current = append(current, e)
		} else if supersedes(e, current[i]) {
			current[i] = e
		}
	}
	return current
}

// Leading is [Current] for the records of one knob during a run, whose joint audits are still to come.
func Leading(records []*samples.Experiment, run *samples.Run) *samples.Experiment {
	copies := make([]*samples.Experiment, len(records))
	for i, e := range records {
		copies[i] = new(*e)
		copies[i].Joint = e.Joint && !e.Run.Started.Equal(run.Started)
	}
	return records[slices.Index(copies, Current(copies)[0])]
}

// supersedes reports whether a later record takes the place of one that is held. It does, unless
// it was cut short and the held one got further.
func supersedes(later, held *samples.Experiment) bool {
	sameRun := later.Run.Started.Equal(held.Run.Started)
	if sameRun && later.Timed() && maps.Equal(later.Given, held.Given) && later.Crowded == held.Crowded {
		return true // it is the same record, with more rounds
	}
	now, before := summaryOf(later), summaryOf(held)
	if sameRun { // the held one is out of date, which is why it was made again
		return completenessOf(later, now.Status) >= min(completenessOf(held, before.Status), usable)
	}
	reached, toReach := completenessAtEnd(later, now.Status), completenessAtEnd(held, before.Status)
	if reached == complete && toReach == complete && len(now.Skipped) > 0 && len(before.Sizes) > 0 {
		return now.Skipped[0] > lastOf(before.Sizes)
	}
	return reached >= toReach
}
