package history

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// A Report is what a store shows of one line of commits.
type Report struct {
	AnchorName string // as the user or a tag has it, or ""

	curve   *curve
	commits []build.Commit
	entries [][]*entry // with the points of each commit
	rules   verdict.Rules
	limit   *float64

	series []*series // those that have moved first
	notes  []note    // of the last commit
}

// A series is one unit of one benchmark.
type series struct {
	format.Key
	number int
	worse  int // the sign of a change for the worse, or 0

	first, last int   // of the commits that have a point
	latest      point // that of the last
	isFlat      bool  // all its points are exactly the anchor's
	isCurrent   bool  // the last commit that ran its benchmarks has it

	steps    []step
	unplaced []step
	marks    map[mark]int
	formerly string // the name that it had before its first point, if any

	drifts    bool // surely, and by more than the tolerance in the estimate
	isOver    bool // surely beyond the limit
	mayBeOver bool
}

// A step is a change of a series from one commit to a later one.
type step struct {
	figure
	base, commit build.Commit
	causes       []record.Cause
}

// A mark says why a point may differ from the one before it, though the code does not.
type mark string

const (
	editedMark   mark = "edited"
	renamedMark  mark = "renamed"
	newMark      mark = "new"
	machineMark  mark = "machine"
	settingsMark mark = "settings"
	anchorMark   mark = "anchor" // which no chain joins to the one before
)

func newReport(c *curve, commits []build.Commit, rules verdict.Rules, limit *float64) *Report {
	r := &Report{curve: c, commits: commits, rules: rules, limit: limit}
	for _, commit := range commits {
		r.entries = append(r.entries, c.pointsOf(commit.Hash))
	}
	for _, e := range c.entries { // what the benchmarks declare gives way to the flags
		for unit, better := range e.Better {
			if isNamed := slices.Contains(r.rules.Higher, unit) || slices.Contains(r.rules.Lower, unit); isNamed {
				continue
			}
			if better == "higher" {
				r.rules.Higher = append(slices.Clip(r.rules.Higher), unit)
			} else {
				r.rules.Lower = append(slices.Clip(r.rules.Lower), unit)
			}
		}
	}
	for number, key := range c.keys {
		s := &series{Key: key, number: number, worse: r.rules.Worse(key.Unit, nil), first: -1}
		if !rules.Skips(key) && r.follow(s) {
			r.series = append(r.series, s)
		}
	}
	r.addSteps()
	r.findRenamed()
	for _, s := range r.series {
		r.judge(s)
	}
	slices.SortStableFunc(r.series, func(a, b *series) int { return cmp.Compare(b.news(), a.news()) })
	r.addNotes()
	return r
}

// addNotes finds the benchmarks that the last commit has no figure for.
func (r *Report) addNotes() {
	entries := r.entries[len(r.entries)-1]
	for _, e := range entries {
		for _, n := range e.Notes {
			if !slices.Contains(r.notes, n) {
				r.notes = append(r.notes, n)
			}
		}
		for _, name := range e.Missing {
			wasAdded := func(other *entry) bool {
				return other.Selection == e.Selection && !slices.Contains(other.Missing, name)
			}
			n := note{Name: name, Text: noTime}
			if !slices.ContainsFunc(entries, wasAdded) && !slices.Contains(r.notes, n) {
				r.notes = append(r.notes, n)
			}
		}
	}
}

const noTime = "there was no time for it; see --budget"

// A markedPoint is a point with its place among the commits.
type markedPoint struct {
	point
	at   int
	mark mark
}

// points returns those of a series. They are made anew each time, since a large store has millions.
func (r *Report) points(s *series) iter.Seq[markedPoint] {
	return func(yield func(markedPoint) bool) {
		var previous point
		for at, entries := range r.entries {
			p, ok := r.curve.pointIn(entries, s.number)
			if !ok {
				continue
			}
			if !yield(markedPoint{p, at, r.markOf(s, at, previous, p)}) {
				return
			}
			previous = p
		}
	}
}

func (r *Report) markOf(s *series, at int, previous, p point) mark {
	switch {
	case previous.entry == nil && s.formerly != "":
		return renamedMark
	case previous.entry == nil && at > 0 && r.lacks(at-1, s, p.entry.Selection):
		return newMark
	case previous.entry == nil:
		return ""
	case previous.version != p.version:
		return editedMark
	case previous.entry.Machine != p.entry.Machine:
		return machineMark
	case previous.entry.Settings != p.entry.Settings:
		return settingsMark
	case previous.entry.Base.Hash != p.entry.Base.Hash && (previous.isDetached || p.isDetached):
		return anchorMark
	}
	return ""
}

// lacks reports whether a commit has been measured with a selection, and had no such benchmark.
func (r *Report) lacks(at int, s *series, selection string) bool {
	name := record.Name{Package: s.Package, Name: s.Name}
	return slices.ContainsFunc(r.entries[at], func(e *entry) bool {
		isNoted := slices.ContainsFunc(e.Notes, func(n note) bool { return n.covers(s.Key) })
		return e.Selection == selection && !slices.Contains(e.Missing, name) && !isNoted
	})
}

