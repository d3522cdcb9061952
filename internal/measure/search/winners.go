package search

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A reign is a run of placings in none of which some candidates are beaten.
type reign struct {
	arms     []int // those candidates, the best first
	placings []placing
}

// A handover is a crossing from one candidate to another.
type handover struct {
	from, to int
	between  []point // whose leads are those of to
}

func (h handover) low() int  { return h.between[0].Size }
func (h handover) high() int { return lastOf(h.between).Size }

// place returns the size at which the lead passes zero.
func (h handover) place() float64 { return changeIn(h.between, upper) }

// reigns divides the sizes into as few runs as can be. So the winner changes only where it must, and candidates that
// are level never seem to take turns.
func (s *sheet) reigns() []reign {
	contested := s.contested()
	var all []reign
	for i, at := range contested {
		// A candidate that lacks a size has not lost there, unless it has no more.
		goesOn := func(arm int) bool {
			return !at.isBeaten(arm) && slices.ContainsFunc(contested[i:], func(l placing) bool { return l.has(arm) })
		}
		if len(all) == 0 || !slices.ContainsFunc(lastOf(all).arms, goesOn) {
			all = append(all, reign{arms: at.contenders()})
		}
		last := &all[len(all)-1]
		last.arms = slices.DeleteFunc(last.arms, func(arm int) bool { return !goesOn(arm) })
		last.placings = append(last.placings, at)
	}
	for _, r := range all {
		slices.SortStableFunc(r.arms, func(a, b int) int { return cmp.Compare(r.totalLoss(a), r.totalLoss(b)) })
	}
	return all
}

func (r reign) totalLoss(arm int) (total float64) {
	for _, at := range r.placings {
		total += at.losses[arm].estimate
	}
	return total
}

// handover returns the crossing between two reigns. It runs from a size of the first on which the later winner is
// beaten, to one of the second on which the earlier one is. There is none if either reign lacks such a size.
func (s *sheet) handover(before, after reign) (h handover, ok bool) {
	h = handover{from: before.arms[0], to: after.arms[0]}
	backward := slices.Clone(before.placings)
	slices.Reverse(backward)
	low, high := firstWin(backward, h.from, h.to), firstWin(after.placings, h.to, h.from)
	for _, at := range s.placings {
		if at.size >= low && at.size <= high && at.has(h.from) && at.has(h.to) {
			lead := stats.Interval{Estimate: s.loss(at.size, h.from, h.to).estimate}
			h.between = append(h.between, point{Point: result.Point{Size: at.size}, lead: lead})
		}
	}
	return h, low >= 0 && high >= 0
}

// firstWin returns the nearest size, going away from a crossing, on which the loser is beaten, or -1. It goes on past a
// size close behind that one on which the loser seems ahead again, since another run may put the crossing there.
func firstWin(outward []placing, winner, loser int) int {
	size, hasRelapsed := -1, false
	for _, at := range outward {
		switch {
		case !at.has(winner) || !at.has(loser):
		case at.isBeaten(loser) && (size < 0 || hasRelapsed):
			size, hasRelapsed = at.size, false
		case size >= 0 && max(at.size, size) <= reach*min(at.size, size):
			hasRelapsed = hasRelapsed || at.losses[loser].estimate < at.losses[winner].estimate
		}
	}
	return size
}

func (s *sheet) handovers() (all []handover) {
	reigns := s.reigns()
	for i := 1; i < len(reigns); i++ {
		if h, ok := s.handover(reigns[i-1], reigns[i]); ok {
			all = append(all, h)
		}
	}
	return all
}

// restsOn reports whether the answer needs the winner of a size: one that was given, or that ends a crossing or the
// whole sweep. Once short runs have misled, it needs all.
func (s *sheet) restsOn() func(size int) bool {
	var ends []int
	if contested := s.contested(); len(contested) > 0 {
		ends = []int{contested[0].size, lastOf(contested).size}
	}
	for _, h := range s.handovers() {
		ends = append(ends, h.low(), h.high())
	}
	return func(size int) bool { return s.bias > 0 || s.isGiven(size) || slices.Contains(ends, size) }
}

// Sweep computes the result of a Sweep experiment.
func Sweep(e *samples.Experiment) result.Sweep {
	s := sheetOf(e)
	r := result.Sweep{
		Summary:    summarize(e),
		Candidates: s.Candidates,
		Crossings:  []result.Handover{},
		Spans:      []result.Span{},
		Standings:  []result.Standing{},
		Exponents:  s.exponents(),
		Metric:     s.Metric,
		Higher:     s.Higher,
		SizeName:   s.SizeName,
		Slice:      s.Slice,
		Assumed:    s.Assumed,
		Notes:      slices.Clone(s.Notes),
	}
	reigns := s.reigns()
	for i, now := range reigns {
		span := result.Span{Winner: s.Candidates[now.arms[0]]}
		span.First, span.Last = now.placings[0].size, lastOf(now.placings).size
		for _, arm := range now.arms[1:] {
			span.Level = append(span.Level, s.Candidates[arm])
		}
		if i+1 < len(reigns) {
			var h handover
			if h, span.Crossed = s.handover(now, reigns[i+1]); span.Crossed {
				r.Crossings = append(r.Crossings, s.published(h))
				r.Notes = append(r.Notes, s.unseenNotes(h)...)
			}
		}
		r.Spans = append(r.Spans, span)
	}
	for _, at := range s.placings {
		r.Standings = append(r.Standings, s.figuresOf(at))
	}
	switch note := s.openNote(e); {
	case note != "":
		r.Notes = append(r.Notes, note)
	case len(r.Crossings) > 0:
		r.Status = result.Found
	default:
		r.Status = result.NoCrossover
	}
	return r
}

