package gate

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/present/table"
)

// A baseline is one commit, copied so that it can be built with the working tree's benchmarks.
type baseline struct {
	Options
	log       io.Writer
	workspace *build.Workspace
	commit    string
	name      string // for messages, if it is not "the base"

	// The commit, and the commit with its own test inputs. They are one copy, unless the first has taken the
	// working tree's. The second is then made when it is needed.
	base, ownBase *checkout
	testInputs    []string // the paths of the test files and data that the change edits

	passedOver []format.Key // the benchmarks that a pattern or a rule leaves out
}

func (bl *baseline) say(message string) { table.PlainLines(bl.log, message) }

func (bl *baseline) warn(message string) { bl.say("warning: " + message) }

// A checkout is a copy of the base, and the two sides that it makes with the working tree.
type checkout struct {
	*build.Checkout
	trees [2]build.Tree
}

func (bl *baseline) newCheckout(ctx context.Context) (*checkout, error) {
	c, err := bl.workspace.Checkout(ctx, bl.commit, bl.Packages)
	if err != nil {
		return nil, err
	}
	c.AddAgent(ctx)
	if s := c.Support().And(c.Working.Support()); s.Reason != "" && ctx.Err() == nil && bl.base == nil {
		effect := "profiles include each benchmark's set-up"
		if s.Loss() != "" {
			effect = "this run takes the slow path, which " + s.Loss()
		}
		bl.warn(effect + ": " + s.Reason)
	}
	c.Name = cmp.Or(bl.name, c.Name)
	return &checkout{c, [2]build.Tree{record.Before: c.Tree, record.After: c.Working}}, nil
}

// openBase copies the base, and says what a reader of the verdicts should know of it.
func (bl *baseline) openBase(ctx context.Context) error {
	base, err := build.FindBase(ctx, bl.Base)
	if err != nil {
		return err
	}
	bl.commit = base.Commit
	if base.Origin != "" {
		fmt.Fprintf(bl.log, "the base is %.12s, %s\n", base.Commit, table.Plain(base.Origin))
	}
	if base.Warning != "" {
		bl.warn(base.Warning)
	}
	if bl.base, err = bl.newCheckout(ctx); err != nil {
		return err
	}
	bl.ownBase = bl.base

	before, after := bl.base.GoVersion(), bl.base.Working.GoVersion()
	switch {
	case len(bl.base.Changed()) == 0:
		bl.warn("the working tree does not differ from the base")
	case before != after:
		fmt.Fprintln(bl.log, table.Plain("the base's toolchain is "+before+", and the working tree's "+after))
	case bl.base.IgnoresToolchain():
		bl.warn("the two sides name different toolchains in go.mod, but the go command takes " + after +
			" for both; see go help toolchain")
	}
	return nil
}

func (bl *baseline) closeBases() {
	for _, c := range []*checkout{bl.base, bl.ownBase} {
		if c != nil {
			c.Close()
		}
	}
}

// sharesTests reports whether bl.base has taken test inputs from the working tree.
func (bl *baseline) sharesTests() bool { return bl.base != bl.ownBase }

// shareTests gives the base the working tree's test files and data, unless each side is to keep its own.
func (bl *baseline) shareTests(ctx context.Context) error {
	changed := bl.base.Changed()
	var embedded []string
	if slices.ContainsFunc(changed, func(path string) bool { return filepath.Ext(path) != ".go" }) {
		for _, tree := range bl.base.trees { // the base may embed a file that is gone
			paths, _ := tree.TestEmbeds(ctx, bl.Packages...) // a build will say what is wrong
			embedded = append(embedded, paths...)
		}
	}
	for _, path := range changed {
		if isTestFile(path) || bl.base.OwnerOfTestdata(path) != "" || slices.Contains(embedded, path) {
			bl.testInputs = append(bl.testInputs, path)
		}
	}
	if bl.OwnBenchmarks || len(bl.testInputs) == 0 {
		return nil
	}
	bl.ownBase = nil
	return bl.base.Adopt(bl.testInputs)
}

func isTestFile(path string) bool { return strings.HasSuffix(path, "_test.go") }

// changedData returns the test inputs that are not compiled.
func (bl *baseline) changedData() []string {
	return slices.DeleteFunc(slices.Clone(bl.testInputs), func(path string) bool {
		return isTestFile(path) && bl.base.OwnerOfTestdata(path) == ""
	})
}

// hasChangedTestdata reports whether the change edits the testdata of a package, or of a folder above it.
func (bl *baseline) hasChangedTestdata(p *build.Package) bool {
	return slices.ContainsFunc(bl.testInputs, func(path string) bool {
		return build.Within(bl.base.OwnerOfTestdata(path), p.Dir)
	})
}

// hasChangedEmbeds reports whether the change edits any file that a package's tests could embed.
func (bl *baseline) hasChangedEmbeds(p *build.Package) bool {
	return slices.ContainsFunc(bl.changedData(), func(path string) bool { return build.Within(p.Dir, path) })
}