// follow goes through the points of a series, and reports whether it has any.
func (r *Report) follow(s *series) bool {
	s.isFlat, s.marks = true, map[mark]int{}
	tolerance := r.rules.ToleranceOf(s.Key)
	for p := range r.points(s) {
		if s.first < 0 {
			s.first = p.at
		} else if p.entry != s.latest.entry && movement(s.latest, p.point, tolerance) > 0 {
			r.addUnplaced(s, p, tolerance)
		}
		if p.mark != "" {
			s.marks[p.mark]++
		}
		s.last, s.latest, s.isFlat = p.at, p.point, s.isFlat && p.low == 0 && p.high == 0
	}
	s.isCurrent = true
	for at := s.last + 1; at < len(r.commits) && s.first >= 0; at++ {
		s.isCurrent = s.isCurrent && !r.lacks(at, s, s.latest.entry.Selection)
	}
	return s.first >= 0
}

// addUnplaced notes a sure move from the latest point to the next, unless their commits have met.
func (r *Report) addUnplaced(s *series, next markedPoint, tolerance float64) {
	move := next.plus(s.latest.figure, -1)
	isSure := float64(max(move.low, -move.high)) > math.Log1p(tolerance)
	if _, haveMet := r.curve.stepAt(r.commits[next.at].Hash, s.number); isSure && !haveMet && next.mark == "" {
		s.unplaced = append(s.unplaced, step{figure: move, base: r.commits[s.last], commit: r.commits[next.at]})
	}
}

func (r *Report) addSteps() {
	byKey := map[format.Key]*series{}
	for _, s := range r.series {
		byKey[s.Key] = s
	}
	for _, commit := range r.commits {
		for _, e := range r.curve.steps[commit.Hash] {
			for _, c := range e.Steps {
				s := byKey[format.Key{Package: c.Package, Name: c.Name.Name, Unit: c.Unit}]
				isHere := func(st step) bool { return st.commit.Hash == commit.Hash }
				if s != nil && !slices.ContainsFunc(s.steps, isHere) {
					s.steps = append(s.steps, step{e.figure(s.number), e.Base, commit, c.Causes})
				}
			}
		}
	}
}

// findRenamed finds the series that begin where another ends, with the same source under another name.
func (r *Report) findRenamed() {
	type ending struct {
		at        int
		version   int32
		pkg, unit string
		below     string // its name, less the top level
	}
	below := func(name string) string { return name[len(driver.Top(name)):] }
	ended := map[ending]*series{}
	for _, s := range r.series {
		if !s.isCurrent {
			ended[ending{s.last, s.latest.version, s.Package, s.Unit, below(s.Name)}] = s
		}
	}
	for _, s := range r.series {
		first, _ := r.curve.pointIn(r.entries[s.first], s.number)
		if old := ended[ending{s.first - 1, first.version, s.Package, s.Unit, below(s.Name)}]; old != nil {
			s.formerly, s.marks[renamedMark] = old.Name, 1
			delete(s.marks, newMark)
		}
	}
}

// hasDrift reports whether the series' latest point is a ratio to the present anchor.
func (s *series) hasDrift() bool { return !s.latest.isDetached }

func (r *Report) judge(s *series) {
	f := s.latest.figure
	isSure := s.hasDrift() && (f.low > 0 || f.high < 0)
	s.drifts = isSure && math.Abs(float64(f.change)) > math.Log1p(r.rules.ToleranceOf(s.Key))
	if r.limit == nil || !s.isCurrent || !r.rules.CanFail(s.Key) {
		return
	}
	// A stored ratio is rounded, which must not carry it past an equal limit.
	const rounding = 1e-4
	limit := float32(math.Log1p(*r.limit) + rounding)
	least, most := f.low, f.high // of the change for the worse
	switch s.worse {
	case -1:
		least, most = -f.high, -f.low
	case 0:
		least, most = 0, max(f.high, -f.low)
	}
	isKnown := s.hasDrift() && s.last == len(r.commits)-1
	s.isOver = s.hasDrift() && least > limit
	s.mayBeOver = !s.isOver && (most > limit || !isKnown)
}

// news is 0 for a series that has not moved, and greatest for one that a reader must see first.
func (s *series) news() (size float64) {
	if s.drifts {
		size = math.Abs(float64(s.latest.change))
	}
	for _, st := range slices.Concat(s.steps, s.unplaced) {
		size = max(size, math.Abs(float64(st.change)))
	}
	// A change in memory is often from nothing, and would bury every change in time.
	const rank = 2 * verdict.UnboundedChange
	if size > 0 && s.Unit == format.TimeUnit {
		size += rank
	}
	if s.isOver {
		size += 2 * rank
	}
	return size
}

// Fails reports whether any drift is surely beyond the limit.
func (r *Report) Fails() bool {
	return slices.ContainsFunc(r.series, func(s *series) bool { return s.isOver })
}

// MayFail reports whether any other may be.
func (r *Report) MayFail() bool { return r.open() > 0 }

// open counts the series that may be beyond the limit. A benchmark that there was no time for counts as one.
func (r *Report) open() (count int) {
	for _, s := range r.series {
		if s.mayBeOver {
			count++
		}
	}
	for _, n := range r.notes {
		hasSeries := slices.ContainsFunc(r.series, func(s *series) bool { return n.covers(s.Key) })
		if r.limit != nil && n.Text == noTime && !hasSeries {
			count++
		}
	}
	return count
}

// Err names the benchmarks that the last commit breaks, if there is a limit that they would else escape.
func (r *Report) Err() error {
	var all []error
	for _, n := range r.notes {
		if n.IsBroken && r.limit != nil {
			all = append(all, fmt.Errorf("%s.%s %s", n.Package, n.Name.Name, n.Text))
		}
	}
	return errors.Join(all...)
}