func (s *sheet) published(h handover) result.Handover {
	size := min(max(int(math.Round(h.place())), h.low()+1), h.high())
	return result.Handover{From: s.Candidates[h.from], To: s.Candidates[h.to], Size: size, Low: h.low(), High: h.high()}
}

// unseenNotes names each other candidate whose line passes below a crossing, between the sizes on each side of that.
func (s *sheet) unseenNotes(h handover) (notes []string) {
	const unseen = "%s may be better than both %s and %s round %d, where no size was measured."
	place := h.place()
	i := max(slices.IndexFunc(h.between, func(p point) bool { return float64(p.Size) >= place }), 1)
	below, above := h.between[i-1].Size, h.between[i].Size
	share := math.Log(place/float64(max(below, 1))) / math.Log(float64(above)/float64(max(below, 1)))
	for arm, name := range s.Candidates {
		first, last := s.loss(below, arm, h.from), s.loss(above, arm, h.from)
		isThird := arm != h.from && arm != h.to && first.rounds > 0 && last.rounds > 0
		if isThird && (1-share)*first.high+share*last.high < -MostLoss && above > below+1 {
			crossing := s.published(h)
			notes = append(notes, fmt.Sprintf(unseen, name, crossing.From, crossing.To, crossing.Size))
		}
	}
	return notes
}

// openNote says what a sweep had no time for, if anything.
func (s *sheet) openNote(e *samples.Experiment) string {
	var unconfirmed []int
	restsOn := s.restsOn()
	for _, at := range s.contested() {
		if s.Origin == samples.Benchmarks && restsOn(at.size) && !at.isConfirmed() {
			unconfirmed = append(unconfirmed, at.size)
		}
	}
	switch {
	case len(unconfirmed) == 1:
		return fmt.Sprintf("Not settled: no whole run has confirmed the winner at %d.", unconfirmed[0])
	case len(unconfirmed) > 1:
		return fmt.Sprintf("Not settled: no whole run has confirmed the winners at %d sizes from %d to %d.",
			len(unconfirmed), unconfirmed[0], lastOf(unconfirmed))
	case e.End == nil:
		return "Not settled: the run ended before the search did."
	}
	return ""
}

func (s *sheet) figuresOf(at placing) result.Standing {
	r := result.Standing{Size: at.size, Added: !s.isGiven(at.size), Confirmed: at.isConfirmed()}
	for _, arm := range at.arms {
		loss := at.losses[arm]
		ratio := result.Ratio{Estimate: math.Exp(loss.estimate), Low: math.Exp(loss.low), High: math.Exp(loss.high)}
		r.Figures = append(r.Figures, result.Figure{
			Candidate: s.Candidates[arm],
			Value:     s.figure(at, arm),
			OverBest:  ratio,
			Beaten:    at.isBeaten(arm),
		})
	}
	return r
}

// figure returns a candidate's median, from whole runs where those differ.
func (s *sheet) figure(at placing, arm int) float64 {
	rounds := s.short[at.size]
	hasArm := func(r samples.Round) bool { return slices.Contains(r.Arms, arm) }
	if s.bias > 0 && slices.ContainsFunc(s.whole[at.size], hasArm) {
		rounds = s.whole[at.size]
	}
	if s.Metric == result.TimeMetric {
		return medianTime(rounds, arm) / 1e9
	}
	return medianTime(rounds, arm)
}

// exponents fits each candidate on the upper half of its range, where fixed costs matter least.
func (s *sheet) exponents() []result.Exponent {
	const fewest, leastRange = 3, 2
	all := []result.Exponent{}
	for arm, name := range s.Candidates {
		var xs, ys []float64
		for _, at := range s.placings {
			if at.has(arm) && at.size > 0 && s.figure(at, arm) > 0 {
				xs, ys = append(xs, math.Log(float64(at.size))), append(ys, math.Log(s.figure(at, arm)))
			}
		}
		if len(xs) == 0 || lastOf(xs)-xs[0] < math.Log(leastRange) {
			continue
		}
		from := 0
		for len(xs)-from > fewest && xs[from+1] <= (xs[0]+lastOf(xs))/2 {
			from++
		}
		xs, ys = xs[from:], ys[from:]
		fit := result.Exponent{Candidate: name, Exponent: (ys[1] - ys[0]) / (xs[1] - xs[0])}
		if len(xs) >= fewest {
			slope := stats.Slope(xs, ys)
			fit.Exponent, fit.Radius = slope.Mean, slope.RadiusOf(len(xs), risk/2)
		}
		all = append(all, fit)
	}
	return all
}
