package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/gotest"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
)

const timeUnit = "sec/op"

var best = race.Best{Margin: race.Margin{Risk: 0.05, Tolerance: 0.01}, Precision: 0.005}

// span returns the least and the greatest value that contend.
func span(r race.Ranking) [2]result.Value {
	arms := r.Contenders()
	return [2]result.Value{r.Values[arms[0]], r.Values[arms[len(arms)-1]]}
}

// tune races values across the range, then values round the best of those, and then
// the winner against the current value. The shares of the budget include the builds.
func (t *tuner) tune(ctx context.Context) (*Result, error) {
	const coarse, fine = 7, 4
	if err := t.findBenchmarks(ctx); err != nil {
		return nil, err
	}
	if err := t.admit(ctx, endsFirst(t.Values.spread(t.Values.lo, t.Values.hi, coarse)), 2, t.at(0.36)); err != nil {
		return nil, err
	}
	r := &Result{Name: t.decl.name, Place: t.decl.place(), Current: t.decl.value, Best: t.decl.value}
	standing, err := t.race(ctx, t.alive(), t.raceEnd(0.1))
	if err != nil {
		return nil, err
	}
	r.Flat = len(standing.Contenders()) == len(standing.Values)

	// The neighbours of the contenders bound what is worth a closer look.
	alive := t.alive()
	lo := alive[max(slices.Index(alive, int(span(standing)[0]))-1, 0)]
	hi := alive[min(slices.Index(alive, int(span(standing)[1]))+1, len(alive)-1)]
	if err := t.admit(ctx, inWidestGaps(t.Values.spread(lo, hi, 8*fine), slices.Collect(maps.Keys(t.binaries)), fine), 0, t.at(0.54)); err != nil {
		return nil, err
	}
	finalists := slices.DeleteFunc(t.alive(), func(v int) bool {
		return (v < lo || v > hi || slices.Contains(alive, v) && (v < int(span(standing)[0]) || v > int(span(standing)[1]))) && v != t.decl.value
	})
	if standing, err = t.race(ctx, finalists, t.raceEnd(0.14)); err != nil {
		return nil, err
	}
	r.Flat = r.Flat && len(standing.Contenders()) == len(standing.Values)
	r.Band, r.Costs, r.Tried, r.Dropped = [2]int{int(span(standing)[0]), int(span(standing)[1])}, standing.Costs(), t.alive(), t.dropped
	if len(r.Tried) == 1 && len(t.dropped) > 0 {
		return nil, errors.New("no value but the current one could be built and run")
	}
	r.Gain = result.Ratio{Estimate: 1, Low: 1, High: 1}
	if winner := int(standing.Values[standing.Leader]); winner != r.Current {
		gain, err := t.confirm(ctx, winner)
		if fault, ok := errors.AsType[*gate.Fault](err); ok {
			t.drop(winner, fault.Err)
			r.Tried, r.Dropped = t.alive(), t.dropped
			return r, nil
		}
		if err != nil {
			return nil, err
		}
		r.Challenger = &Challenger{winner, gain}
		if gain.Low > 1 {
			r.Best, r.Gain, r.Flat = winner, gain, false
		}
	}
	return r, nil
}

// raceEnd returns when a race that starts now ends. It gets its share of the budget
// even after slow builds, as far as that leaves time to confirm its winner.
func (t *tuner) raceEnd(share float64) time.Time {
	return time.Now().Add(min(time.Duration(share*float64(t.Budget)), time.Until(t.at(0.9))/3))
}

// endsFirst orders values so that any first few of them cover the range.
func endsFirst(values []int) []int {
	var ordered []int
	for step := max(len(values)-1, 1); step >= 1; step /= 2 {
		for i := 0; i < len(values); i += step {
			if !slices.Contains(ordered, values[i]) {
				ordered = append(ordered, values[i])
			}
		}
	}
	return ordered
}

// inWidestGaps returns up to n of the values, each as far as can be, in proportion,
// from those that are known by then.
func inWidestGaps(values, known []int, n int) (chosen []int) {
	gap := func(v int) float64 {
		least := math.Inf(1)
		for _, k := range slices.Concat(known, chosen) {
			least = min(least, math.Abs(float64(v)-float64(k))/(1+math.Abs(float64(v))+math.Abs(float64(k))))
		}
		return least
	}
	for len(chosen) < n && len(values) > 0 {
		widest := slices.MaxFunc(values, func(a, b int) int { return cmp.Compare(gap(a), gap(b)) })
		if gap(widest) == 0 {
			break
		}
		chosen = append(chosen, widest)
	}
	return chosen
}

// race takes rounds of the values that still contend, and at least a few passes. The
// standing leaves out those that failed on the way.
func (t *tuner) race(ctx context.Context, values []int, until time.Time) (race.Ranking, error) {
	const fewestPasses = 3
	fmt.Fprintf(t.log, "racing %v\n", values)
	stage := &samples.Stage{Cases: make([]samples.Case, len(t.benchmarks))}
	for _, value := range values {
		stage.Values = append(stage.Values, result.Value(value))
	}
	for pass := 0; pass < fewestPasses || time.Now().Before(until); pass++ {
		wanted := best.Next(stage)
		if len(wanted) == 0 {
			break
		}
		for c, b := range t.benchmarks {
			round := samples.Round{Case: c}
			for _, i := range rand.Perm(len(wanted[c].Arms)) {
				arm := wanted[c].Arms[i]
				ns, err := t.time(ctx, values[arm], b)
				if ctx.Err() != nil || err != nil && values[arm] == t.decl.value {
					return race.Ranking{}, cmp.Or(ctx.Err(), fmt.Errorf("with the source as it is, %w", err))
				}
				if err != nil {
					t.drop(values[arm], err)
					return t.race(ctx, slices.Delete(values, arm, arm+1), until)
				}
				round.Arms, round.Ns = append(round.Arms, arm), append(round.Ns, ns)
			}
			stage.Rounds = append(stage.Rounds, round)
		}
	}
	return race.Rank(stage, best.Margin), nil
}

func (t *tuner) time(ctx context.Context, value int, b benchmark) (ns float64, _ error) {
	r, _, err := t.Run(ctx, t.binaries[value][b.pkg], b.name, strconv.Itoa(b.iterations)+"x")
	if err == nil && r.Values[timeUnit] <= 0 {
		err = errors.New("reports no time")
	}
	if err != nil {
		return 0, fmt.Errorf("%s %w", b.name, err)
	}
	return 1e9 * r.Values[timeUnit], nil
}

// confirm returns the current value's time over the winner's, from the gate's race.
// That uses new samples and many layouts, so no accident of alignment can pass for a
// gain.
func (t *tuner) confirm(ctx context.Context, winner int) (_ result.Ratio, err error) {
	fmt.Fprintf(t.log, "confirming %d against %d\n", winner, t.decl.value)
	o := t.Options.Options
	o.Budget = time.Until(t.at(0.96))
	race := gate.NewRace(o, t.log)
	for side, value := range []int{t.decl.value, winner} {
		if race.Trees[side], err = t.tree(value); err != nil {
			return result.Ratio{}, err
		}
	}
	for i := range t.packages {
		var names []string
		for _, b := range t.benchmarks {
			if b.pkg == i {
				names = append(names, b.name)
			}
		}
		race.Enter([2]*gotest.Package{&t.packages[i], &t.packages[i]}, names)
	}
	return race.Speedup(ctx)
}
