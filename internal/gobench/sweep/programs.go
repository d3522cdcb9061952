package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/loops"
	"github.com/crossover/crossover/internal/gobench/testsource"
)

// layouts is how many link layouts the rounds go through. Where a loop lies can move its time by a fifth, and any edit
// moves it.
const layouts = 12

// A program is the test binary of one package.
type program struct {
	build.Package
	tree     build.Tree
	tops     []string        // the benchmarks that are selected
	binaries []*build.Binary // by layout, as far as they have been linked
	leaves   map[string]leaf
}

// A leaf is what the run that found a benchmark has shown.
type leaf struct {
	driver.Inventory               // of its function
	loops            map[int][]int // the values of each that its function ran
}

// buildPrograms builds each package that has selected benchmarks.
func (o Options) buildPrograms(ctx context.Context, w *build.Workspace) (programs []*program, _ error) {
	tree := w.WorkingTree()
	packages, err := tree.List(ctx, o.Packages...)
	if err != nil {
		return nil, err
	}
	for _, p := range packages {
		tests, err := testsource.Parse(p.Dir, p.TestFiles())
		if err != nil {
			return nil, err
		}
		tops := driver.Selected(o.Unskipped(tests.Benchmarks), o.Bench)
		if p.Error != nil && (len(tops) > 0 || len(packages) == 1) {
			return nil, errors.New(p.Error.Err)
		}
		if len(tops) > 0 {
			programs = append(programs, &program{Package: p, tops: tops, leaves: map[string]leaf{}})
		}
	}
	if len(programs) == 0 {
		return nil, fmt.Errorf("no benchmark matches %q", o.Bench)
	}
	if tree = tree.WithAgent(ctx); !tree.Support().SharedCore && ctx.Err() == nil {
		o.warn("the candidates must run one after the other, which is slower and noisier: " + tree.Support().Reason)
	}
	for _, p := range programs {
		o.say("building " + p.ImportPath)
		if err := p.build(ctx, tree, o.warn); err != nil {
			return nil, err
		}
	}
	return programs, nil
}

// build links the first layout, with hooks in its loops if it builds so.
func (p *program) build(ctx context.Context, tree build.Tree, warn func(string)) error {
	hooked, err := loops.Hook(p.Dir, p.TestFiles())
	if err != nil {
		return err
	}
	if p.tree, err = tree.Edited(tree.Name, hooked); err != nil {
		return err
	}
	binary, err := p.tree.Link(ctx, p.Package, build.PlainLayout)
	if why := err; err != nil && len(hooked) > 0 {
		p.tree = tree
		if binary, err = tree.Link(ctx, p.Package, build.PlainLayout); err == nil {
			warn(fmt.Sprintf("adding no sizes to %s, whose edited copy does not build:\n%v", p.ImportPath, why))
		}
	}
	if err != nil {
		return tree.BuildError(err)
	}
	p.binaries = []*build.Binary{binary}
	return nil
}

// binary returns the one for the round of that index. It links two at a time.
func (p *program) binary(ctx context.Context, round int) (*build.Binary, error) {
	if !p.tree.Target().CanShuffle() {
		round = build.PlainLayout
	}
	for round %= layouts; len(p.binaries) <= round; {
		var linked [2]*build.Binary
		var errs [2]error
		var both sync.WaitGroup
		for i := range linked {
			both.Go(func() { linked[i], errs[i] = p.tree.Link(ctx, p.Package, len(p.binaries)+i) })
		}
		both.Wait()
		if err := cmp.Or(errs[:]...); err != nil {
			return nil, p.tree.BuildError(err)
		}
		p.binaries = append(p.binaries, linked[:]...)
	}
	return p.binaries[round], nil
}

// discover runs each leaf of a function once. One that ends the process would hide those after it, so it is skipped in
// the next try.
func (p *program) discover(ctx context.Context, o Options, top string) (found leaf, err error) {
	const mostTries = 8
	var skipped []string
	for len(skipped) < mostTries {
		found.loops, err = loops.Log(func(variable string) {
			binary := driver.Skipping(p.binaries[0], skipped).WithEnv(variable)
			found.Inventory = o.Discover(ctx, binary, top, driver.Visit{})
		})
		if err != nil || ctx.Err() != nil || found.Crashed == "" || slices.Contains(skipped, found.Crashed) {
			break
		}
		o.warn(fmt.Sprintf("leaving out %s, which %v", found.Crashed, found.Failure(top)))
		skipped = append(skipped, found.Crashed)
	}
	for _, name := range found.Leaves {
		p.leaves[name] = found
	}
	return found, err
}
