package search

import (
	"context"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A sweep's interval covers the noise between its rounds. But the ratio of two algorithms also changes by some percent
// with the machine's neighbours, and with where the inputs and buffers happen to lie. So the sizes round a crossing are
// timed again at later moments, each with allocations of its own, and the interval comes from how far
// those moments differ.

const (
	// sweepMoments is how often a crossing is timed again, if there is time.
	sweepMoments = 8

	// A moment's sizes reach this factor beyond the sweep's interval, and lie at least momentStep apart.
	momentReach, momentStep = 1.3, 1.08
	mostMomentSizes         = 10

	// mostSwing is about the most that a neighbour on the same core changes the ratio of two algorithms.
	mostSwing = 0.3

	// mostMomentRounds is what a moment gives each size, if its calls are short.
	mostMomentRounds = 64
)

// wantsMoment reports whether a crossover has sizes that should be timed at another moment.
func wantsMoment(e *samples.Experiment) bool {
	return len(e.Named(stageRepeat)) < sweepMoments && len(momentPoints(sweptPoints(e))) > 0
}

// sweepAgain times some sizes once more, if they fit in the visit.
func (v *visit) sweepAgain(ctx context.Context) error {
	if !wantsMoment(v.Experiment) {
		return nil
	}
	stage := pairStage(stageRepeat, nil)
	var pass float64
	for _, p := range momentPoints(sweptPoints(v.Experiment)) {
		stage.Cases = append(stage.Cases, p.sampleCase())
		pass += max(p.A+p.B, float64(2*v.slice))
	}
	// Set-up and warm-up take about as long as the timings.
	roundsIn := func(d race.Deadline) int { return int(float64(d.Left()) / (2 * pass)) }
	if roundsIn(v.Share) < pairPasses {
		return nil
	}
	rounds := min(max(roundsIn(v.patience()), pairPasses), mostMomentRounds)
	return race.Run(ctx, v.begin(stage), v.timer, untilEachHas(rounds), v.Until)
}

// momentPoints returns the points on which another moment could find another winner: many round each crossing, and a
// few of the others that are close.
func momentPoints(all []point) []point {
	const fewOthers = 5
	chosen := map[int]bool{}
	for _, between := range crossingsOf(all) {
		for _, p := range pointsRound(between, all) {
			chosen[p.Size] = true
		}
	}
	for _, p := range all {
		chosen[p.Size] = chosen[p.Size] || p.isMixed || !p.known && p.rounds >= mostSweepRounds
	}
	others := slices.DeleteFunc(slices.Clone(all), func(p point) bool {
		return chosen[p.Size] || p.rounds == 0 || math.Abs(p.lead.Estimate) > mostSwing
	})
	for i := range min(fewOthers, len(others)) {
		chosen[others[i*len(others)/min(fewOthers, len(others))].Size] = true
	}
	return slices.DeleteFunc(slices.Clone(all), func(p point) bool { return !chosen[p.Size] })
}

// sweptPoints returns the points of a crossover, each with an interval that covers what any of its moments found.
func sweptPoints(e *samples.Experiment) []point {
	stages := e.Named(stageSweep, stageRepeat)
	if len(e.Named(stageRepeat)) == 0 {
		return pointsOf(stages)
	}
	var pooled []*samples.Stage
	for _, sweep := range e.Named(stageSweep) {
		pooled = append(pooled, samples.Pool(sweep, stages))
	}
	all, apart := pointsOf(pooled), pointsOf(stages)
	for i := range all {
		all[i].cover(slices.DeleteFunc(slices.Clone(apart), func(p point) bool {
			return p.Size != all[i].Size || p.rounds < minRounds
		}))
	}
	return all
}

// cover widens the interval of a point to what each of its moments found.
func (p *point) cover(moments []point) {
	aWins := func(m point) bool { return usual.Judge(m.loss) == race.Worse }
	low, high := p.lead.Low(), p.lead.High()
	for _, m := range moments { // what a moment's own noise explains is covered already
		low = min(low, m.lead.Estimate+m.loss.StandardError())
		high = max(high, m.lead.Estimate-m.loss.StandardError())
	}
	p.Speedup.Low, p.Speedup.High = math.Exp(low), math.Exp(high)
	p.outcome = p.margin.JudgeBounds(-p.lead.Estimate, -high, -low)
	p.isMixed = low < -tolerance && high > tolerance && slices.ContainsFunc(moments, aWins)
	p.known = p.known || len(moments) > minRounds
}

// pointsRound returns the ends of a crossing, and a few points within and beyond it.
func pointsRound(between, all []point) []point {
	low, high := between[0].Size, lastOf(between).Size
	from := slices.IndexFunc(all, func(p point) bool { return float64(p.Size) > float64(low)/momentReach })
	to := slices.IndexFunc(all, func(p point) bool { return float64(p.Size) >= float64(high)*momentReach })
	if to < 0 {
		to = len(all) - 1
	}
	near := all[max(from-1, 0) : to+1]
	span := float64(lastOf(near).Size) / float64(max(near[0].Size, 1))
	step := max(momentStep, math.Pow(span, 1.0/mostMomentSizes))
	var kept []point
	for i, p := range near {
		isEnd := i == 0 || i == len(near)-1 || p.Size == low || p.Size == high
		if isEnd || float64(p.Size) >= step*float64(lastOf(kept).Size) {
			kept = append(kept, p)
		}
	}
	return kept
}

// acrossMoments returns a crossing that covers where another run would put it, by how far some moments differ. from
// and to are the sizes that bound it, as those of the crossings beside it do.
func acrossMoments(c result.Crossing, between []point, moments []*samples.Stage, from, to int) result.Crossing {
	side := sideOf(between)
	places := []float64{math.Log(changeIn(between, side))}
	for _, moment := range moments {
		points := pointsWithin(pointsOf([]*samples.Stage{moment}), from, to)
		if len(points) > 1 && !slices.ContainsFunc(points, func(p point) bool { return p.rounds < minRounds }) {
			places = append(places, math.Log(changeIn(points, side)))
		}
	}
	if len(places) <= minRounds { // their spread says too little, and the points cover them already
		return c
	}
	// A machine's state often outlasts the gap between two moments, so each counts for half of an independent one.
	const weight = 0.5
	spread := stats.Replication(places, weight, risk)
	// At the ends that it has, one side has won at every moment, so it need not reach past them.
	c.Low = min(max(int(math.Exp(spread.Low())), c.Low), c.High-1)
	c.High = max(int(math.Ceil(min(math.Exp(spread.High()), float64(c.High)))), c.Low+1)
	c.Size = min(max(int(math.Ceil(math.Exp(stats.Median(places)))), c.Low+1), c.High)
	return c
}

func pointsWithin(all []point, from, to int) []point {
	return slices.DeleteFunc(slices.Clone(all), func(p point) bool { return p.Size < from || p.Size > to })
}

// acrossProcesses widens a crossing to where it would lie if the ratio of the two algorithms were a little different on
// all sizes. A process keeps its stacks, its hash seeds and its pages, so its moments cannot show what another would
// find. That is next to nothing where one algorithm pulls ahead quickly, and much where the two run level.
func acrossProcesses(c result.Crossing, between, near []point) result.Crossing {
	const difference = 0.02
	side := sideOf(between)
	changeWith := func(shift float64) float64 {
		shifted := slices.DeleteFunc(slices.Clone(near), func(p point) bool { return p.rounds == 0 })
		for i := range shifted {
			shifted[i].lead.Estimate += side * shift
		}
		return changeIn(shifted, side)
	}
	c.Low = min(c.Low, int(changeWith(difference)))
	c.High = max(c.High, int(math.Ceil(changeWith(-difference))))
	return c
}

// oneMomentNote speaks up if a crossing's interval could not be widened, and was too quickly made to need none.
func oneMomentNote(e *samples.Experiment, all []point) string {
	const longEnough = 1e9 // nanoseconds, in which a shared machine goes through its moods
	var spent float64
	for _, p := range all {
		spent += p.spent()
	}
	if len(crossingsOf(all)) == 0 || len(e.Named(stageRepeat)) > 0 || spent > longEnough {
		return ""
	}
	return "timed at one moment only"
}
