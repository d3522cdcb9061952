package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/measure/race"
)

// This file runs the tests for [Find]. The binary that was timed has them too, so a value needs no build.

// A testPlan says how to run them.
type testPlan struct {
	flags []string
	limit time.Duration // beyond which they hang
}

// testAll tests both values of each candidate, those with the greatest effect first.
func (t *tuner) testAll(ctx context.Context, candidates []*candidate, until race.Deadline) error {
	queue := slices.DeleteFunc(slices.Clone(candidates), func(c *candidate) bool {
		return c.fault != "" || !t.variable[c.knob] && c.size(true) == 0
	})
	slices.SortStableFunc(queue, func(a, b *candidate) int { return cmp.Compare(b.size(true), a.size(true)) })
	if len(queue) == 0 {
		return nil
	}
	t.say("testing")
	plan, ok := t.planTests(ctx, len(queue), until)
	for _, c := range queue {
		if !ok || until.Left() <= 0 {
			break
		}
		var faults [2]error
		var binaries [2][]*build.Binary
		for side, value := range c.values {
			var release func()
			binaries[side], release, faults[side] = t.binariesAt(ctx, t.start().with(c.knob, value))
			defer release()
		}
		onEveryCore([]int{0, 1}, func(side int) {
			if faults[side] == nil {
				_, faults[side] = runTestsOf(ctx, binaries[side], plan)
			}
		})
		if ctx.Err() != nil {
			break
		}
		for side, fault := range faults {
			if fault != nil && c.fault == "" {
				c.fault = t.faultOf(c, c.values[side], fault)
			}
		}
		c.tested = c.fault == ""
	}
	return ctx.Err()
}

// faultOf returns text such as "with 32 it fails the tests".
func (t *tuner) faultOf(c *candidate, value int, why error) string {
	what, _, _ := strings.Cut(why.Error(), ":")
	if !strings.HasPrefix(what, "Benchmark") {
		what = "it " + what
	}
	return fmt.Sprintf("with %v %s", t.knobs[c.knob].Number(value), what)
}

// binariesAt returns the test binary of each package at a point. release must follow.
func (t *tuner) binariesAt(ctx context.Context, p point) (binaries []*build.Binary, release func(), err error) {
	var releases []func()
	release = func() {
		for _, each := range releases {
			each()
		}
	}
	for pkg := range t.packages {
		built, err := t.program(ctx, pkg, p)
		if err != nil {
			return nil, release, err
		}
		binary, remove, err := t.startingAt(built, p)
		if err != nil {
			return nil, release, err
		}
		binaries, releases = append(binaries, binary), append(releases, remove)
	}
	return binaries, release, nil
}

// planTests runs the tests with the source as it is, two at once as they will be. Those that fail then say nothing, and
// are skipped. It takes -short if the whole would leave no time for so many candidates. It reports whether it has found
// a way in which they pass.
func (t *tuner) planTests(ctx context.Context, candidates int, until race.Deadline) (plan testPlan, ok bool) {
	const slack, leastLimit, mostTries, firstFew, shareOfShort = 3, 2 * time.Second, 4, 20, 4
	binaries, _, _ := t.binariesAt(ctx, t.start()) // which have been built, and need no copy
	plan.limit = until.Left() / time.Duration(min(candidates, firstFew)+1)
	var skipped []string
	for range mostTries {
		var outputs [2]string
		var faults [2]error
		start := t.clock()
		onEveryCore([]int{0, 1}[:min(runtime.GOMAXPROCS(0), 2)], func(i int) {
			outputs[i], faults[i] = runTestsOf(ctx, binaries, plan)
		})
		failed := failedTests(outputs[0] + outputs[1])
		switch fault := errors.Join(faults[:]...); {
		case fault == nil:
			plan.flags, plan.limit = append(plan.flags, "-test.failfast"), slack*(t.clock()-start)+leastLimit
			if skipped != nil {
				t.warn("these tests fail with the source as it is too, and so say nothing: " + someOf(skipped))
			}
			return plan, true
		case errors.Is(fault, errTestsHang) && !t.isShort:
			plan.flags, plan.limit, t.isShort = append(plan.flags, "-test.short"), until.Left()/shareOfShort, true
		case failed != nil:
			for _, name := range failed {
				if top, _, _ := strings.Cut(name, "/"); !slices.Contains(skipped, regexp.QuoteMeta(top)) {
					skipped = append(skipped, regexp.QuoteMeta(top))
				}
			}
			plan.flags = append(plan.flags, "-test.skip=^("+strings.Join(skipped, "|")+")$")
		default:
			t.warn("no number is tested, since with the source as it is the tests fail, or take too long")
			return plan, false
		}
	}
	return plan, false
}

var errTestsHang = errors.New("hangs the tests")

func runTestsOf(ctx context.Context, binaries []*build.Binary, plan testPlan) (output string, _ error) {
	limited, _, cancel := child.WithTimeout(ctx, plan.limit)
	defer cancel()
	for _, b := range binaries {
		said, err := b.Command(limited, plan.flags...).Output()
		switch {
		case limited.Err() != nil:
			return "", errTestsHang
		case err != nil:
			return string(said), errFailsTests
		}
	}
	return "", nil
}
