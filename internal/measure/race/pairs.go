package race

import (
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// Pairs compares the arms of a stage, from the rounds in which two of them met.
type Pairs struct {
	*samples.Stage
	byCase    [][]samples.Round
	summaries map[pairing]stats.Summary
}

// A pairing is two arms on a case.
type pairing struct{ c, a, b int }

// NewPairs reads the rounds that the stage has now.
func NewPairs(stage *samples.Stage) *Pairs {
	p := &Pairs{
		Stage:     stage,
		byCase:    make([][]samples.Round, len(stage.Cases)),
		summaries: map[pairing]stats.Summary{},
	}
	for _, r := range stage.Rounds {
		p.byCase[r.Case] = append(p.byCase[r.Case], r)
	}
	return p
}

// RoundsOn returns the rounds of case c.
func (p *Pairs) RoundsOn(c int) []samples.Round { return p.byCase[c] }

// Logs returns the logarithm of a's time over b's, for each round of case c that has both.
func (p *Pairs) Logs(c, a, b int) []float64 {
	a, b = p.Timed(c, a), p.Timed(c, b)
	var logs []float64
	for _, r := range p.byCase[c] {
		timeA, hasA := r.Time(a)
		timeB, hasB := r.Time(b)
		if hasA && hasB {
			logs = append(logs, math.Log(timeA/timeB))
		}
	}
	return logs
}

// LossOn returns the loss of a to b on case c.
func (p *Pairs) LossOn(c, a, b int) stats.Summary {
	key := pairing{c, p.Timed(c, a), p.Timed(c, b)}
	if key.a == key.b {
		return stats.Summary{}
	}
	summary, known := p.summaries[key]
	if !known {
		summary = stats.TrimmedTo(p.Logs(c, a, b), p.leastKept(c))
		p.summaries[key] = summary
	}
	return summary
}

// LongCall is a time to which an interrupt adds little.
const LongCall = 10 * time.Millisecond

// leastKept returns how many rounds of a case are kept before any is trimmed. An interval from
// very few is very wide. Short calls can make up for that with more rounds, and long ones have
// less need of trimming.
func (p *Pairs) leastKept(c int) int {
	const ofLongCalls = 7
	if rounds := p.byCase[c]; len(rounds) > 0 && slices.Min(rounds[0].Ns) > float64(LongCall) {
		return ofLongCalls
	}
	return stats.LeastMiddle
}

// Loss returns the loss of a to b over all the cases.
func (p *Pairs) Loss(a, b int) stats.Summary {
	cases := make([]stats.Summary, len(p.Cases))
	for c := range cases {
		cases[c] = p.LossOn(c, a, b)
	}
	return stats.Weighted(cases, func(c int) float64 {
		// A switch differs most from another at the edge of a range, and that size stands for only half a step.
		if p.Spread && c == 0 {
			return 0.5
		}
		return 1
	})
}

// Unlike returns the number of cases on which a and b do different work.
func (p *Pairs) Unlike(a, b int) int {
	count := 0
	for c := range p.Cases {
		if p.Timed(c, a) != p.Timed(c, b) {
			count++
		}
	}
	return count
}

// Alike reports whether a and b do the same work on every case.
func (p *Pairs) Alike(a, b int) bool { return p.Unlike(a, b) == 0 }

// AlikeAround returns the ends of the run of neighbouring arms that do the same work as one.
func (p *Pairs) AlikeAround(arm int) (lo, hi int) {
	lo, hi = arm, arm
	for lo > 0 && p.Alike(lo-1, arm) {
		lo--
	}
	for hi < len(p.Values)-1 && p.Alike(hi+1, arm) {
		hi++
	}
	return lo, hi
}

// Pass returns the rounds that compare some arms of a stage: one on each case where they
// do not all do the same work.
func Pass(stage *samples.Stage, arms ...int) []Request {
	var pass []Request
	for c := range stage.Cases {
		timed := make([]int, len(arms))
		for i, arm := range arms {
			timed[i] = stage.Timed(c, arm)
		}
		slices.Sort(timed)
		timed = slices.Compact(timed)
		if len(timed) > 1 {
			pass = append(pass, Request{c, timed})
		}
	}
	return pass
}
