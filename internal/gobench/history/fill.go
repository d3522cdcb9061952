package history

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/measure/race"
)

// This file decides what to measure next. In order, that is:
//
//  1. the two ends of the line;
//  2. the gap between two points in which a series moves most: its middle, or if it has none, the step itself;
//  3. the middle of the widest gap, since a rise and a fall may cancel.

// A surveyor is gate.Comparer, or a simulation of it.
type surveyor interface {
	Describe(ctx context.Context, commit string) (tests, settings string, err error)
	HaveSameCode(ctx context.Context, before, after string) (bool, error)
	Survey(ctx context.Context, before, after string, s gate.Survey) (*gate.Readings, error)
}

// A filler adds the commits of a line to a store.
type filler struct {
	*curve
	surveyor surveyor
	rules    verdict.Rules
	until    race.Deadline
	say      func(message string)

	base      build.Commit // the anchor
	selection string
	machine   string

	groups  []*group
	onlyEnd bool // no commit before the last group is to be measured
}

// A group is a commit, and those after it that cannot affect a benchmark.
type group struct {
	commits []build.Commit
	reach   reach // of its first commit

	fault     error // why it cannot be timed
	isTried   bool  // in this run, against the anchor
	isStepped bool  // likewise, against the group before it
}

func (g *group) last() build.Commit { return g.commits[len(g.commits)-1] }

// setLine divides a line of commits into groups.
func (f *filler) setLine(line []build.Commit, reachOf func(build.Commit) reach) {
	for i, commit := range line {
		// An anchor with no point of its own has no figures to pass on.
		isAfterAnchor := i > 0 && f.anchors[line[i-1].Hash] && f.pointsOf(line[i-1].Hash) == nil
		if i == 0 || isAfterAnchor || reachOf(commit) != nothing {
			f.groups = append(f.groups, &group{reach: reachOf(commit)})
		}
		g := f.groups[len(f.groups)-1]
		g.commits = append(g.commits, commit)
	}
}

// ownPoints returns those of a commit that are of this run's benchmarks.
func (f *filler) ownPoints(commit string) []*entry {
	return slices.DeleteFunc(f.pointsOf(commit), func(e *entry) bool { return e.Selection != f.selection })
}

// known returns a commit of a group that has its place on the curve, or "".
func (f *filler) known(g *group) string {
	for _, commit := range g.commits {
		if len(f.ownPoints(commit.Hash)) > 0 {
			return commit.Hash
		}
	}
	if hash := g.last().Hash; f.anchors[hash] && f.reaches(hash) {
		return hash
	}
	return ""
}

// run measures until there is nothing more to learn, or no time.
func (f *filler) run(ctx context.Context) error {
	for _, g := range f.groups {
		if err := f.share(g); err != nil {
			return err
		}
	}
	for job := f.next(); job != nil; job = f.next() {
		if err := f.until.Allow(ctx, 0); err != nil {
			return err
		}
		if err := job(ctx); err != nil {
			return err
		}
	}
	return nil
}

type job func(context.Context) error

func (f *filler) next() job {
	end := len(f.groups) - 1
	for end > 0 && f.groups[end].fault != nil && !f.onlyEnd {
		end--
	}
	if f.wantsPoint(f.groups[end]) {
		return f.pointJob(end, true)
	}
	start := slices.IndexFunc(f.groups, func(g *group) bool { return g.fault == nil })
	if !f.onlyEnd && start >= 0 && f.wantsPoint(f.groups[start]) {
		return f.pointJob(start, false)
	}
	var moving, filling job
	most, widest := 0.0, 0
	for _, gap := range f.gaps() {
		size, moved := f.movementIn(gap)
		switch {
		case len(gap.open) > 0 && f.onlyEnd:
		case size > most && len(gap.open) > 0:
			most, moving = size, f.pointJob(gap.open[len(gap.open)/2], false)
		case size > most && !f.groups[gap.to].isStepped && gap.isTimed:
			most, moving = size, func(ctx context.Context) error { return f.measureStep(ctx, gap, moved) }
		case len(gap.open) > widest:
			widest, filling = len(gap.open), f.pointJob(gap.open[len(gap.open)/2], false)
		}
	}
	if moving != nil {
		return moving
	}
	if partial := slices.IndexFunc(f.groups, f.wantsPoint); filling == nil && partial >= 0 && !f.onlyEnd {
		return f.pointJob(partial, false)
	}
	return filling
}

func (f *filler) pointJob(group int, isEnd bool) job {
	return func(ctx context.Context) error { return f.measurePoint(ctx, group, isEnd) }
}

// wantsPoint reports whether a group lacks any figures that this run may yet give it.
func (f *filler) wantsPoint(g *group) bool {
	return g.fault == nil && !g.isTried && (f.known(g) == "" || len(f.missingIn(g)) > 0)
}

// missingIn returns the benchmarks that the last run to measure a group had no time for.
func (f *filler) missingIn(g *group) []record.Name {
	points := f.ownPoints(f.known(g))
	if len(points) == 0 {
		return nil
	}
	return slices.MinFunc(points, func(a, b *entry) int { return len(a.Missing) - len(b.Missing) }).Missing
}

// A gap lies between two groups that have points, and has none itself.
type gap struct {
	from, to int
	open     []int // the groups in it that can be measured
	isTimed  bool  // any others cannot be timed at all, and did not merely lack the time
}

