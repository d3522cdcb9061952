package param

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// confirmRule has a round for each link layout. A gain below 0.5% is not worth an edit. It
// stops once the gain is known to 1%, or to a quarter of itself.
var confirmRule = race.Duel{
	Margin:    race.Margin{Risk: 0.05, Tolerance: 0.005, MinRounds: driver.MinLayouts},
	Precision: 0.01,
	Relative:  0.25,
	Untrimmed: true,
}

// nearMargin says when a leader that is not confirmed is not worth more time either: if it
// is surely within 2% of the current value. The duel's precision can always show that.
var nearMargin = race.Margin{Risk: confirmRule.Risk, Tolerance: 0.02, MinRounds: driver.MinLayouts}

// confirm sets the leader against the current value, and puts the outcome in r.
func (t *tuner) confirm(ctx context.Context, r *Result, leader int) error {
	fmt.Fprintf(t.log, "confirming %d against %d\n", leader, r.Current)
	challenger, err := t.tree(leader)
	if err != nil {
		return err
	}
	trees := &driver.Trees{t.workspace.WorkingTree(), challenger}
	var benchmarks []*driver.Benchmark
	origins := make([]driver.Origin, len(t.packages))
	for _, b := range t.benchmarks {
		p := &t.packages[b.pkg]
		origins[b.pkg] = driver.Origin{Trees: trees, Packages: driver.Packages{p, p}}
		benchmarks = append(benchmarks, &driver.Benchmark{Origin: &origins[b.pkg], Name: b.name, Apart: true})
	}
	source := driver.Joint{Layouts: driver.NewLayouts(t.Options.Options), Benchmarks: benchmarks}
	defer source.Close()

	loss, err := duel(ctx, source, benchmarks, t.at(confirmationEnd))
	if err != nil {
		return err
	}
	failed := firstFailed(benchmarks)
	if failed == nil {
		r.recordDuel(leader, loss)
		return nil
	}
	fault := failed.Fault.Named(failed.Key(format.TimeUnit))
	if failed.Fault.Side == driver.Before {
		return currentFault(fault)
	}
	t.drop(leader, fault)
	r.recordFailedLeader()
	return nil
}

// duel returns the challenger's loss on one case, made of these benchmarks. It ends early if
// one of them fails.
func duel(
	ctx context.Context, source race.Source, benchmarks []*driver.Benchmark, until race.Deadline,
) (stats.Summary, error) {
	rule := race.RuleFunc(func(stage *samples.Stage) []race.Request {
		if firstFailed(benchmarks) != nil {
			return nil
		}
		return confirmRule.Next(stage)
	})
	stage := driver.NewStage(1)
	err := race.Run(ctx, stage, source, rule, until)
	if err != nil && !errors.Is(err, race.ErrOutOfTime) {
		return stats.Summary{}, err
	}
	return confirmRule.Loss(stage), nil
}

// firstFailed returns a benchmark that has a fault, or nil.
func firstFailed(benchmarks []*driver.Benchmark) *driver.Benchmark {
	i := slices.IndexFunc(benchmarks, func(b *driver.Benchmark) bool { return b.Fault != nil })
	if i < 0 {
		return nil
	}
	return benchmarks[i]
}

// recordDuel adds the leader's loss to the current value.
func (r *Result) recordDuel(leader int, loss stats.Summary) {
	gain := confirmRule.Interval(loss)
	gain.Estimate = -gain.Estimate
	r.Challenger = &Challenger{Value: leader, Gain: gain.Ratio()}

	outcome := confirmRule.Judge(loss)
	if outcome == race.Better {
		r.Best = leader
		r.Gain = r.Challenger.Gain
		r.Flat = false
	}
	r.gainOpen = outcome == race.Open && nearMargin.Judge(loss) != race.Same
}

// recordFailedLeader notes that the races were won by a value which is now dropped, so that
// they say nothing of the best among the rest.
func (r *Result) recordFailedLeader() {
	r.leaderFailed = true
	r.Settled = false
}
