package gate

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/driver"
)

// A queue is a class of open benchmarks. The queues that have any share the time by their weights, and
// within each the most urgent go first.
type queue int

const (
	unseen   queue = iota // not yet timed at all
	suspects              // worse than the tolerance, as far as is known
	others
	slow // a visit takes longer than many of the rest together
	queues
)

// While any benchmark is unseen, only the suspects that are plain to see go on beside them.
var weights = [queues]float64{unseen: 3, suspects: 3, others: 1.5, slow: 1}

const (
	slowVisit = time.Second
	passTime  = 500 * time.Millisecond // of one visit to each benchmark in a pass

	// plainExcess is an excess that noise seldom gives, even in one visit.
	plainExcess = 0.25

	// mostSuspects are followed at a time, so that the worst soon have their layouts.
	mostSuspects = 4

	// With fewer layouts, a verdict waits for their number and not for their precision.
	enoughLayouts = 12

	// A layout is timed for about so many times as long as its link took, with a limit for each benchmark.
	// Beyond enoughLayouts, both grow with their number.
	timingPerLink = 1.5
	mostVisits    = 24

	// A benchmark is given up, to save time, only once so many layouts have shown its spread.
	layoutsToGiveUp = 20
)

// A schedule decides which benchmarks to visit next.
type schedule struct {
	isLinked func(o *driver.Origin, layout int) bool

	queue queue // of this pass
	used  [queues]float64
}

// charge counts time against the queue of this pass.
func (s *schedule) charge(took time.Duration) { s.used[s.queue] += took.Seconds() / weights[s.queue] }

func (b *benchmark) queue(anyUnseen bool) queue {
	switch {
	case b.VisitTime >= slowVisit:
		return slow
	case len(b.Layouts) == 0:
		return unseen
	case b.outlook.excess > plainExcess, b.evidence() > 0 && !anyUnseen:
		return suspects
	}
	return others
}

// next returns the benchmarks of the next pass, which fit in the time that is left.
func (s *schedule) next(benchmarks []*benchmark, left time.Duration) []*benchmark {
	open := slices.DeleteFunc(slices.Clone(benchmarks), func(b *benchmark) bool { return b.closed || !b.isWorth(left) })
	anyUnseen := slices.ContainsFunc(open, func(b *benchmark) bool { return b.queue(false) == unseen })
	var waiting [queues][]*benchmark
	for _, b := range open {
		if q := b.queue(anyUnseen); !anyUnseen || q == unseen || q == suspects {
			waiting[q] = append(waiting[q], b)
		}
	}
	for _, members := range waiting {
		slices.SortStableFunc(members, moreUrgent)
	}
	if !s.choose(waiting) {
		return nil
	}
	members := waiting[s.queue]
	if s.queue == suspects {
		members = members[:min(len(members), mostSuspects)]
	}

	// The others of its queue will want a layout too, so they share the cost of its link.
	demand := map[*driver.Origin]time.Duration{}
	for _, b := range members {
		demand[b.Origin] += b.VisitTime
	}
	var pass []*benchmark
	for length := time.Duration(0); len(pass) < len(members) && length < passTime; {
		b := members[len(pass)]
		pass = append(pass, b)
		length += b.VisitTime
		b.raiseQuota(demand[b.Origin])
	}
	return pass
}

// choose takes the queue that would have had the least of its share after one more visit, and reports whether
// any has a benchmark.
func (s *schedule) choose(waiting [queues][]*benchmark) bool {
	least := math.Inf(1)
	for q, members := range waiting {
		if len(members) == 0 {
			continue
		}
		if after := s.used[q] + members[0].VisitTime.Seconds()/weights[q]; after < least {
			s.queue, least = queue(q), after
		}
	}
	for q, members := range waiting {
		if len(members) == 0 { // it saves up nothing while it is empty
			s.used[q] = max(s.used[q], s.used[s.queue])
		}
	}
	return !math.IsInf(least, 1)
}

// moreUrgent puts first those with no pairs, then those that look worst, then those with one layout, and
// then those that are nearest a verdict.
func moreUrgent(a, b *benchmark) int {
	return cmp.Or(
		cmp.Compare(min(len(a.Layouts), 1), min(len(b.Layouts), 1)),
		cmp.Compare(b.evidence(), a.evidence()),
		cmp.Compare(a.distance(), b.distance()),
	)
}

// evidence grows with the signs of a regression. Where no changed code runs, those that are not plain are noise.
func (b *benchmark) evidence() float64 {
	if len(b.Layouts) == 0 {
		return b.Hint
	}
	if b.Brief && b.outlook.excess <= plainExcess {
		return 0
	}
	return max(b.outlook.excess, 0) * math.Sqrt(float64(b.Visits()))
}

// distance returns about how long it would take to close a benchmark. A screen may pass at any visit, but that
// grows less likely with each that it fails.
func (b *benchmark) distance() time.Duration {
	if b.Brief {
		return time.Duration(b.Visits()) * b.VisitTime
	}
	return b.timeFor(b.outlook.atBest)
}

// timeFor returns how long its visits would take to bring it to so many layouts, as they have been so far.
func (b *benchmark) timeFor(layouts float64) time.Duration {
	have := float64(len(b.Layouts))
	if have == 0 || layouts == 0 {
		return 0
	}
	visits := max(layouts-have, 1) * float64(b.Visits()) / have
	return time.Duration(min(visits*float64(b.VisitTime), float64(farBeyond)))
}

// linksFor is timeFor for the links.
func (b *benchmark) linksFor(layouts float64) time.Duration {
	return time.Duration(min(max(layouts-float64(len(b.Layouts)), 0)*float64(b.LinkTime), float64(farBeyond)))
}

// isWorth reports whether there is time for a visit, and some hope of a verdict.
func (b *benchmark) isWorth(left time.Duration) bool {
	if len(b.Layouts) < layoutsToGiveUp {
		return b.VisitTime < left
	}
	return max(b.timeFor(b.outlook.atBest), b.linksFor(b.outlook.atBest)) < left
}

// raiseQuota sets how many visits a benchmark should have on each layout, if those that share them take that
// long for one each. It never falls, since a layout with fewer visits than the rest adds much noise.
func (b *benchmark) raiseQuota(demand time.Duration) {
	if len(b.Layouts) < driver.MinLayouts { // which any verdict needs, and which may be all that it needs
		b.quota = 1
		return
	}
	isFilled := b.visits[len(b.visits)-1] >= b.quota
	if !isFilled || !b.outlook.needsVisits || b.outlook.likely <= enoughLayouts {
		return
	}
	growth := max(float64(len(b.Layouts))/enoughLayouts, 1)
	balanced := growth * min(timingPerLink*float64(b.LinkTime)/float64(max(demand, 1)), mostVisits)
	b.quota = max(b.quota, min(int(math.Ceil(balanced)), 2*b.quota))
}

// layoutsFor returns the layout of each of a benchmark's visits in this pass. Those at hand are filled up to
// its quota before a new one is begun.
func (s *schedule) layoutsFor(b *benchmark) (layouts []int) {
	for layout, visits := range b.visits {
		if visits < b.quota && len(layouts) < b.quota && s.isLinked(b.Origin, layout) {
			layouts = append(layouts, slices.Repeat([]int{layout}, b.quota-visits)...)
		}
	}
	if len(layouts) > 0 {
		return layouts
	}
	return slices.Repeat([]int{len(b.visits)}, b.quota)
}
