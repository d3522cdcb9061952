package search

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// This file says how the candidates of a sweep stand at each size. Short runs give each loss its interval. A whole run
// that agrees with them can only widen that interval, and one that disagrees takes their place.

// The stages of a sweep. Both have a case for each size.
const (
	stageShort = "short"
	stageWhole = "whole"
)

// A benchmark's ratio to another differs by about this much between runs that were not paired, however often each was
// repeated in a row. A single run of each says still less.
const unpairedNoise, singleNoise = 0.05, 0.1

// A gap is the loss of one candidate to another at one size.
type gap struct {
	estimate, low, high float64
	outcome             race.Outcome

	short       stats.Summary
	rounds      int  // short ones
	wholeRounds int  // likewise
	isDisputed  bool // the whole runs, and not the short ones, leave it open
	bias        float64
}

// A placing is the candidates at one size.
type placing struct {
	size   int
	arms   []int // that have figures, the leader first
	losses map[int]gap
}

func (s placing) leader() int { return s.arms[0] }

func (s placing) has(arm int) bool { return slices.Contains(s.arms, arm) }

func (s placing) isBeaten(arm int) bool { return s.losses[arm].outcome == race.Worse }

func (s placing) contenders() []int { return slices.DeleteFunc(slices.Clone(s.arms), s.isBeaten) }

// A sheet is the rounds of a sweep, by size.
type sheet struct {
	*samples.Field
	short, whole map[int][]samples.Round
	margin       race.Margin
	least        float64 // what a figure of zero counts as

	// bias is the most by which whole runs have contradicted short ones. A loss that none has checked may be as far
	// out.
	bias float64

	placings []placing // in ascending order of size
}

func sheetOf(e *samples.Experiment) *sheet {
	s := &sheet{Field: e.Field, short: roundsBySize(e, stageShort), whole: roundsBySize(e, stageWhole)}

	// A crossing's interval is wrong only if the leader at one of its two ends is. Any of the others could have led.
	s.margin = race.Margin{Risk: risk, Tolerance: MostLoss, MinRounds: minRounds}.Among(len(s.Candidates))
	s.least = s.leastFigure()
	s.rank()
	bias := 0.0
	for _, at := range s.placings {
		for _, loss := range at.losses {
			bias = max(bias, loss.bias)
		}
	}
	if s.bias = bias; bias > 0 {
		s.rank()
	}
	return s
}

func roundsBySize(e *samples.Experiment, name string) map[int][]samples.Round {
	rounds := map[int][]samples.Round{}
	for _, stage := range e.Named(name) {
		for _, r := range stage.Rounds {
			if size := stage.Cases[r.Case].Size; len(r.Arms) > 0 {
				rounds[size] = append(rounds[size], r)
			}
		}
	}
	return rounds
}

func (s *sheet) leastFigure() float64 {
	// Less than half a count in an op comes from the runtime, or from set-up. go test would print it as 0.
	const halfACount, farBelow = 0.5, 100
	if s.Counts {
		return halfACount
	}
	least := 1.0
	for _, rounds := range s.short {
		for _, r := range rounds {
			for _, figure := range r.Ns {
				if figure > 0 {
					least = min(least, figure)
				}
			}
		}
	}
	return least / farBelow
}

// cost returns the logarithm of a figure, with the sign by which less is better.
func (s *sheet) cost(figure float64) float64 {
	if s.Higher {
		return -math.Log(max(figure, s.least))
	}
	return math.Log(max(figure, s.least))
}

// losses returns that of a to b in each round that has both.
func (s *sheet) losses(rounds []samples.Round, a, b int) (all []float64) {
	for _, r := range rounds {
		mine, hasA := r.Time(a)
		theirs, hasB := r.Time(b)
		if hasA && hasB {
			all = append(all, s.cost(mine)-s.cost(theirs))
		}
	}
	return all
}

func (s *sheet) rank() {
	s.placings = nil
	for _, size := range slices.Sorted(maps.Keys(s.short)) {
		s.placings = append(s.placings, s.placingAt(size))
	}
}

