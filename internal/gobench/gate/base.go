package gate

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/present/table"
)

// A checkout is a copy of the base, and the two sides that it makes with the working tree.
type checkout struct {
	*build.Checkout
	trees driver.Trees
}

func (g *gate) newCheckout(ctx context.Context) (*checkout, error) {
	c, err := g.workspace.Checkout(ctx, g.commit, g.Packages)
	if err != nil {
		return nil, err
	}
	if err := c.AddAgent(ctx); err != nil && ctx.Err() == nil && g.base == nil {
		g.warn("each run has a process of its own, and every benchmark is timed in full, which takes far longer; " +
			"the driver inside the test binary cannot work here: " + err.Error())
	}
	c.Name = cmp.Or(g.baseName, c.Name)
	return &checkout{c, driver.Trees{driver.Before: c.Tree, driver.After: c.Working}}, nil
}

// openBase copies the base, and says what a reader of the verdicts should know of it.
func (g *gate) openBase(ctx context.Context) error {
	base, err := build.FindBase(ctx, g.Base)
	if err != nil {
		return err
	}
	g.commit = base.Commit
	if base.Origin != "" {
		fmt.Fprintf(g.log, "the base is %.12s, %s\n", base.Commit, table.Plain(base.Origin))
	}
	if base.Warning != "" {
		g.warn(base.Warning)
	}
	if g.base, err = g.newCheckout(ctx); err != nil {
		return err
	}
	g.ownBase = g.base

	before, after := g.base.GoVersion(), g.base.Working.GoVersion()
	switch {
	case len(g.base.Changed()) == 0:
		g.warn("the working tree does not differ from the base")
	case before != after:
		fmt.Fprintln(g.log, table.Plain("the base's toolchain is "+before+", and the working tree's "+after))
	case g.base.IgnoresToolchain():
		g.warn("the two sides name different toolchains in go.mod, but the go command takes " + after +
			" for both; see go help toolchain")
	}
	return nil
}

func (g *gate) closeBases() {
	for _, c := range []*checkout{g.base, g.ownBase} {
		if c != nil {
			c.Close()
		}
	}
}

// sharesTests reports whether g.base has taken test inputs from the working tree.
func (g *gate) sharesTests() bool { return g.base != g.ownBase }

// shareTests gives the base the working tree's test files and data, unless each side is to keep its own.
func (g *gate) shareTests(ctx context.Context) error {
	changed := g.base.Changed()
	var embedded []string
	if slices.ContainsFunc(changed, func(path string) bool { return filepath.Ext(path) != ".go" }) {
		for _, tree := range g.base.trees { // the base may embed a file that is gone
			paths, _ := tree.TestEmbeds(ctx, g.Packages...) // a build will say what is wrong
			embedded = append(embedded, paths...)
		}
	}
	for _, path := range changed {
		if isTestFile(path) || g.base.OwnerOfTestdata(path) != "" || slices.Contains(embedded, path) {
			g.testInputs = append(g.testInputs, path)
		}
	}
	if g.OwnBenchmarks || len(g.testInputs) == 0 {
		return nil
	}
	g.ownBase = nil
	return g.base.Adopt(g.testInputs)
}

func isTestFile(path string) bool { return strings.HasSuffix(path, "_test.go") }

// changedData returns the test inputs that are not compiled.
func (g *gate) changedData() []string {
	return slices.DeleteFunc(slices.Clone(g.testInputs), func(path string) bool {
		return isTestFile(path) && g.base.OwnerOfTestdata(path) == ""
	})
}

// hasChangedTestdata reports whether the change edits the testdata of a package, or of a folder above it.
func (g *gate) hasChangedTestdata(p *build.Package) bool {
	return slices.ContainsFunc(g.testInputs, func(path string) bool {
		return build.Within(g.base.OwnerOfTestdata(path), p.Dir)
	})
}

// hasChangedEmbeds reports whether the change edits any file that a package's tests could embed.
func (g *gate) hasChangedEmbeds(p *build.Package) bool {
	return slices.ContainsFunc(g.changedData(), func(path string) bool { return build.Within(p.Dir, path) })
}
