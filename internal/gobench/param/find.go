package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A package has many numbers and many benchmarks, and there is time for few of the pairs. So all the candidates are
// made variable in one build, and probed in another. One brief run of each benchmark then tells which it reaches, and
// whether half or double the value would change anything. Only those pairs are timed.

// A candidate is a knob that the benchmarks may reach.
type candidate struct {
	knob     int
	values   [2]int // half and double
	pairings []*pairing

	fault  string // of a value, if it does not work
	tested bool   // both values have passed the tests
}

// A pairing is a candidate on one benchmark.
type pairing struct {
	benchmark int
	logs      [2][]float64 // of the cost of each value over the current one's, by round
}

// findMargin is that of an effect. It is only a reason to tune, so the many pairs need not share their risk.
var findMargin = race.Margin{Risk: usual.Risk, Tolerance: 0.02, MinRounds: usual.MinRounds}

func (p *pairing) loss(side int) stats.Summary { return stats.Trimmed(slices.Clone(p.logs[side])) }

// size returns the greater of its two changes: in the estimate, or only of those that are sure.
func (p *pairing) size(onlySure bool) (size float64) {
	for side := range p.logs {
		if loss := p.loss(side); !onlySure || findMargin.Judge(loss).Decisive() {
			size = max(size, math.Abs(loss.Mean))
		}
	}
	return size
}

// strongest returns the candidate's pairings, the greatest sure change first, and then the greatest that may be.
func (c *candidate) strongest() []*pairing {
	return slices.SortedStableFunc(slices.Values(c.pairings), func(a, b *pairing) int {
		return cmp.Or(cmp.Compare(b.size(true), a.size(true)), cmp.Compare(b.size(false), a.size(false)))
	})
}

func (c *candidate) size(onlySure bool) (size float64) {
	for _, p := range c.pairings {
		size = max(size, p.size(onlySure))
	}
	return size
}

// Find lists the numbers of a package that are worth tuning for its benchmarks. The job has no knobs.
func Find(ctx context.Context, o Options, job Job, log io.Writer) (*Found, error) {
	const discoveryShare, timingShare = 0.25, 0.65
	s, err := newSession(ctx, o, log)
	if err != nil {
		return nil, err
	}
	defer s.workspace.Close()
	t, err := s.locate(ctx, job)
	if err != nil {
		return nil, err
	}
	t.knobs = t.source.Candidates()
	err = t.build(ctx, nil)
	if err == nil {
		err = t.discover(ctx, s.end().Share(discoveryShare))
	}
	if err == nil {
		err = t.checkObjective()
	}
	if err != nil {
		return nil, err
	}
	candidates := t.reached()
	s.say(fmt.Sprintf("%d numbers look like a size, a limit or a switch, and the benchmarks may reach %d",
		len(t.knobs), len(candidates)))
	err = s.withinBudget(ctx, s.end(), func(ctx context.Context) error {
		if err := t.timeAll(ctx, candidates, s.end().Share(timingShare)); err != nil {
			return err
		}
		return t.testAll(ctx, candidates, s.end())
	})
	return t.found(candidates), err
}

// reached returns the candidates that a benchmark reads or may read. Those that each need builds come last.
func (t *tuner) reached() (all []*candidate) {
	var needBuilds []*candidate
	for knob, k := range t.knobs {
		c := &candidate{knob: knob, values: [2]int{k.Current / 2, 2 * k.Current}}
		benchmarks, isRead := t.benchmarksFor(knob, c.values)
		for _, b := range benchmarks {
			c.pairings = append(c.pairings, &pairing{benchmark: b})
		}
		if isRead && t.variable[knob] {
			all = append(all, c)
		} else if isRead {
			needBuilds = append(needBuilds, c)
		}
	}
	return append(all, needBuilds...)
}

