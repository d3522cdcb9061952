package match

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
)

// The schedule has one rule. The benchmark that needs the least time to be done goes first, which decides the most of
// them within any budget. One that seems to have changed counts its time for less, so that it is told of early.
// Those that have been seen to run changed code come before those that have not. What cannot hide a regression waits
// until nothing else wants the time.

const (
	// passLength is long beside judging all the benchmarks again, and short enough to follow what they show.
	passLength = 2 * time.Second

	// urgency is the factor on a benchmark's excess in its claim: a change of 10% beyond the tolerance makes its time
	// count for a twentieth.
	urgency = 200

	// The benchmarks that seem to run no changed code get the last part of the budget, if they need that much.
	partForRemote = 3

	// A benchmark is given up for want of time only once so many layouts have shown its spread.
	layoutsToGiveUp = 20
)

// A step is the runs of one benchmark on one layout, or one trace.
type step struct {
	entry   *Entry
	request driver.Request
	runs    int
}

// A claim is what one benchmark asks of the next pass.
type claim struct {
	steps     []step
	remaining time.Duration // until it is done, at best
	excess    float64
	canWait   bool
}

func (c claim) rank() float64 { return c.remaining.Seconds() / (1 + urgency*c.excess) }

// claims returns those that may have time now, the first to be served first.
func (m *Match) claims(until race.Deadline) []claim {
	m.countPairs()
	var urgent, changed, remote, waiting []claim
	var forRemote time.Duration
	left, hasYielded := until.Left(), m.Yield != nil && m.Yield.Left() <= 0
	for _, e := range m.Entries {
		c := m.claimOf(e, left)
		if len(c.steps) == 0 && m.WantsTrace(e) {
			c = m.claimTo(left, e.traceStep(true))
			c.canWait = true
		}
		switch {
		case len(c.steps) == 0:
		case len(e.finding.Urgent) > 0 && !c.canWait:
			urgent = append(urgent, c)
		case hasYielded:
		case e.IsRemote && e.MayBeSpared:
			remote, forRemote = append(remote, c), forRemote+c.remaining
		case !c.canWait:
			changed = append(changed, c)
		case m.Yield == nil:
			waiting = append(waiting, c)
		}
	}
	groups := [][]claim{slices.Concat(urgent, changed), remote}
	if len(remote) > 0 && left <= min(2*forRemote, until.At/partForRemote) { // with room for a wrong forecast
		groups = [][]claim{urgent, remote, changed}
	}
	if len(urgent)+len(changed)+len(remote) == 0 {
		groups = [][]claim{waiting}
	}
	for _, group := range groups {
		slices.SortStableFunc(group, func(a, b claim) int { return cmp.Compare(a.rank(), b.rank()) })
	}
	return slices.Concat(groups...)
}

// nextPass returns the steps to take next. Each fits in the time that is left.
func (m *Match) nextPass(until race.Deadline) (pass []step) {
	left := until.Left()
	// A pass lasts as long as its longest step on a shared core, so the other cores may as well be busy for that long.
	var shared, alone, longest time.Duration
	add := func(s step) {
		pass = append(pass, s)
		if s.request.Method == record.Shared {
			shared, longest = shared+m.timeOf(s), max(longest, m.Sampler.Cost(s.request))
		} else {
			alone += m.timeOf(s)
		}
	}
	for _, c := range m.claims(until) {
		if len(pass) > 0 && shared >= longest && shared+alone >= min(passLength, left) {
			return pass
		}
		for _, s := range c.steps {
			add(s)
		}
	}
	// No other benchmark wants the idle cores, so they take the whole runs that may be wanted next.
	for queue := slices.Clone(pass); len(queue) > 0; queue = queue[1:] {
		s := queue[0]
		s.request.Layout++
		isSpare := s.request.Whole && s.request.Method == record.Shared && !s.request.Trace
		if isSpare && s.request.Layout < verdict.MinLayouts && shared < longest*9/10 && !slices.Contains(pass, s) {
			add(s)
			queue = append(queue, s)
		}
	}
	return pass
}

// timeOf returns a step's share of the whole machine's time.
func (m *Match) timeOf(s step) time.Duration {
	total := time.Duration(s.runs) * m.Sampler.Cost(s.request)
	if s.request.Method == record.Shared {
		return total / time.Duration(m.Sampler.Cores())
	}
	return total
}

// stepOf returns the next step of a kind.
func (e *Entry) stepOf(kind record.Kind) step {
	s := step{entry: e, runs: verdict.ShortRuns, request: driver.Request{
		Benchmark: e.Benchmark, Kind: kind, Layout: e.Record.Layouts(kind), Threads: e.finding.Traits.Threads,
	}}
	if kind.Whole {
		s.runs = 1
	}
	return s
}

func (e *Entry) traceStep(whole bool) step {
	s := e.singleStep(whole)
	s.request.Trace, s.request.ToEnd = true, !e.MayBeSpared
	return s
}

