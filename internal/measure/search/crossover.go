package search

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/samples"
)

const (
	stageSweep = "sweep"

	refinements   = 2 // stages that add sizes round the crossings
	sizesInRefine = 6
)

// sweep times A and B across the sizes, then closer round each crossing.
func (s *sampler) sweep(ctx context.Context) error {
	cases, err := s.surveyPair(ctx)
	for stage := 0; err == nil && len(cases) > 0; stage++ {
		until, patience := s.share(0.2), s.patience(s.Deadline)
		err = s.racePair(ctx, stageSweep, cases, s.Deadline, func(p point, all []point) bool {
			if now := s.Clock.Now(); now >= until && changes(all) || !p.open() {
				return p.rough() && now < patience
			}
			// Sizes get equal time, so that the dear ones do not starve those that could be told.
			return !slices.ContainsFunc(all, func(q point) bool {
				return q.open() && slices.Contains(cases, q.sampleCase()) && 4*q.spent() < p.spent()
			})
		})
		if errors.Is(err, errOutOfTime) {
			err = nil
		}
		if stage == refinements || s.AnySizeFrom == 0 {
			break
		}
		cases = refine(Crossover(s.Experiment), cases[0].Input)
	}
	return err
}

// changes reports whether each side wins somewhere.
func changes(all []point) bool {
	wins := func(side int) bool { return slices.ContainsFunc(all, func(p point) bool { return p.winner() == side }) }
	return wins(-1) && wins(1)
}

// refine returns untimed sizes within the crossings.
func refine(r result.Crossover, input string) []samples.Case {
	var cases []samples.Case
	for _, crossing := range r.Crossings {
		for _, size := range Grid(crossing.Low, crossing.High, 2+max(sizesInRefine/len(r.Crossings), 1)) {
			if !slices.Contains(r.Sizes, size) {
				cases = append(cases, samples.Case{Size: size, Input: input})
			}
		}
	}
	return cases
}

// open reports whether p needs more rounds: a clear lead needs less precision.
func (p point) open() bool {
	return p.lead.Radius > max(tolerance, math.Abs(p.lead.Estimate)/3)
}

// spent returns about how long p will have been timed after one more round.
func (p point) spent() float64 { return float64(p.rounds+1) * max(p.A+p.B, float64(2*shortestSlice)) }

// rough reports whether p is decided, but cheap enough to sharpen for its plot.
func (p point) rough() bool {
	return p.rounds < 30 && p.lead.Radius > 3*tolerance && p.A+p.B < float64(2*shortestSlice)
}

// winner returns 1 if B is confidently faster, by more than the tolerance in the
// estimate, -1 if A is, and else 0.
func (p point) winner() int {
	switch {
	case p.lead.Low() > 0 && p.lead.Estimate > tolerance:
		return 1
	case p.lead.High() < 0 && p.lead.Estimate < -tolerance:
		return -1
	}
	return 0
}

// Crossover computes the result of a Crossover experiment.
func Crossover(e *samples.Experiment) result.Crossover {
	all := points(e.Stages)
	r := result.Crossover{Summary: summarize(e), A: e.A, B: e.B, Crossings: []result.Crossing{}, Points: timedPoints(all)}
	decided := -1 // the last point with a winner
	for i, p := range all {
		if p.winner() == 0 {
			continue
		}
		if decided >= 0 && all[decided].winner() != p.winner() {
			c := crossing(all[decided : i+1])
			c.Winner = map[int]string{-1: e.A, 1: e.B}[p.winner()]
			r.Crossings = append(r.Crossings, c)
		}
		decided = i
	}
	// Without a crossing, one could hide in a point that is still open.
	hides := func(p point) bool { return p.winner() == 0 && p.open() }
	hidden := len(all) == 0 || slices.ContainsFunc(all, hides)
	switch {
	case len(r.Crossings) > 1:
		r.Status = result.Several
	case len(r.Crossings) == 1:
		r.Status = result.Found
	case hidden && decided >= 0 && all[decided].winner() == -1 && all[len(all)-1].A > float64(longCall) && !slices.ContainsFunc(all[:decided], hides) && e.End != nil:
		// Calls this long are too dear to tell a near tie, so the claim ends at the last win.
		r.Status, r.Sizes = result.NoCrossover, slices.DeleteFunc(r.Sizes, func(size int) bool { return size > all[decided].Size })
		for _, p := range all[decided+1:] {
			r.Skipped = insert(slices.Clone(r.Skipped), p.Size)
		}
	case hidden:
	case decided >= 0 && all[decided].winner() == 1:
		r.Status = result.FromSmallest
	default:
		r.Status = result.NoCrossover
	}
	return r
}

// crossing locates the change of winner between the first point and the last.
func crossing(between []point) result.Crossing {
	last := len(between) - 1
	lead := func(i int) float64 { return between[i].lead.Estimate * float64(between[last].winner()) }
	// Switch where the new winner's lead over all later points is greatest.
	from, most, total := last, lead(last), lead(last)
	for i := last - 1; i > 0; i-- {
		if total += lead(i); total > most {
			from, most = i, total
		}
	}
	// The lead is at most zero just before that point, so interpolate.
	lo, hi := float64(max(between[from-1].Size, 1)), float64(between[from].Size)
	size := lo * math.Pow(hi/lo, lead(from-1)/(lead(from-1)-lead(from)))
	return result.Crossing{
		Size: min(max(int(math.Ceil(size)), between[from-1].Size+1), between[from].Size),
		Low:  between[0].Size, High: between[last].Size,
	}
}