// placingAt starts from any arm, and moves while another beats it. Noise can make that go in a circle.
func (s *sheet) placingAt(size int) placing {
	at := placing{size: size, losses: map[int]gap{}}
	for _, r := range s.short[size] {
		for _, arm := range r.Arms {
			at.arms = insert(at.arms, arm)
		}
	}
	byLoss := func(a, b int) int { return cmp.Compare(at.losses[a].estimate, at.losses[b].estimate) }
	hasLed := map[int]bool{}
	leader := at.arms[0]
	for next := leader; !hasLed[next]; next = slices.MinFunc(at.arms, byLoss) {
		leader, hasLed[next] = next, true
		for _, arm := range at.arms {
			at.losses[arm] = s.loss(size, arm, leader)
		}
	}
	others := slices.DeleteFunc(at.arms, func(arm int) bool { return arm == leader })
	slices.SortStableFunc(others, byLoss)
	at.arms = slices.Insert(others, 0, leader)
	return at
}

// loss returns that of a to b.
func (s *sheet) loss(size, a, b int) gap {
	if a == b {
		return gap{outcome: race.Same}
	}
	g := s.shortLoss(s.losses(s.short[size], a, b))
	wasDecided := s.margin.JudgeBounds(g.estimate, g.low, g.high).Decisive()
	if whole := s.losses(s.whole[size], a, b); len(whole) > 0 {
		g.check(whole)
	} else {
		g.low, g.high = g.low-s.bias, g.high+s.bias
	}
	g.outcome = s.margin.JudgeBounds(g.estimate, g.low, g.high)
	g.isDisputed = g.outcome == race.Open && g.wholeRounds > 0 && (wasDecided || g.bias > 0)
	return g
}

func (s *sheet) shortLoss(losses []float64) gap {
	g := gap{rounds: len(losses), short: stats.Trimmed(losses)}
	if s.Origin == samples.Benchmarks { // whose rounds differ by their layouts, and that spread must count
		g.short = stats.LightlyTrimmed(losses)
	}
	interval := s.margin.Interval(g.short)
	if s.Origin == samples.Saved && len(losses) > 0 {
		interval.Radius = s.unpairedRadius(g.short, losses)
	}
	g.estimate, g.low, g.high = interval.Estimate, interval.Low(), interval.High()
	return g
}

// unpairedRadius is for rounds that are all there will be, so it need hold for only one look.
func (s *sheet) unpairedRadius(loss stats.Summary, losses []float64) float64 {
	radius, noise := (slices.Max(losses)-slices.Min(losses))/2, singleNoise
	if len(losses) >= minRounds {
		radius, noise = loss.RadiusOf(len(losses), risk/2), unpairedNoise
	}
	if s.Counts {
		return radius
	}
	return math.Hypot(radius, noise)
}

// check sets a loss from short runs against those from whole ones. These are too few to show their own noise, which
// is taken to be no less than that of the short ones.
func (g *gap) check(losses []float64) {
	g.wholeRounds = len(losses)
	whole := stats.Mean(losses)
	radius := max(g.short.RadiusOf(len(losses), risk/2), tolerance)
	if len(losses) >= minRounds {
		radius = max(radius, whole.RadiusOf(len(losses), risk/2))
	}
	if difference := math.Abs(whole.Mean - g.estimate); difference > radius+2*g.short.StandardError()+MostLoss {
		g.estimate, g.low, g.high, g.bias = whole.Mean, whole.Mean-radius, whole.Mean+radius, difference
		return
	}
	g.low, g.high = min(g.low, whole.Mean-radius/2), max(g.high, whole.Mean+radius/2)
}

// isConfirmed reports whether whole runs have set the leader against all that may be as good, and against the next.
func (s placing) isConfirmed() bool {
	for i, arm := range s.arms[1:] {
		if (i == 0 || !s.isBeaten(arm)) && s.losses[arm].wholeRounds == 0 {
			return false
		}
	}
	return len(s.arms) > 1
}

// contested returns the placings that have several candidates.
func (s *sheet) contested() []placing {
	return slices.DeleteFunc(slices.Clone(s.placings), func(at placing) bool { return len(at.arms) < 2 })
}

func (s *sheet) isGiven(size int) bool { return slices.Contains(s.Sizes, size) }
