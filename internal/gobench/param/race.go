package param

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

// raceRule finds the leader to within 1%, and each contender's loss to half of that.
var raceRule = race.Best{Margin: race.Margin{Risk: 0.05, Tolerance: 0.01}, Precision: 0.005}

// minPasses are taken even after the deadline, since with fewer one spike picks the leader.
const minPasses = 3

// errDropped ends a race one of whose values has failed.
var errDropped = errors.New("a value was dropped")

// race ranks some candidates. If one fails on the way, it starts again without that one.
func (t *tuner) race(ctx context.Context, values []int, until race.Deadline) (race.Ranking, error) {
	fmt.Fprintf(t.log, "racing %v\n", values)
	stage := &samples.Stage{Cases: make([]samples.Case, len(t.benchmarks))}
	for _, value := range values {
		stage.Values = append(stage.Values, result.Value(value))
	}

	source := candidateSource{t}
	never := race.Deadline{Now: t.clock, At: math.MaxInt64}
	err := race.Run(ctx, stage, source, race.RuleFunc(firstPasses), never)
	if err == nil {
		err = race.Run(ctx, stage, source, raceRule, until)
	}
	switch {
	case errors.Is(err, errDropped):
		return t.race(ctx, t.withoutDropped(values), until)
	case err != nil && !errors.Is(err, race.ErrOutOfTime):
		return race.Ranking{}, err
	}
	return race.Rank(stage, raceRule.Margin), nil
}

// firstPasses is raceRule, for only minPasses.
func firstPasses(stage *samples.Stage) []race.Request {
	if len(stage.Rounds) >= minPasses*len(stage.Cases) {
		return nil
	}
	return raceRule.Next(stage)
}

func (t *tuner) withoutDropped(values []int) []int {
	var kept []int
	for _, value := range values {
		if t.binaries[value] != nil {
			kept = append(kept, value)
		}
	}
	return kept
}

// A candidateSource is the race.Source that runs each candidate's own binary, in a new
// process for each run. Its cases are the tuner's benchmarks.
type candidateSource struct{ tuner *tuner }

// Plan takes each round once, since a process costs more than asking the rule.
func (candidateSource) Plan(_ *samples.Stage, pass []race.Request) []race.Request { return pass }

// Round runs the arms in random order.
func (s candidateSource) Round(
	ctx context.Context, stage *samples.Stage, r race.Request, _ race.Deadline,
) (samples.Round, error) {
	t := s.tuner
	round := samples.Round{Case: r.Case}
	for _, i := range rand.Perm(len(r.Arms)) {
		arm := r.Arms[i]
		value := int(stage.Values[arm])
		ns, err := s.time(ctx, value, t.benchmarks[r.Case])
		switch {
		case ctx.Err() != nil:
			return samples.Round{}, ctx.Err()
		case err != nil && value == t.decl.value:
			return samples.Round{}, currentFault(err)
		case err != nil:
			t.drop(value, err)
			return samples.Round{}, errDropped
		}
		round.Arms = append(round.Arms, arm)
		round.Ns = append(round.Ns, ns)
	}
	return round, nil
}

// time returns the nanoseconds of an op, from one run.
func (s candidateSource) time(ctx context.Context, value int, b benchmark) (float64, error) {
	binary := s.tuner.binaries[value][b.pkg]
	run, err := s.tuner.Run(ctx, binary, b.name, driver.Iterations(b.iterations))
	if err != nil {
		return 0, fmt.Errorf("%s %w", b.name, err)
	}
	if run.Nanoseconds() <= 0 {
		return 0, fmt.Errorf("%s reports no time", b.name)
	}
	return run.Nanoseconds(), nil
}
