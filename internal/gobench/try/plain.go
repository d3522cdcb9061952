package try

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/testsource"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// This file builds the working tree as it is, and chooses the benchmarks that every variant gets.

// A suite is the plain build of a package with benchmarks.
type suite struct {
	*build.Variant
	tops []string
	size int64
}

// A leaf is a benchmark of a suite.
type leaf struct {
	suite   int
	name    string
	earlier []string      // as for a driver.Benchmark
	took    time.Duration // likewise

	isLeftOut bool // for want of time
}

func (s *session) buildPlain(ctx context.Context) (err error) {
	if s.variables, err = s.workspace.GoVariables(ctx); err != nil {
		return err
	}
	s.plain = s.workspace.WorkingTree().WithAgent(ctx)
	if support := s.plain.Support(); !support.SharedCore {
		s.warn("this run takes the slow path, which is far noisier: " + support.Reason)
	}
	packages, err := s.plain.List(ctx, s.Packages...)
	if err != nil {
		return s.plain.BuildError(err)
	}
	for _, p := range packages {
		if p.Error != nil {
			return s.plain.BuildError(errors.New(p.Error.Err))
		}
		tests, err := testsource.Parse(p.Dir, p.TestFiles())
		if err != nil {
			return err
		}
		isSkipped := func(top string) bool { return s.SkipsAll(p.ImportPath, top) }
		one := &suite{tops: slices.DeleteFunc(driver.Selected(tests.Benchmarks, s.Bench), isSkipped)}
		if len(one.tops) == 0 {
			continue
		}
		s.say("building " + p.ImportPath)
		if one.Variant, err = s.plain.Build(ctx, p); err == nil {
			one.size, err = s.plain.Size(ctx, p)
		}
		if err != nil {
			return s.plain.BuildError(err)
		}
		s.suites = append(s.suites, one)
	}
	return nil
}

// find finds the leaves, and leaves out those that so many variants have no time for.
func (s *session) find(ctx context.Context, variants int) error {
	const share, least = 0.2, 10 * time.Second
	until := s.end().Share(share)
	until.At = max(until.At, least)
	for i, one := range s.suites {
		found := map[string]driver.Inventory{}
		for _, top := range one.tops {
			// A slow one must leave some time for the others.
			limited, _, cancel := child.WithTimeout(ctx, max(until.Left()/2, 0))
			inventory := s.Discover(limited, one.Binary, top, driver.Visit{})
			if limited.Err() == nil {
				found[top] = inventory
			} else {
				s.leaves = append(s.leaves, leaf{suite: i, name: top, isLeftOut: true})
			}
			cancel()
		}
		if len(found) == len(one.tops) {
			s.Rediscover(ctx, one.Binary, one.tops, found)
		}
		s.addLeaves(i, found)
	}
	if !slices.ContainsFunc(s.leaves, func(l leaf) bool { return !l.isLeftOut }) {
		return fmt.Errorf("no benchmark that runs, and is quick enough for the budget, matches %q", s.Bench)
	}
	s.choose(s.end().Left() / time.Duration(variants))
	return ctx.Err()
}

func (s *session) addLeaves(suite int, found map[string]driver.Inventory) {
	one := s.suites[suite]
	for i, top := range one.tops {
		key := format.Key{Package: one.Package.ImportPath}
		for _, key.Name = range slices.Sorted(maps.Keys(found[top].Faults)) {
			s.warn("in the plain build, " + driver.Fault{Err: found[top].Faults[key.Name]}.Named(key).Error())
		}
		for _, key.Name = range found[top].Leaves {
			if !s.Skips(key) {
				s.leaves = append(s.leaves, leaf{suite, key.Name, one.tops[:i], found[top].Took(key.Name), false})
			}
		}
	}
}

// costOf returns about what a leaf takes until it has its part in an interval of the mean.
func (s *session) costOf(l leaf) time.Duration {
	const wholeRuns = 2 // with those that find their length
	pair := func(length time.Duration) time.Duration { return 2 * (length + l.took) }
	short := verdict.MinLayouts * verdict.ShortRuns * pair(s.ShortLength())
	if !s.plain.Support().SharedCore {
		return short + wholeRuns*pair(s.Benchtime)
	}
	return (short + wholeRuns*pair(s.Benchtime)) / time.Duration(driver.New(s.Options.Options, s.workspace).Cores())
}

// choose leaves out as many leaves as it must. The others are spread evenly over the suites, and there is at least one.
func (s *session) choose(each time.Duration) {
	const shareForRuns = 0.8 // the rest is for the links
	left, leftOut, isFirst := time.Duration(shareForRuns*float64(each)), 0, true
	var all time.Duration
	for _, i := range driver.Spread(len(s.leaves)) {
		l := &s.leaves[i]
		cost := s.costOf(*l)
		all += cost
		if l.isLeftOut = l.isLeftOut || cost > left && !isFirst; l.isLeftOut {
			leftOut++
		} else {
			left, isFirst = left-cost, false
		}
	}
	if leftOut > 0 {
		needed := time.Duration(float64(s.Budget) * float64(all) / (shareForRuns * float64(max(each, 1))))
		s.warn(fmt.Sprintf("there is no time for %d of %d benchmarks; choose with --bench, or give a --budget of %v",
			leftOut, len(s.leaves), (max(needed, 2*s.Budget) + time.Minute).Truncate(time.Minute)))
	}
}