func (f *filler) gaps() (all []gap) {
	next := gap{from: -1}
	for i, g := range f.groups {
		switch {
		case f.known(g) != "":
			if next.to = i; next.from >= 0 {
				all = append(all, next)
			}
			next = gap{from: i, isTimed: true}
		case f.wantsPoint(g):
			next.open = append(next.open, i)
		case g.fault == nil:
			next.isTimed = false
		}
	}
	return all
}

// movementIn returns the greatest movement in a gap that no step has answered for, and the benchmarks that have any.
func (f *filler) movementIn(g gap) (most float64, moved []record.Name) {
	before, after := f.at(f.known(f.groups[g.from])), f.at(f.known(f.groups[g.to]))
	for series, key := range f.keys {
		a, hasBefore := before(series)
		b, hasAfter := after(series)
		if !hasBefore || !hasAfter || f.rules.Skips(key) || b.entry != nil && b.entry.Selection != f.selection {
			continue
		}
		size := movement(a, b, f.rules.ToleranceOf(key))
		if size == 0 {
			continue
		}
		if _, isAnswered := f.stepAt(f.groups[g.to].commits[0].Hash, series); !isAnswered || len(g.open) > 0 {
			most, moved = max(most, size), append(moved, record.Name{Package: key.Package, Name: key.Name})
		}
	}
	return most, slices.Compact(moved)
}

// The radii that are enough. The drift is that of the last commit alone.
const pointPrecision, endPrecision = 0.02, 0.01

// budgetFor returns the time for one comparison. The last commit's matters most, and none may starve all the others.
func (f *filler) budgetFor(isEnd bool) time.Duration {
	const shareOfOnly, shareOfEnd, shareOfOthers, least = 0.7, 0.35, 0.2, 30 * time.Second
	share := shareOfOthers
	switch {
	case f.onlyEnd:
		share = shareOfOnly
	case isEnd:
		share = shareOfEnd
	}
	return min(max(f.until.Share(share).Left(), least), f.until.Left())
}

// measurePoint gives a group its point: that of another commit if the two have the same code, and else its own.
func (f *filler) measurePoint(ctx context.Context, at int, isEnd bool) error {
	g := f.groups[at]
	g.isTried = true
	commit := g.commits[0]
	if points := f.ownPoints(f.known(g)); len(points) > 0 { // whose entries its followers name
		commit = points[0].Commit
	}
	e, err := f.newEntry(ctx, pointKind, f.base, commit)
	if err != nil {
		return f.blame(g, commit.Hash, err)
	}
	if twin := f.twinOf(ctx, at, e.Tests); twin != nil {
		f.say(fmt.Sprintf("%.12s has the same code as %.12s", commit.Hash, twin.Commit.Hash))
		return cmp.Or(f.addSame(commit, twin), f.share(g))
	}
	s := gate.Survey{Precision: pointPrecision, Only: f.missingIn(g)}
	if isEnd {
		s.Precision = endPrecision
	}
	f.say(fmt.Sprintf("measuring %.12s, %s", commit.Hash, commit.Subject))
	if err := f.survey(ctx, e, s, isEnd); err != nil {
		return f.blame(g, commit.Hash, err)
	}
	return f.share(g)
}

// twinOf returns the point of the nearest measured commit on either side of a group, if its figures hold for that too.
func (f *filler) twinOf(ctx context.Context, at int, tests string) *entry {
	for _, direction := range []int{-1, 1} {
		near := f.nearest(at, direction)
		if near == nil || near.Tests != tests || f.known(f.groups[at]) != "" {
			continue
		}
		// If the other commit no longer builds, this one is simply measured.
		if isSame, _ := f.surveyor.HaveSameCode(ctx, near.Commit.Hash, f.groups[at].commits[0].Hash); isSame {
			return near
		}
	}
	return nil
}

// nearest returns the next point in one direction from a group, unless more than code has changed on the way.
func (f *filler) nearest(at, direction int) *entry {
	for i := at + direction; i >= 0 && i < len(f.groups); i += direction {
		if f.groups[max(i, i-direction)].reach == anything {
			return nil
		}
		if points := f.ownPoints(f.known(f.groups[i])); len(points) > 0 {
			return points[0]
		}
	}
	return nil
}

// blame leaves out a group if an error says that its commit cannot be timed, and returns any other error.
func (f *filler) blame(g *group, commit string, err error) error {
	if unusable, ok := errors.AsType[*gate.Unusable](err); ok && unusable.Commit == commit && !f.onlyEnd {
		g.fault = err
		f.say("warning: " + err.Error())
		return nil
	}
	return err
}

// measureStep compares the two commits round a gap, by the benchmarks that seem to have moved there.
func (f *filler) measureStep(ctx context.Context, between gap, moved []record.Name) error {
	g := f.groups[between.to]
	g.isStepped = true
	base, commit := f.groups[between.from].last(), g.commits[0]
	e, err := f.newEntry(ctx, stepKind, base, commit)
	if err == nil {
		f.say(fmt.Sprintf("comparing %.12s with the commit before it", commit.Hash))
		err = f.survey(ctx, e, gate.Survey{Precision: endPrecision, Only: moved, ForSteps: true}, false)
	}
	if _, isUnusable := errors.AsType[*gate.Unusable](err); isUnusable {
		f.say("warning: " + err.Error())
		return nil
	}
	return err
}
