package history

import (
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/verdict"
)

// A curve gives each stored commit its ratio to one anchor, whichever anchor it was measured against.
//
// An anchor that has been replaced was itself compared with its successor. So a chain of bridges leads from any of them
// to the present one, and a commit's ratio is the product along that chain.
type curve struct {
	*store
	anchor string

	own     map[string][]*entry // the points of each commit, and the entries by which it has another's
	steps   map[string][]*entry
	anchors map[string]bool
	bridges []bridge // each starts at the present anchor, or where an earlier one ends

	offsets map[int]map[string]offset // by series and anchor
}

// A bridge gives the ratio of one anchor to another.
type bridge struct {
	from, to string
	entry    *entry
	sign     float32 // 1 if the entry's base is from, and -1 if it is to
}

// An offset is the ratio of an anchor to the present one, in one series.
type offset struct {
	figure
	isDetached bool // no chain has the series, so that anchor has to stand in for the present one
}

func newCurve(s *store, anchor string) *curve {
	c := &curve{
		store: s, anchor: anchor, own: map[string][]*entry{}, steps: map[string][]*entry{},
		anchors: map[string]bool{anchor: true}, offsets: map[int]map[string]offset{},
	}
	reached, all := []string{anchor}, []string{anchor}
	for _, e := range s.entries {
		if e.Kind == stepKind {
			c.steps[e.Commit.Hash] = append(c.steps[e.Commit.Hash], e)
			continue
		}
		c.own[e.Commit.Hash] = append(c.own[e.Commit.Hash], e)
		if e.Kind == pointKind && !c.anchors[e.Base.Hash] {
			c.anchors[e.Base.Hash], all = true, append(all, e.Base.Hash)
		}
	}
	for i := 0; i < len(reached); i++ {
		for _, other := range all {
			if found := c.between(reached[i], other); found != nil && !slices.Contains(reached, other) {
				c.bridges, reached = append(c.bridges, found...), append(reached, other)
			}
		}
	}
	return c
}

func (c *curve) between(from, to string) (found []bridge) {
	for _, e := range c.pointsOf(to) {
		if e.Base.Hash == from {
			found = append(found, bridge{from, to, e, 1})
		}
	}
	for _, e := range c.pointsOf(from) {
		if e.Base.Hash == to {
			found = append(found, bridge{from, to, e, -1})
		}
	}
	return found
}

// reaches reports whether a chain leads to an anchor.
func (c *curve) reaches(anchor string) bool {
	return anchor == c.anchor || slices.ContainsFunc(c.bridges, func(b bridge) bool { return b.to == anchor })
}

// pointsOf returns the entries that have a commit's figures.
func (c *curve) pointsOf(commit string) (points []*entry) {
	for _, e := range c.own[commit] {
		if e.Kind == pointKind {
			points = append(points, e)
			continue
		}
		// An entry names the commit that was measured, and so never leads on to a third.
		for _, measured := range c.own[e.Base.Hash] {
			if measured.Kind == pointKind && measured.Selection == e.Selection {
				points = append(points, measured)
			}
		}
	}
	return points
}

// plus returns the product of two ratios, whose errors are independent. Nothing is known of that of two unbounded ones.
func (f figure) plus(other figure, sign float32) figure {
	if f.isUnbounded() && other.isUnbounded() {
		return figure{}
	}
	below, above := other.change-other.low, other.high-other.change
	if sign < 0 {
		below, above = above, below
	}
	clamp := func(x float32) float32 { return min(max(x, -verdict.UnboundedChange), verdict.UnboundedChange) }
	sum := f
	sum.change = clamp(f.change + sign*other.change)
	switch {
	case f.isUnbounded():
		return f
	case other.isUnbounded():
		sum.change = sign * other.change
	}
	sum.low = clamp(sum.change - float32(math.Hypot(float64(f.change-f.low), float64(below))))
	sum.high = clamp(sum.change + float32(math.Hypot(float64(f.high-f.change), float64(above))))
	return sum
}

// offsetOf returns that of an anchor.
func (c *curve) offsetOf(anchor string, series int) offset {
	if c.offsets[series] == nil {
		offsets := map[string]offset{c.anchor: {}}
		for _, b := range c.bridges {
			f, from := b.entry.figure(series), offsets[b.from]
			if _, isKnown := offsets[b.from]; !isKnown {
				from.isDetached = true
			}
			if _, isKnown := offsets[b.to]; !isKnown && f.exists() {
				offsets[b.to] = offset{from.plus(f, b.sign), from.isDetached}
			}
		}
		c.offsets[series] = offsets
	}
	if o, isKnown := c.offsets[series][anchor]; isKnown {
		return o
	}
	return offset{isDetached: true}
}

// A point is a commit's place on the curve of one series.
type point struct {
	figure
	entry      *entry // that it is from; nil for an anchor that has none
	isDetached bool
}

// pointIn returns a series' point from some entries of one commit. One against the present anchor is the most exact.
func (c *curve) pointIn(entries []*entry, series int) (p point, ok bool) {
	for _, e := range entries {
		f := e.figure(series)
		if f.exists() && e.Base.Hash == c.anchor {
			return point{f, e, false}, true
		}
		if f.exists() && p.entry == nil {
			o := c.offsetOf(e.Base.Hash, series)
			p = point{f.plus(o.figure, 1), e, o.isDetached}
			if slices.ContainsFunc(c.bridges, func(b bridge) bool { return b.entry == e && b.from == c.anchor }) {
				p.figure = figure{value: f.value, version: f.version} // it is the anchor, and the errors cancel
			}
		}
	}
	return p, p.exists()
}

// at returns a function for the points of a commit, which may be an anchor that was never measured itself.
func (c *curve) at(commit string) func(series int) (point, bool) {
	entries := c.pointsOf(commit)
	return func(series int) (point, bool) {
		p, ok := c.pointIn(entries, series)
		if o := c.offsetOf(commit, series); !ok && c.anchors[commit] {
			return point{figure: o.figure}, !o.isDetached
		}
		return p, ok
	}
}

// movement returns by how much a series seems to have moved between two points, or 0 if that is within the tolerance or
// the noise. It only says where to look, so it errs on the side of looking.
func movement(a, b point, tolerance float64) float64 {
	const shareOfTolerance, shareOfNoise = 0.75, 0.25
	size := math.Abs(float64(b.change - a.change))
	noise := shareOfNoise * math.Hypot(float64(a.high-a.low), float64(b.high-b.low))
	if a.isUnbounded() && a.change == b.change && a.value != b.value { // as from one allocation to two, where it was 0
		size, noise = math.Abs(float64(logOf(float64(b.value/a.value)))), 0
	}
	if size <= max(shareOfTolerance*math.Log1p(tolerance), noise) || math.IsNaN(size) {
		return 0
	}
	return size
}

// stepAt returns the figure of the comparison of a commit with the one before it, if a series has had that.
func (c *curve) stepAt(commit string, series int) (figure, bool) {
	key := c.keys[series]
	for _, e := range c.steps[commit] {
		isNoted := slices.ContainsFunc(e.Notes, func(n note) bool { return n.covers(key) })
		if f := e.figure(series); f.exists() || isNoted {
			return f, true
		}
	}
	return figure{}, false
}
