package schedule

import (
	"slices"
	"time"

	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/stats"
)

const (
	// MostRestarts stops knobs that chase each other for ever.
	MostRestarts = 8

	// Most visits end long before their share is spent, so each may take this many times it.
	overcommit = 2

	// A task may take this many shares for a first answer, since others wait for that.
	sharesForAnswer = 2

	// A task that is settled claims this part of what it did before.
	settledClaim = 0.5

	// An audit that a tuned value awaits needs at least this long, whatever its weight, and is of no use unless it
	// ends. The knobs leave time for each, up to a part of the budget.
	usualAudit    = 300 * time.Millisecond
	mostForAudits = 0.5

	// The knobs leave at least this part of the budget to the tasks that wait for them, since a
	// knob that moves late makes those due again.
	leastForOthers = 0.04

	// A reserve takes no more than this part of the time that is left.
	mostForReserve = 0.5

	// A later visit in less than this part of the budget would be all set-up. So when time is
	// short, some tasks get this much and the others nothing.
	leastShare = 0.002
)

func (t *Task) dependencies() []string { return slices.Concat(t.After, t.Beside) }

// outdated reports whether a knob that an item depends on has moved since its record began. A
// comparison describes the very values that a run ends with, so for it any step counts.
func (l *List) outdated(it *item) bool {
	if it.search == nil || it.restarts >= MostRestarts && !it.isAudit() {
		return false
	}
	if it.stale {
		return true
	}
	for name, given := range it.search.Given {
		knob := l.knobs[name]
		if now, _ := l.value(name); knob == nil || given == now {
			continue
		}
		if it.Record.Kind == samples.Comparison || knob.cutoff == nil || search.Moved(*knob.cutoff, given) {
			return true
		}
	}
	return false
}

// untilMoment returns how long an item that is to be timed at another moment must still wait for one. That is never so
// long that its visit would not fit.
func (l *List) untilMoment(it *item) time.Duration {
	const longest, shareOfBudget = 400 * time.Millisecond, 0.05
	gap := min(longest, part(l.Budget, shareOfBudget))
	if it.need != search.Repeat || it.visits == 0 || l.end.Left() < 2*gap || l.outdated(it) {
		return 0
	}
	return max(it.visited+gap-l.Now(), 0)
}

// A claim is a task that is due, and its weight now.
type claim struct {
	*item
	weight float64
	fresh  bool // it has no record yet under the present values
	early  bool // it would have to wait for another moment
	urgent bool // it is an audit that some tuned value awaits
}

// claims returns the tasks that are due.
func (l *List) claims() []claim {
	var claims []claim
	for _, it := range l.items {
		c := claim{item: it, weight: it.Weight, fresh: it.search == nil || l.outdated(it)}
		c.early = l.untilMoment(it) > 0
		c.urgent = it.isAudit() && len(l.movedIn(it)) > 0
		switch {
		case c.fresh || it.need == search.Settle:
			claims = append(claims, c)
		case it.need != search.Nothing:
			c.weight *= settledClaim
			claims = append(claims, c)
		}
	}
	return claims
}

// A turn is the time for one visit.
type turn struct {
	*item
	share time.Duration
	most  time.Duration // for a first answer
}

// next returns the next visit, and reports whether there is one.
func (l *List) next() (turn, bool) {
	claims := l.claims()
	shares := map[*item]time.Duration{}
	for _, c := range claims {
		// Every task gets a first visit, if only to record that there was no time for it.
		if share := l.share(c, claims); c.search == nil || l.worthVisiting(c, share) {
			shares[c.item] = share
		}
	}
	claims = slices.DeleteFunc(claims, func(c claim) bool {
		_, kept := shares[c.item]
		return !kept
	})
	var next *claim
	for i, c := range claims {
		if !waits(c, claims) && (next == nil || c.goesBefore(*next)) {
			next = &claims[i]
		}
	}
	if next == nil {
		return turn{}, false
	}
	// Those that cannot use their shares leave them to the rest.
	share := max(shares[next.item], l.share(*next, claims))
	most := min(part(share, sharesForAnswer), l.leftFor(*next, claims)/2)
	if next.Reserve > 0 { // which is meant to be enough
		most = min(most, next.Reserve)
	}
	if next.urgent {
		most = max(most, min(2*l.timeForAudit(), l.end.Left()))
	}
	return turn{next.item, share, max(share, most)}, true
}

// goesBefore orders two tasks. Of those in one place, the one that has cost least so far is the
// most likely to gain from a short visit. Tasks without an answer keep the order of the list.
func (c claim) goesBefore(other claim) bool {
	if c.early != other.early {
		return other.early
	}
	if c.place() != other.place() || c.visits == 0 || c.place() == 0 {
		return c.place() < other.place()
	}
	return c.spent < other.spent
}

