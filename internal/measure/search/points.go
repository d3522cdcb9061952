package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// The arms of a crossover or a comparison, which are also their values.
const (
	armA = race.Incumbent
	armB = race.Challenger
)

func pairStage(name string, cases []samples.Case) *samples.Stage {
	return &samples.Stage{Name: name, Values: []result.Value{armA, armB}, Cases: cases}
}

// pairPasses is the fewest passes that can tell which of two is faster.
const pairPasses = 6

// untilEachHas is the rule that gives each case of a pair that many rounds.
func untilEachHas(rounds int) race.RuleFunc {
	return func(stage *samples.Stage) []race.Request {
		return lacking(race.NewPairs(stage), race.Pass(stage, armA, armB), rounds)
	}
}

func bothArms(samples.Case) []result.Value { return []result.Value{armA, armB} }

// The points of a sweep share the risk. Half goes to the few whose calls are long, since they can
// afford few rounds. Each half is divided among at least as many points as a sweep usually ends
// with, so that adding sizes does not reopen those that are decided.
const (
	usualShortPoints = 32
	usualLongPoints  = 4
)

// A point is a result.Point with the evidence for it.
type point struct {
	result.Point
	loss    stats.Summary  // of B to A
	lead    stats.Interval // of B: A's loss to it
	outcome race.Outcome   // for B
	known   bool           // more rounds would tell nothing of use
	rounds  int
	margin  race.Margin
	isMixed bool // A has won at some moment, and B may win at another
}

func (p point) sampleCase() samples.Case { return samples.Case{Size: p.Size, Input: p.Input} }

// pointsOf returns a point for each case of each stage, in order of size. Their intervals all
// hold at once.
func pointsOf(stages []*samples.Stage) []point {
	var all []point
	long := 0
	for _, stage := range stages {
		pairs := race.NewPairs(stage)
		for c, cs := range stage.Cases {
			rounds := pairs.RoundsOn(c)
			p := point{rounds: len(rounds), loss: pairs.LossOn(c, armB, armA), Point: result.Point{
				Size:  cs.Size,
				Input: cs.Input,
				A:     medianTime(rounds, armA),
				B:     medianTime(rounds, armB),
				Calls: callsIn(rounds, armB),
			}}
			if p.isLong() {
				long++
			}
			all = append(all, p)
		}
	}
	for i := range all {
		among := max(len(all)-long, usualShortPoints)
		if all[i].isLong() {
			among = max(long, usualLongPoints)
		}
		all[i].judge(usual.Among(2 * among))
	}
	slices.SortStableFunc(all, func(a, b point) int { return cmp.Compare(a.Size, b.Size) })
	return all
}

func (p point) isLong() bool { return p.A > float64(race.LongCall) }

func (p *point) judge(margin race.Margin) {
	p.margin = margin
	rule := race.Duel{Margin: margin, Precision: tolerance, Relative: 1.0 / 3}
	interval := rule.Interval(p.loss)
	p.lead = stats.Interval{Estimate: -interval.Estimate, Radius: interval.Radius}
	p.Speedup = p.lead.Ratio()
	p.outcome = rule.Judge(p.loss)
	p.known = rule.Over(p.loss)
}

// seemsAhead reports whether B is faster on a point by more than a settled value may lose, in
// the estimate.
func (p point) seemsAhead() bool { return p.lead.Estimate > MostLoss }

// gainsLittle reports whether B wins on none of some points, seems well ahead on none, and surely
// gains little on average over those that A has not won. Asking that of each point by itself
// would take far longer, where the two are level and the calls are long.
func gainsLittle(points []point) bool {
	var level []stats.Summary
	for _, p := range points {
		if p.outcome == race.Better || p.isMixed || p.seemsAhead() {
			return false
		}
		if p.outcome != race.Worse {
			level = append(level, p.loss)
		}
	}
	return -usual.Interval(stats.Average(level)).Low() <= MostLoss
}

func medianTime(rounds []samples.Round, arm int) float64 {
	var times []float64
	for _, r := range rounds {
		if ns, ok := r.Time(arm); ok {
			times = append(times, ns)
		}
	}
	return stats.Median(times)
}

func callsIn(rounds []samples.Round, arm int) int {
	calls := 0
	for _, r := range rounds {
		if i := slices.Index(r.Arms, arm); i >= 0 {
			calls += r.Calls[i]
		}
	}
	return calls
}

// timedPoints returns the points that have timings.
func timedPoints(all []point) []result.Point {
	timed := []result.Point{}
	for _, p := range all {
		if p.rounds > 0 {
			timed = append(timed, p.Point)
		}
	}
	return timed
}

// spent returns about how long p will have been timed after one more round.
func (p point) spent() float64 {
	return float64(p.rounds+1) * math.Max(p.A+p.B, float64(2*shortestSlice))
}
