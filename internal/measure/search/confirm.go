package search

import (
	"context"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// The best value of a race was picked for looking good, so only new samples can say that it
// beats the default. It must win a duel, and then pass its audit.

// leastGain is what a value must gain to replace the default. Less comes and goes with the
// machine's neighbours.
const leastGain = tolerance / 2

// A standing is what its duels and audits say of a value.
type standing int

const (
	untested  standing = iota // or tested too briefly to tell
	refuted                   // in a duel the default is within the tolerance of it, or better
	unaudited                 // it has won its duel
	withdrawn                 // it has won its duel, and lost an audit
	accepted                  // it has won its duel, and passed its audit
)

func (s standing) isOpen() bool     { return s == untested || s == unaudited }
func (s standing) isRejected() bool { return s == refuted || s == withdrawn }

// A trial is the duels of one value up to a verdict. A duel that its deadline cuts short is
// continued by the next.
type trial struct {
	value result.Value
	duels []*samples.Stage
	rule  race.Duel
}

// newTrial returns a knob's k-th trial, counting from 1. The trials share the risk, since each
// is another chance for a wrong value to win. Only one end of an interval can do that, and the
// halves of 2/(k·(k+1)) add up to 1.
func newTrial(value result.Value, k int) *trial {
	return &trial{value: value, rule: race.Duel{
		Margin:    race.Margin{Risk: risk * 2 / float64(k*(k+1)), Tolerance: leastGain, MinRounds: minRounds},
		Precision: leastGain / 2,
		Relative:  0.25, // enough to say what was gained
	}}
}

func (t *trial) pooled() *samples.Stage { return samples.Pool(lastOf(t.duels), t.duels) }

func (t *trial) standing() standing {
	loss := t.rule.Loss(t.pooled())
	switch {
	case withdrewWinner(t.duels[0], t.rule):
		return refuted
	case t.rule.Judge(loss) == race.Better:
		return unaudited
	case t.rule.Interval(loss).Low() >= -tolerance:
		return refuted
	}
	return untested
}

// trialsOf returns the trials of a knob, in the order that they began.
func trialsOf(e *samples.Experiment) []*trial {
	var trials []*trial
	latest := map[result.Value]*trial{}
	for _, duel := range e.Named(stageConfirm, stageRecheck) {
		if len(duel.Values) != 2 {
			continue
		}
		value := duel.Values[race.Challenger]
		if t := latest[value]; t == nil || t.standing() != untested {
			latest[value] = newTrial(value, len(trials)+1)
			trials = append(trials, latest[value])
		}
		latest[value].duels = append(latest[value].duels, duel)
	}
	return trials
}

// standings returns what the last trial that could tell says of each value, and its audit if it won that trial. Once
// a joint audit has withdrawn one value, it stands for all.
func standings(e *samples.Experiment) map[result.Value]standing {
	all := map[result.Value]standing{}
	for _, t := range trialsOf(e) {
		if s := t.standing(); s != untested {
			all[t.value] = s
		}
	}
	for value, s := range all {
		switch {
		case len(e.Named(stageJoint)) > 0:
			all[value] = withdrawn
		case s == unaudited:
			all[value] = auditStanding(e, value)
		}
	}
	return all
}

// challenge takes a value as far towards replacing the default as it will go, for a search that allows its leader
// to lose no more than bound.
func (v *visit) challenge(ctx context.Context, value result.Value, bound float64, until race.Deadline) error {
	if standings(v.Experiment)[value] == untested {
		if err := v.duel(ctx, value, bound, until); err != nil {
			return err
		}
	}
	if standings(v.Experiment)[value] != unaudited {
		return nil
	}
	// A duel that has been won is of no use without the audit, which may thus go past the visit's share.
	return v.audit(ctx, value, v.Until)
}

// duel races a value against the default, on the cases where they do different work.
func (v *visit) duel(ctx context.Context, challenger result.Value, bound float64, until race.Deadline) error {
	values := []result.Value{v.Knob.Default, challenger}
	final, _ := races(v.Experiment)
	var cases []samples.Case
	for _, c := range final.Cases {
		if len(v.timedOn(c, values)) > 1 {
			cases = append(cases, c)
		}
	}
	if len(cases) == 0 {
		return nil
	}
	stage := v.begin(v.stage(stageConfirm, values, v.withinReach(cases, challenger, until)))
	trials := trialsOf(v.Experiment)
	t := trials[slices.IndexFunc(trials, func(t *trial) bool { return lastOf(t.duels) == stage })]
	patience := v.patience()
	return race.Run(ctx, stage, v.timer, race.RuleFunc(func(*samples.Stage) []race.Request {
		// Once the trial can tell, more rounds only sharpen the gain.
		if patience.Left() <= 0 && t.standing() != untested {
			return nil
		}
		// Its rounds count for the race too. They may show that the value led by luck, long before they refute it.
		if patience.Left() <= 0 && choose(v.Experiment).needsNoChallenge(bound) {
			return nil
		}
		return t.rule.Next(t.pooled())
	}), until)
}

// withinReach returns the cases of a duel without the largest, if there is too little time for
// them and the race has shown the default to lose much on the rest. A duel can tell nothing until
// every case has some rounds, and a bad default would then stay.
func (v *visit) withinReach(cases []samples.Case, challenger result.Value, until race.Deadline) []samples.Case {
	const passes = 16 // enough to trim a spike, though a pass also repeats its cheap cases
	values := []result.Value{v.Knob.Default, challenger}
	costOf := func(cases []samples.Case) time.Duration {
		stage := v.stage("", values, cases)
		return passes * v.costOf(stage, race.Pass(stage, race.Incumbent, race.Challenger))
	}
	raced := pooled(v.Experiment)
	def, other := slices.Index(raced.Values, v.Knob.Default), slices.Index(raced.Values, challenger)
	if def < 0 || other < 0 {
		return cases
	}
	defaultLosesOn := func(cases []samples.Case) bool {
		pairs := race.NewPairs(v.withEarlier(v.stage("", raced.Values, cases)))
		return pairs.Loss(def, other).Mean > 2*MostLoss
	}
	for costOf(cases) > until.Left() && len(cases) > 1 && defaultLosesOn(cases[:len(cases)-1]) {
		cases = cases[:len(cases)-1]
	}
	return cases
}