// place says which tasks go first. An urgent audit does, once it no longer waits. A task with some of its reserve left
// and no answer has its second visit at once. Any other knob without an answer has it when all the knobs have had their
// first, since the tasks that come next only describe the values.
func (c claim) place() int {
	const firstVisits, secondVisits, theRest = 0, 1, 2
	lacksAnswer := c.visits == 1 && c.need == search.Settle
	switch {
	case c.urgent:
		return -1
	case c.visits == 0 && (c.isKnob() || c.Reserve > 0), lacksAnswer && c.spent < c.Reserve:
		return firstVisits
	case lacksAnswer && c.isKnob():
		return secondVisits
	}
	return theRest + c.visits
}

// timeForAudit returns what an audit is likely to need. On a slow or noisy machine that is more than usual, as is
// the time that the knobs have needed for their first answers.
func (l *List) timeForAudit() time.Duration {
	const visitsPerAudit = 1.3
	var visits []float64
	for _, knob := range l.knobs {
		if knob.visits > 0 {
			visits = append(visits, float64(knob.firstVisit))
		}
	}
	return max(usualAudit, time.Duration(visitsPerAudit*stats.Median(visits)))
}

func (l *List) worthVisiting(c claim, share time.Duration) bool {
	if share < part(l.Budget, leastShare) || share <= 0 {
		return false
	}
	return c.fresh || share >= 2*c.tooLow
}

// waits reports whether a task must let a knob go first. A knob, or a task with a reserve, waits only for a first
// answer. A comparison describes the very values that a run ends with, so it waits for the last. Any other task waits
// until the knob is settled, after which it seldom leaves its band.
func waits(c claim, claims []claim) bool {
	return slices.ContainsFunc(claims, func(knob claim) bool {
		if !knob.isKnob() || !slices.Contains(c.After, knob.Record.Name) && c.TimingsFrom != knob.Record.Name {
			return false
		}
		if c.isKnob() || c.Reserve > 0 {
			return knob.fresh
		}
		return knob.fresh || knob.need == search.Settle || c.Record.Kind == samples.Comparison
	})
}

// leftFor returns the time that is left to a task's kind: the knobs, or the others.
func (l *List) leftFor(c claim, claims []claim) time.Duration {
	left, forOthers := l.end.Left(), l.forOthers(claims)
	switch {
	case c.isKnob():
		return left - forOthers - l.forAuditsOf(c.item)
	case slices.ContainsFunc(claims, func(other claim) bool { return other.isKnob() }):
		return min(left, forOthers)
	}
	return left
}

// share returns the time for a visit to a task: its part, by weight, of what is left to its kind.
func (l *List) share(c claim, claims []claim) time.Duration {
	left := l.leftFor(c, claims)
	rivals := 0.0
	for _, other := range claims {
		if other.item != c.item && other.isKnob() == c.isKnob() {
			rivals += other.weightBeside(c)
		}
	}
	share := part(left, overcommit*c.weight/(overcommit*c.weight+rivals))
	if c.search != nil {
		share = max(share, min(part(l.Budget, leastShare), left))
	}
	if c.fresh || c.need == search.Settle {
		share = max(share, min(c.Reserve-c.spent, part(l.end.Left(), mostForReserve)))
	}
	return share
}

// weightBeside returns what a claim counts for against another. All else gives way to an urgent audit.
func (c claim) weightBeside(other claim) float64 {
	const givesWay = 0.1
	if other.urgent && !c.urgent {
		return givesWay * c.weight
	}
	return c.weight
}

// forOthers returns the time that the knobs leave to the other tasks that are due: the part of
// the budget that goes with their weight, and enough for the audits that values await.
func (l *List) forOthers(claims []claim) time.Duration {
	var all, others float64
	hasOthers := false
	for _, it := range l.items {
		all += it.Weight
		hasOthers = hasOthers || !it.isKnob()
	}
	if !hasOthers {
		return 0
	}
	var forAudits time.Duration
	forAudit := l.timeForAudit()
	for _, c := range claims {
		switch {
		case c.urgent:
			forAudits += max(forAudit, part(l.Budget, c.Weight/all))
		case !c.isKnob():
			others += c.weight
		}
	}
	return min(forAudits, part(l.Budget, mostForAudits)) + part(l.Budget, max(others/all, leastForOthers))
}

func part(d time.Duration, share float64) time.Duration { return time.Duration(share * float64(d)) }
