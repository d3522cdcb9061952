package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
)

var errFailsTests = errors.New("fails the tests")

var (
	failedTest = regexp.MustCompile(`(?m)^\s*--- FAIL: (\S+)`)

	// After a crash, the tests that follow have not run.
	crash = regexp.MustCompile(`(?m)^(panic|fatal error): |\[(build|setup) failed\]`)
)

// test runs the tests of the knobs' package and of those with the benchmarks. Without --write, a test that also
// fails with the source as it is does not count.
func (t *tuner) test(ctx context.Context, tree build.Tree) error {
	paths := []string{t.sources.importPath}
	for _, p := range t.packages {
		paths = append(paths, p.ImportPath)
	}
	output, err := tree.Test(ctx, paths...)
	if _, ran := errors.AsType[*child.Failure](err); !ran {
		return err
	}
	failed := failedTests(output)
	if len(failed) > 0 && !t.Write && !crash.MatchString(output) {
		if t.failingBefore == nil {
			before, _ := t.tree.Test(ctx, paths...) // its output tells
			t.failingBefore = append([]string{}, failedTests(before)...)
		}
		if !slices.ContainsFunc(failed, func(name string) bool { return !slices.Contains(t.failingBefore, name) }) {
			t.warn("these tests fail with the source as it is too, and so say nothing: " + someOf(failed))
			return nil
		}
	}
	return fmt.Errorf("%w:\n%s", errFailsTests, cmp.Or(child.Tail(output), err.Error()))
}

func failedTests(output string) (names []string) {
	for _, match := range failedTest.FindAllStringSubmatch(output, -1) {
		names = append(names, match[1])
	}
	return names
}
