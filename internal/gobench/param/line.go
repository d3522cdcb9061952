package param

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/crossover/crossover/internal/measure/race"
)

// A line is the points that differ from one in only one knob.
type line struct {
	knob    int
	through point
}

const (
	// The values of a first race. If each costs a build, there are fewer.
	firstValues, firstBuilds = 9, 5
	mostValues               = 48

	// A band's end is known once the next value outside it is within this factor.
	sharpStep, dearStep = 1.04, 1.2

	// Beside the leader, a wider gap may hide a better value even if both of its ends are in the band.
	flatStep = 1.2

	// A search with no range stops going outward once the cost has stayed in the band over this factor.
	plateau = 16

	// precision is the radius at which a value that lies at the band's edge gets no more rounds.
	precision = bandWidth / 5
)

// A curve is the cost along a line.
type curve struct {
	race.Ranking
	arms    []int // of the ranking, in the timings
	pending []int // that have not yet had enough rounds with the leader
}

// armsOn returns those of a line that the timings have, dropped ones too, in the order of their values.
func (r *timings) armsOn(l line) (arms []int) {
	for arm, p := range r.points {
		if slices.Equal(p, l.through.with(l.knob, p[l.knob])) {
			arms = append(arms, arm)
		}
	}
	slices.SortFunc(arms, func(a, b int) int { return cmp.Compare(r.points[a][l.knob], r.points[b][l.knob]) })
	return arms
}

// curveOf ranks the arms of a line. It has at least one.
func (s *searcher) curveOf(l line) curve {
	all := s.live(s.armsOn(l)...)
	c := curve{arms: slices.Clone(all)}
	anchor := s.arm(l.through)
	if s.isDropped(anchor) && len(all) > 0 {
		anchor = all[0]
	}

	// Only one that has had its rounds may lead.
	rounds := map[[2]int]int{}
	for _, round := range s.stage.Rounds {
		for _, arm := range round.Arms {
			rounds[[2]int{round.Case, arm}]++
		}
	}
	c.arms = slices.DeleteFunc(c.arms, func(arm int) bool {
		return slices.ContainsFunc(s.cases, func(cs int) bool { return rounds[[2]int{cs, arm}] < minRounds })
	})
	if len(c.arms) == 0 || len(s.cases) == 0 {
		c.arms = []int{anchor}
	}
	for isSound := false; !isSound; {
		c.Ranking = race.Rank(s.view(l.knob, s.cases, c.arms...), usual)
		var met []int
		for i, arm := range c.arms {
			if c.Loss(i, c.Leader).HasAtLeast(minRounds) {
				met = append(met, arm)
			}
		}
		isSound, c.arms = len(met) == len(c.arms), met
	}
	c.pending = slices.DeleteFunc(all, func(arm int) bool { return slices.Contains(c.arms, arm) })
	return c
}

// firstOn returns the arms with which a line begins.
func (s *searcher) firstOn(l line) []int {
	count := firstValues
	if s.dear {
		count = firstBuilds
	}
	arms := []int{s.arm(l.through)}
	for _, value := range s.knobs[l.knob].domain.first(l.through[l.knob], count) {
		arms = append(arms, s.arm(l.through.with(l.knob, value)))
	}
	return arms
}

// race finds the leader of a line, and its band. Unless it is to be sure, it goes by the estimates.
func (s *searcher) race(ctx context.Context, l line, sure bool, until race.Deadline) error {
	s.firstOn(l)
	return s.run(ctx, until, func() []race.Request {
		c := s.curveOf(l)
		if len(c.pending) == 0 && len(c.arms) < mostValues {
			c.pending = s.refine(l, c, sure)
		}
		arms := append([]int{c.arms[c.Leader]}, c.pending...)
		if sure {
			for _, i := range slices.Concat(c.Unresolved(c.Leader, bandWidth), c.vagueEnds()) {
				arms = append(arms, c.arms[i])
			}
		}
		return s.pass(s.cases, arms...)
	})
}

// vagueEnds returns the places of the values that may yet move an end of the band.
func (c curve) vagueEnds() (places []int) {
	first, last := c.Leader, c.Leader
	for i, loss := range c.Losses {
		if loss.High() <= bandWidth {
			first, last = min(first, i), max(last, i)
		}
	}
	for _, i := range c.Vague(precision) {
		if i < first || i > last {
			places = append(places, i)
		}
	}
	return places
}

// refine returns new arms: in the gaps at the band's ends and beside the leader, and further out if the band
// reaches the last value.
func (s *searcher) refine(l line, c curve, sure bool) (added []int) {
	d := s.knobs[l.knob].domain
	add := func(value int) {
		if known := len(s.points); s.arm(l.through.with(l.knob, value)) == known {
			added = append(added, known)
		}
	}
	band := c.Band()
	for i := 1; i < len(c.Values); i++ {
		a, b := c.Values[i-1], c.Values[i]
		step := math.Inf(1)
		switch isBeside := i-1 == c.Leader || i == c.Leader; {
		case (b == band[0] || a == band[1]) && (isBeside || sure && c.isPlaced(i-1) && c.isPlaced(i)):
			step = sharpStep
		case isBeside:
			step = flatStep
		}
		if s.dear {
			step = max(step, dearStep)
		}
		if value, ok := d.between(int(a), int(b), step); ok && !math.IsInf(step, 1) {
			add(value)
		}
	}
	if isPlateau := float64(band[1]) >= plateau*float64(max(band[0], 1)); d.open && !isPlateau {
		tried := s.armsOn(l)
		for _, factor := range []float64{2, 4} {
			if int(band[0]) == s.points[tried[0]][l.knob] {
				add(d.times(int(band[0]), 1/factor))
			}
			if int(band[1]) == s.points[tried[len(tried)-1]][l.knob] {
				add(d.times(int(band[1]), factor))
			}
		}
	}
	return added
}

// isPlaced reports whether a value is likely to stay on its side of the band's edge, or lies very near it.
func (c curve) isPlaced(i int) bool {
	loss := c.Loss(i, c.Leader)
	return loss.StandardError() <= max(math.Abs(loss.Mean-bandWidth)/2, precision)
}

// choice returns, of the arms that are as good as the leader, the one nearest the middle of the band. At an end
// of that, a slightly different machine or input could make it lose much more.
func (c curve) choice() int {
	const asGood = bandWidth / 4
	band := c.Band()
	middle := float64(slices.Index(c.Values, band[0])+slices.Index(c.Values, band[1])) / 2
	distance := func(i int) float64 {
		if band[0] > 0 {
			return math.Abs(math.Log(float64(c.Values[i]) / math.Sqrt(float64(band[0])*float64(band[1]))))
		}
		return math.Abs(float64(i) - middle)
	}
	best := c.Leader
	for i, loss := range c.Losses {
		if loss.Estimate <= asGood && distance(i) < distance(best) {
			best = i
		}
	}
	return c.arms[best]
}

// isBetter reports whether one of its arms surely beats another by enough for an edit.
func (c curve) isBetter(arm, other int) bool {
	i, j := slices.Index(c.arms, arm), slices.Index(c.arms, other)
	return i >= 0 && j >= 0 && forEdit.Judge(c.Loss(i, j)) == race.Better
}

// isSettled reports whether no value can beat the leader by more than the band's width.
func (c curve) isSettled() bool {
	return len(c.arms) > 1 && len(c.pending) == 0 && len(c.Unresolved(c.Leader, bandWidth)) == 0
}
