package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/measure/race"
)

var errFailsTests = errors.New("fails the tests")

var (
	failedTest = regexp.MustCompile(`(?m)^\s*--- FAIL: (\S+)`)

	// After a crash, the tests that follow have not run.
	crash = regexp.MustCompile(`(?m)^(panic|fatal error): |\[(build|setup) failed\]`)
)

// A testRun is how far the tests have come with a point.
type testRun struct {
	havePassed bool
	stopped    time.Duration // after which they were, if they were
}

// test runs the tests until a deadline. It returns a drop if they fail.
func (c *court) test(ctx context.Context, until race.Deadline) error {
	c.say("testing " + c.describe(c.point))
	limit := until.Left()
	limited, _, cancel := child.WithTimeout(ctx, max(limit, 0))
	defer cancel()
	err := c.runTests(limited)
	if limited.Err() != nil {
		c.tests.stopped = limit
		return ctx.Err()
	}
	return err
}

// finishTests runs them if they have not ended yet, and might now. Under --write they have all the time that they need.
func (c *court) finishTests(ctx context.Context, until race.Deadline) error {
	switch {
	case c.tests.havePassed:
		return nil
	case c.Write:
		c.say("testing " + c.describe(c.point))
		return c.runTests(ctx)
	case until.Left() > c.tests.stopped:
		return c.test(ctx, until)
	}
	return nil
}

// runTests runs those of the knobs' package and of the packages with the benchmarks. Without --write, a test that also
// fails with the source as it is does not count.
func (c *court) runTests(ctx context.Context) error {
	paths := []string{c.source.ImportPath}
	for _, p := range c.packages {
		paths = append(paths, p.ImportPath)
	}
	output, err := c.tree.Test(ctx, paths...)
	if _, ran := errors.AsType[*child.Failure](err); !ran || ctx.Err() != nil {
		c.tests.havePassed = err == nil
		return cmp.Or(ctx.Err(), err)
	}
	failed := failedTests(output)
	if len(failed) > 0 && !c.Write && !crash.MatchString(output) {
		if c.failingBefore == nil {
			tree, err := c.treeAt(c.start())
			if err != nil {
				return err
			}
			before, _ := tree.Test(ctx, paths...) // its output tells
			if ctx.Err() != nil {
				return ctx.Err()
			}
			c.failingBefore = append([]string{}, failedTests(before)...)
		}
		if !slices.ContainsFunc(failed, func(name string) bool { return !slices.Contains(c.failingBefore, name) }) {
			c.warn("these tests fail with the source as it is too, and so say nothing: " + someOf(failed))
			c.tests.havePassed = true
			return nil
		}
	}
	return drop{point: c.point, why: fmt.Errorf("%w:\n%s", errFailsTests, cmp.Or(child.Tail(output), err.Error()))}
}

func failedTests(output string) (names []string) {
	for _, match := range failedTest.FindAllStringSubmatch(output, -1) {
		names = append(names, match[1])
	}
	return names
}
