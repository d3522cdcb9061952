package param

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
)

// Each value costs a build, so there are few.
const (
	coarseValues = 7
	fineValues   = 4
	rangeEnds    = 2              // of the coarse values are built whatever the time
	fineGrid     = 8 * fineValues // the values from which the fine ones are picked
)

// The plan of the budget, in shares of it. Builds are slow and timings are quick, so about
// half goes to the builds, and a quarter each to the races and the confirmation.
const (
	coarseBuildsEnd = 0.36
	coarseRaceShare = 0.10
	fineBuildsEnd   = 0.54
	fineRaceShare   = 0.14
	racesEnd        = 0.90 // after slow builds, a race takes part of what is left until then
	confirmationEnd = 0.96 // leaves time to finish a link that is under way
)

// at returns the moment when that share of the budget has passed.
func (t *tuner) at(share float64) race.Deadline {
	return race.Deadline{Now: t.clock, At: time.Duration(share * float64(t.Budget))}
}

// raceEnd returns when a race that starts now ends. It gets its share of the budget
// even after slow builds, as far as that leaves time for the stages after it.
func (t *tuner) raceEnd(share float64) race.Deadline {
	const stages = 3
	wanted := time.Duration(share * float64(t.Budget))
	return race.After(t.clock, min(wanted, t.at(racesEnd).Left()/stages))
}

// search runs the three stages.
func (t *tuner) search(ctx context.Context) (*Result, error) {
	coarse, err := t.coarseRace(ctx)
	if err != nil {
		return nil, err
	}
	fine, err := t.fineRace(ctx, coarse)
	if err != nil {
		return nil, err
	}
	if len(t.candidates()) == 1 && len(t.dropped) > 0 {
		return nil, errors.New("no value but the current one could be built and run")
	}

	r := newResult(t.decl, coarse, fine)
	if leader := int(fine.Values[fine.Leader]); leader != r.Current {
		if err := t.confirm(ctx, r, leader); err != nil {
			return nil, err
		}
	}
	r.Tried = t.candidates()
	r.Dropped = t.dropped
	return r, nil
}

// newResult returns what the races show, before anything is confirmed.
func newResult(d declaration, coarse, fine race.Ranking) *Result {
	allContend := func(r race.Ranking) bool { return len(r.Contenders()) == len(r.Values) }
	band := fine.Band()
	return &Result{
		Name:    d.name,
		Place:   d.place(),
		Current: d.value,
		Best:    d.value,
		Band:    [2]int{int(band[0]), int(band[1])},
		Gain:    result.Ratio{Estimate: 1, Low: 1, High: 1},
		Flat:    allContend(coarse) && allContend(fine),
		Settled: len(fine.Unresolved(fine.Leader, raceRule.Tolerance)) == 0,
		Costs:   fine.Costs(),
	}
}

// coarseRace races values across the range, and the current one.
func (t *tuner) coarseRace(ctx context.Context) (race.Ranking, error) {
	values := endsFirst(t.Values.spread(t.Values.lo, t.Values.hi, coarseValues))
	if err := t.admit(ctx, values, rangeEnds, t.at(coarseBuildsEnd)); err != nil {
		return race.Ranking{}, err
	}
	return t.race(ctx, t.candidates(), t.raceEnd(coarseRaceShare))
}

// fineRace races the span of the coarse contenders, new values near it, and the current one.
func (t *tuner) fineRace(ctx context.Context, coarse race.Ranking) (race.Ranking, error) {
	contenders := coarse.Contenders()
	first, last := contenders[0], contenders[len(contenders)-1]

	// The neighbours of the contenders bound what is worth a closer look.
	lo := int(coarse.Values[max(first-1, 0)])
	hi := int(coarse.Values[min(last+1, len(coarse.Values)-1)])
	tried := slices.Collect(maps.Keys(t.binaries))
	values := inWidestGaps(t.Values.spread(lo, hi, fineGrid), tried, fineValues)
	if err := t.admit(ctx, values, 0, t.at(fineBuildsEnd)); err != nil {
		return race.Ranking{}, err
	}

	var finalists []int
	for _, value := range t.candidates() {
		arm := slices.Index(coarse.Values, result.Value(value))
		isNew := arm < 0
		inSpan := first <= arm && arm <= last
		if isNew || inSpan || value == t.decl.value {
			finalists = append(finalists, value)
		}
	}
	return t.race(ctx, finalists, t.raceEnd(fineRaceShare))
}
