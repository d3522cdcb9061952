package param

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// mostTrials limits the finalists that meet the current point. They share the risk.
const mostTrials = 3

// A trial sets a finalist against the current point, as real constants. It has a round for each link layout.
type trial struct {
	arm   int
	rule  race.Duel
	stage *samples.Stage
}

// newTrial returns the k-th, counting from 1. It stops once the gain is known to a quarter of itself.
func newTrial(arm, k int) *trial {
	stage := &samples.Stage{Values: []result.Value{race.Incumbent, race.Challenger}, Cases: make([]samples.Case, 1)}
	return &trial{arm: arm, stage: stage, rule: race.Duel{
		Margin:    race.Margin{Risk: risk * 2 / float64(k*(k+1)), Tolerance: leastGain, MinRounds: verdict.MinLayouts},
		Precision: leastGain / 2,
		Relative:  0.25,
		OnLayouts: true,
	}}
}

func (t *trial) loss() stats.Summary { return t.rule.Loss(t.stage) }

func (t *trial) isWon() bool { return t.rule.Judge(t.loss()) == race.Better }

// isLost reports whether the finalist surely gains no more than the band's width.
func (t *trial) isLost() bool { return !t.isWon() && t.rule.Interval(t.loss()).Low() >= -bandWidth }

// gain returns the time of the current point over the finalist's.
func (t *trial) gain() stats.Interval {
	gain := t.rule.Interval(t.loss())
	gain.Estimate = -gain.Estimate
	return gain
}

// run adds layouts until the trial has an outcome, or until hasFailed.
func (t *trial) run(ctx context.Context, source race.Source, hasFailed func() bool, until race.Deadline) error {
	const enough = 2 * verdict.MinLayouts // to say what was gained
	err := race.Run(ctx, t.stage, source, race.RuleFunc(func(stage *samples.Stage) []race.Request {
		if hasFailed() || t.isLost() || t.isWon() && len(stage.Rounds) >= enough {
			return nil
		}
		return t.rule.Next(stage)
	}), until)
	if errors.Is(err, race.ErrOutOfTime) {
		return nil
	}
	return err
}

// winner returns the trial that was won, or nil.
func (t *tuner) winner() *trial {
	if n := len(t.trials); n > 0 && t.trials[n-1].isWon() && !t.isDropped(t.trials[n-1].arm) {
		return t.trials[n-1]
	}
	return nil
}

// tryFinalists goes through them until one passes the tests and wins its trial.
func (t *tuner) tryFinalists(ctx context.Context, until race.Deadline) error {
	for t.winner() == nil && len(t.trials) < mostTrials && until.Left() > 0 {
		arms := slices.DeleteFunc(t.finalists(), t.isLikeALoser)
		if len(arms) == 0 {
			return nil
		}
		if err := t.tryFinalist(ctx, arms[0], until); err != nil {
			return err
		}
	}
	return nil
}

// isLikeALoser reports whether an arm has had its trial, or promises no more than one that was slower in real builds.
func (t *tuner) isLikeALoser(arm int) bool {
	return slices.ContainsFunc(t.trials, func(old *trial) bool {
		wasAnAccident := old.gain().High() < 0 // of its own code, such as a division that is no longer a shift
		return old.arm == arm || !wasAnAccident && !t.isDropped(old.arm)
	})
}

func (t *tuner) tryFinalist(ctx context.Context, arm int, until race.Deadline) error {
	t.say("testing " + t.describe(arm))
	tree, err := t.tree.Edited("the source with "+t.describe(arm), t.sources.edited(setting(t.knobs, t.points[arm])))
	if err != nil {
		return err
	}
	source, err := t.prepare(ctx, tree)
	if err == nil {
		err = t.test(ctx, tree)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if isOwnFault(err) {
		t.drop(arm, err)
		return nil
	}
	if err != nil {
		return err
	}

	t.say("confirming " + t.describe(arm) + " in real builds")
	defer t.workspace.RemoveLayouts(0)
	next := newTrial(arm, len(t.trials)+1)
	t.trials = append(t.trials, next)
	err = next.run(ctx, source, func() bool { return source.fault != nil }, until)
	if source.fault != nil && err == nil {
		fault := fmt.Errorf("%s %w", source.faulty, source.fault.Err)
		if source.fault.Side == record.Before {
			return currentFault(fault)
		}
		t.drop(arm, fault)
	}
	return err
}

func isOwnFault(err error) bool {
	_, doesNotCompile := errors.AsType[compileError](err)
	return doesNotCompile || errors.Is(err, errFailsTests)
}

// prepare builds the source as it is and a finalist's tree, for each benchmark that counts.
func (t *tuner) prepare(ctx context.Context, finalist build.Tree) (*realBuilds, error) {
	source := &realBuilds{driver: driver.New(t.Options.Options, t.workspace)}
	pairs := map[int]*build.Pair{}
	for _, c := range t.cases {
		b := t.benchmarks[c]
		if pairs[b.pkg] == nil {
			var err error
			if pairs[b.pkg], err = t.pairOf(ctx, finalist, t.packages[b.pkg]); err != nil {
				return nil, asCompileError(ctx, err)
			}
		}
		source.add(&driver.Benchmark{Pair: pairs[b.pkg], Name: b.name, Took: b.op})
	}
	return source, nil
}

func (t *tuner) pairOf(ctx context.Context, finalist build.Tree, p build.Package) (*build.Pair, error) {
	var variants [2]*build.Variant
	for side, tree := range [2]build.Tree{record.Before: t.tree, record.After: finalist} {
		var err error
		if variants[side], err = tree.Build(ctx, p); err != nil {
			return nil, err
		}
		defer variants[side].Remove()
	}
	pair := build.NewPair(variants[record.Before], variants[record.After])
	pair.Pad(func(why error) { t.warn(why.Error()) })
	return pair, nil
}