// singleStep returns a step of one run, on a shared core if it can have one.
func (e *Entry) singleStep(whole bool) step {
	s := e.stepOf(record.Kind{Method: record.Shared, Whole: whole})
	s.runs = 1
	if e.Record.AloneOnly {
		s.request.Method = record.Alone
	}
	return s
}

// claimTo returns the claim to one step, if that fits in the time that is left.
func (m *Match) claimTo(left time.Duration, s step) (c claim) {
	if m.Sampler.Cost(s.request) < left {
		c.steps, c.remaining = []step{s}, m.timeOf(s)
	}
	return c
}

func (m *Match) claimOf(e *Entry, left time.Duration) (c claim) {
	switch {
	case !e.isOpen():
		return c
	case e.Record.Prescan == nil:
		c = m.claimTo(left, e.singleStep(false))
		if e.IsRemote { // its pre-scan is of no use without its trace
			c.remaining += m.timeOf(e.traceStep(true))
		}
	case e.MayBeSpared:
		c = m.claimTo(left, e.traceStep(e.IsRemote))
	default:
		if c = m.claimToWants(e, e.finding.Urgent, left); len(c.steps) == 0 {
			c = m.claimToWants(e, e.finding.Wants, left)
		}
	}
	return c
}

func (m *Match) claimToWants(e *Entry, wants []verdict.Want, left time.Duration) (c claim) {
	c.excess, c.canWait = e.finding.Excess, e.finding.CanWait
	for _, w := range wants {
		s := e.stepOf(w.Kind)
		isHopeless := s.request.Layout >= layoutsToGiveUp && max(m.timeFor(s, w.Least), m.linksFor(w.Least)) > left
		if isHopeless || max(m.timeOf(s), m.Sampler.Cost(s.request)) >= left {
			continue
		}
		c.remaining += m.timeFor(s, w.Least) + m.shareOfLinks(s, w.Least)
		// A forecast is rough, so a pass takes only as much of it as fits in its own length.
		count := min(w.Least, verdict.MinLayouts, float64(min(passLength, left))/float64(max(m.timeOf(s), 1)))
		for range max(int(math.Round(count)), 1) {
			c.steps = append(c.steps, s)
			s.request.Layout++
		}
	}
	return c
}

// timeFor returns what a step would take on so many layouts.
func (m *Match) timeFor(s step, layouts float64) time.Duration { return times(layouts, m.timeOf(s)) }

// shareOfLinks returns what a step must wait for new layouts, to go on for so many. All the benchmarks of its pair will
// need the first few, but later ones may be for it alone.
func (m *Match) shareOfLinks(s step, layouts float64) time.Duration {
	use := m.pairs[s.entry.Benchmark.Pair]
	last := float64(s.request.Layout) + layouts
	wait := m.linksFor(max(last-float64(use.layouts), 0))
	if last <= verdict.MinLayouts {
		wait /= time.Duration(max(use.open, 1))
	}
	return wait
}

// A pairUse is how far the benchmarks of one pair have come.
type pairUse struct{ layouts, open int }

func (m *Match) countPairs() {
	m.pairs = map[*build.Pair]pairUse{}
	for _, e := range m.Entries {
		use := m.pairs[e.Benchmark.Pair]
		for _, o := range e.Record.Observations {
			use.layouts = max(use.layouts, o.Layout+1)
		}
		if e.isOpen() && !e.MayBeSpared {
			use.open++
		}
		m.pairs[e.Benchmark.Pair] = use
	}
}

// linksFor returns what their links would take, if no other benchmark shared them.
func (m *Match) linksFor(layouts float64) time.Duration { return times(layouts, m.Sampler.LinkTime()) }

func times(factor float64, d time.Duration) time.Duration {
	return time.Duration(min(factor*float64(max(d, 1)), float64(verdict.FarBeyond)))
}

// forecastBudgets notes for each open benchmark about what budget would have decided it. Those that need least would
// have come first. Nothing is known of one that has had too few layouts to show its spread.
func (m *Match) forecastBudgets(budget, left time.Duration) {
	type need struct {
		*Entry
		runs, links time.Duration
	}
	var needs []need
	for _, e := range m.Entries {
		n, isKnown := need{Entry: e}, false
		for _, w := range e.finding.Wants {
			s := e.stepOf(w.Kind)
			n.runs, n.links = n.runs+m.timeFor(s, w.Likely), max(n.links, m.linksFor(w.Likely))
			isKnown = isKnown || s.request.Layout >= verdict.MinLayouts
		}
		if isKnown {
			needs = append(needs, n)
		}
	}
	slices.SortFunc(needs, func(a, b need) int { return cmp.Compare(a.runs, b.runs) })
	total := budget - left
	for _, n := range needs {
		total = min(total+n.runs, verdict.FarBeyond)
		n.Record.Budget = max(total+n.links, budget+1)
	}
}