// benchmarksFor returns a few quick benchmarks that some values of a knob would affect, and whether any reads it.
func (t *tuner) benchmarksFor(knob int, values [2]int) (chosen []int, isRead bool) {
	const most, slowestInSlices = 6, 8
	var affected []int
	for first := 0; first < len(t.leaves); {
		top := t.leaves[first].top
		_, reads := top.spans[knob]
		isRead = isRead || reads || top.spans == nil
		for _, name := range top.affected(knob, values) {
			b := first + slices.Index(top.found.Leaves, name)
			if l := t.leaves[b]; l.op <= slowestInSlices*t.Slice && !t.benchmarks[b].lacksObjective {
				affected = append(affected, b)
			}
		}
		first += len(top.found.Leaves)
	}
	isSlow := func(b int) int { return min(int(t.leaves[b].took/(roundLength*max(t.Slice, time.Millisecond))), 1) }
	for _, i := range driver.Spread(len(affected)) {
		chosen = append(chosen, affected[i])
	}
	slices.SortStableFunc(chosen, func(a, b int) int { return isSlow(a) - isSlow(b) })
	return chosen[:min(len(chosen), most)], isRead
}

// affected returns some leaves that either of two values of a knob would affect. A process tells only of the first, so
// where every value matters, the middle one and the last stand for the others.
func (top *top) affected(knob int, values [2]int) (names []string) {
	leaves, span := top.found.Leaves, top.spans.Of(knob)
	add := func(name string) {
		if slices.Contains(leaves, name) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	for _, value := range values {
		excludes := func(n narrowing) bool { return n.knob == knob && !n.span.Has(value) }
		if i := slices.IndexFunc(top.narrowed, excludes); i >= 0 {
			add(top.narrowed[i].benchmark)
		}
	}
	isUnplaced := names == nil && (!span.Has(values[0]) || !span.Has(values[1])) // as when set-up has read it
	if top.spans == nil || span.Lo == span.Hi || isUnplaced {
		add(leaves[len(leaves)/2])
		add(leaves[len(leaves)-1])
	}
	return names
}

// timeAll gives every pairing a round, and then more to the few of each candidate that seem to change most.
func (t *tuner) timeAll(ctx context.Context, candidates []*candidate, until race.Deadline) error {
	const firstShare, kept, mostRounds = 0.5, 2, 8
	first := until.Share(firstShare)
	quick := slices.DeleteFunc(slices.Clone(candidates), func(c *candidate) bool { return !t.variable[c.knob] })
	for i := 0; slices.ContainsFunc(quick, func(c *candidate) bool { return i < len(c.pairings) }); i++ {
		for _, c := range quick {
			if i < len(c.pairings) && first.Left() > 0 {
				if err := t.timePairing(ctx, c, c.pairings[i]); err != nil {
					return err
				}
			}
		}
	}
	slices.SortStableFunc(quick, func(a, b *candidate) int { return cmp.Compare(b.size(false), a.size(false)) })
	for _, c := range append(quick, candidates[len(quick):]...) {
		if until.Left() < 2*t.buildTime && !t.variable[c.knob] {
			break
		}
		for _, p := range c.strongest()[:min(len(c.pairings), kept)] {
			for try := 0; try < mostRounds && p.isOpen() && c.fault == "" && until.Left() > 0; try++ {
				if err := t.timePairing(ctx, c, p); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// isOpen reports whether more rounds may yet show an effect. Most pairings have none, and that need not be proved.
func (p *pairing) isOpen() bool {
	const fewest = 2
	if len(p.logs[0]) < fewest {
		return true
	}
	return p.size(false) > findMargin.Tolerance && p.size(true) < p.size(false)
}

func (t *tuner) timePairing(ctx context.Context, c *candidate, p *pairing) error {
	if c.fault != "" {
		return nil
	}
	// A number that is only compared can be set at any time. Any other may have been copied by then.
	l, current := t.leaves[p.benchmark], t.start()
	if l.isChecked = true; l.method < inHeats {
		l.method = inOneProcess
		if span := l.spans.Of(c.knob); span.Lo == span.Hi || l.spans == nil {
			l.method = inProcesses
		}
	}
	figures, err := t.time(ctx, p.benchmark, []point{
		current, current.with(c.knob, c.values[0]), current.with(c.knob, c.values[1]),
	})
	if d, failed := errors.AsType[drop](err); failed {
		c.fault = t.faultOf(c, d.point[c.knob], d.why)
		return nil
	}
	for side := 0; side < len(p.logs) && figures != nil; side++ {
		cost := t.costOf(figures[1+side], t.objective) / t.costOf(figures[0], t.objective)
		p.logs[side] = append(p.logs[side], math.Log(cost))
	}
	return err
}
