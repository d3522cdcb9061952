package schedule

import (
	"context"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// This file acts on joint audits, which package search describes.

func (t *Task) isAudit() bool { return t.Record.Kind == samples.Comparison && t.Record.Audit }

func (t *Task) audits(knob *item) bool {
	return t.isAudit() && slices.Contains(t.After, knob.Record.Name)
}

func (it *item) hasMoved() bool { return it.cutoff != nil && it.cutoff.Tuned != it.cutoff.Default }

// movedIn returns the knobs that an audit depends on, and that this run has moved.
func (l *List) movedIn(audit *item) []*item {
	return slices.DeleteFunc(slices.Clone(l.items), func(it *item) bool { return !it.hasMoved() || !audit.audits(it) })
}

// withdrawCulprit withdraws the value that is most to blame, if an item is an audit that has been lost. That makes the
// audit due again, for the values that remain.
func (l *List) withdrawCulprit(ctx context.Context, audit *item) error {
	if !audit.isAudit() || search.JointVerdict(audit.search.Experiment) != search.Lost || !l.isUpToDate(audit) {
		return nil
	}
	culprit, err := l.culprit(ctx, audit)
	if err != nil {
		return err
	}
	if culprit == nil { // the loss may have been a moment's, which another audit would show
		const mostRetries = 2
		audit.retries++
		audit.stale = audit.retries <= mostRetries && len(l.movedIn(audit)) > 0
		return nil
	}
	search.Withdraw(culprit.stands, audit.search.Experiment)
	l.assess(culprit)
	return l.Save(culprit.stands)
}

// culprit times the cases that an audit lost most on, with each moved knob in turn back at its default. It returns the
// knob whose return gains most, or nil if none gains: the loss may come from a value that this run was given.
func (l *List) culprit(ctx context.Context, audit *item) (*item, error) {
	suspects := l.movedIn(audit)
	if len(suspects) == 0 {
		return nil, nil
	}
	isFromElsewhere := func(name string) bool {
		knob := l.knobs[name]
		return knob == nil || knob.cutoff == nil && audit.search.Given[name] != knob.Record.Knob.Default
	}
	if len(suspects) == 1 && !slices.ContainsFunc(slices.Collect(maps.Keys(audit.search.Given)), isFromElsewhere) {
		return suspects[0], nil
	}
	// The audits that follow need time too.
	share := min(l.end.Left()/time.Duration(3*(len(suspects)+1)), max(usualAudit, audit.spentOnRecord)/2)
	asTuned, err := l.speedupOnWorst(ctx, audit, nil, share)
	if err != nil {
		return nil, err
	}
	var culprit *item
	most := asTuned.High
	for _, suspect := range suspects {
		without, err := l.speedupOnWorst(ctx, audit, suspect, share)
		if err != nil {
			return nil, err
		}
		if without.Estimate > most && !math.IsInf(without.High, 1) {
			culprit, most = suspect, without.Estimate
		}
	}
	return culprit, nil
}

// speedupOnWorst repeats a lost audit on its worst cases, with a knob at its default unless that is nil.
func (l *List) speedupOnWorst(ctx context.Context, audit, reset *item, share time.Duration) (result.Ratio, error) {
	record := audit.Record
	record.Run = l.Info
	record.Audit = false
	record.Given = maps.Clone(audit.search.Given)
	if reset != nil {
		record.Given[reset.Record.Name] = reset.cutoff.Default
	}
	// It is known to this share of the loss, which is enough to tell whether the loss is still there.
	const shareOfLoss = 0.5
	record.Precision = -shareOfLoss * math.Log(search.Comparison(audit.search.Experiment).Speedup.Estimate)
	plan := audit.search.Plan
	plan.Cases = search.WorstCases(audit.search.Experiment)
	plan.Unbounded = false
	trial := &item{Task: audit.Task, search: search.New(&record, plan)}
	env := l.env(turn{trial, share, share})
	env.Tick = func() {} // its rounds are not kept
	err := trial.search.Visit(ctx, env)
	return search.Comparison(&record).Speedup, err
}

// isUpToDate reports whether an audit was made under the values that the knobs have now.
func (l *List) isUpToDate(audit *item) bool {
	for name, given := range audit.search.Given {
		if now, _ := l.value(name); given != now {
			return false
		}
	}
	return true
}

// clear marks the knobs whose values have passed all their joint audits. An audit speaks only of all its values
// together, so where one of those is withheld it clears none of the others.
func (l *List) clear() error {
	withheld := map[*item]bool{}
	isWithheld := func(knob *item) bool { return withheld[knob] }
	for before := -1; len(withheld) > before; {
		before = len(withheld)
		for _, audit := range l.items {
			moved := l.movedIn(audit)
			if len(moved) > 0 && (!l.hasCleared(audit) || slices.ContainsFunc(moved, isWithheld)) {
				for _, knob := range moved {
					withheld[knob] = true
				}
			}
		}
	}
	for _, knob := range l.items {
		if !knob.hasMoved() || !knob.stands.Joint {
			continue
		}
		if knob.stands.End == nil { // an interrupted run left it, and this one has not visited it
			knob.stands.End = &samples.End{}
		}
		knob.stands.End.Cleared = !withheld[knob]
		if err := l.Save(knob.stands); err != nil {
			return err
		}
	}
	return nil
}

func (l *List) hasCleared(audit *item) bool {
	return audit.search != nil && l.isUpToDate(audit) && search.JointVerdict(audit.search.Experiment) == search.Cleared
}

// forAuditsOf returns the time that a knob leaves for repeating the audits that are done, since any step of its value
// would make them due again.
func (l *List) forAuditsOf(knob *item) time.Duration {
	const margin = 2 // what an audit takes depends on the noise
	var total time.Duration
	for _, audit := range l.items {
		if audit.audits(knob) && audit.search != nil && !l.outdated(audit) {
			total += margin * audit.spentOnRecord
		}
	}
	return total
}
