package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

// A tuner does one job. It is the lab of its own searcher.
type tuner struct {
	*session
	*searcher
	job      Job
	source   *numbers.Source
	packages []build.Package // that hold the benchmarks
	base     build.Tree      // with the agent, and the values of the other jobs' packages

	leaves []*leaf  // for each of the searcher's benchmarks
	unseen []string // the top-level benchmarks that there was no time to find all of

	variable, probed []bool // by knob
	programs         map[programKey]*program
	probes           []*program // by package; nil if there are none
	layout           int
	buildTime        time.Duration // of the first build

	shareOfBudget float64
	isShort       bool // the tests of a Find need -short

	current       []*build.Variant // by package, once a trial has needed them
	failingBefore []string         // the tests that fail with the source as it is; nil until they have run
}

func newTuner(s *session, job Job) *tuner {
	t := &tuner{session: s, job: job}
	t.searcher = &searcher{lab: t, rules: s.Rules, tell: s.say, rng: rand.New(rand.NewPCG(rand.Uint64(), 0))}
	return t
}

// options returns those by which its benchmarks are run.
func (t *tuner) options() driver.Options {
	o := t.Options.Options
	o.Packages, o.Bench = t.job.Packages, t.job.Bench
	return o
}

// A program is a test binary whose holders can be set.
type program struct {
	*build.Binary
	anchor  uint64
	holders map[int]objfile.Located   // by knob; the linker leaves out one that no code reads
	globals map[int][]objfile.Located // of the knobs that are variables themselves
}

// A programKey tells the programs apart.
type programKey struct {
	pkg       int
	constants string // the values of the knobs that are not variable
}

// settledIn returns the knobs of a source that some tuners have, but for one, and the best value of each so far.
func settledIn(source *numbers.Source, tuners []*tuner, except *tuner) (knobs []*numbers.Knob, values []int) {
	for _, t := range tuners {
		if t.source == source && t != except {
			knobs, values = append(knobs, t.knobs...), append(values, t.best()...)
		}
	}
	return knobs, values
}

// build makes the programs of the current point, with the best values of all the other tuners.
func (t *tuner) build(ctx context.Context, all []*tuner) (err error) {
	files := map[string][]byte{}
	for _, source := range t.sources {
		if source.Keep(settledIn(source, all, t)); source != t.source {
			maps.Copy(files, source.With(nil, nil))
		}
	}
	if t.base, err = t.tree.Edited(t.tree.Name, files); err != nil {
		return err
	}
	t.say("building " + t.source.ImportPath)
	if t.base = t.base.WithAgent(ctx); !t.base.Support().Slices && ctx.Err() == nil {
		t.warn("each value needs a build, and each run a process of its own, which is far slower: " +
			t.base.Support().Reason)
	}
	start := t.clock()
	if err := t.chooseVariables(ctx); err != nil {
		return fmt.Errorf("the source as it is %w", err)
	}
	t.buildTime = t.clock() - start
	t.buildProbes(ctx)
	for i, k := range t.knobs {
		if !t.variable[i] && t.base.Support().Slices && len(t.job.Knobs) > 0 {
			t.say(k.Name + " must stay a constant, so each of its values needs a build")
		}
	}
	return ctx.Err()
}

// chooseVariables makes as many knobs variable as will compile, and builds the source as it is.
func (t *tuner) chooseVariables(ctx context.Context) error {
	t.probed = make([]bool, len(t.knobs))
	for i, k := range t.knobs {
		t.probed[i] = !k.MustBeConstant()
	}
	t.variable = make([]bool, len(t.knobs))
	if t.base.Support().Slices {
		t.variable = slices.Clone(t.probed)
	}
	err := t.leaveOutBlamed(ctx, t.variable, func() error {
		t.removePrograms()
		for pkg := range t.packages {
			if _, err := t.program(ctx, pkg, t.start()); err != nil {
				return err
			}
		}
		return nil
	})
	if t.base.Support().Slices {
		t.probed = slices.Clone(t.variable)
	}
	return err
}

// leaveOutBlamed builds until that works. Each time that it does not compile, it clears the knobs that the compiler
// complains of, or else all of them.
func (t *tuner) leaveOutBlamed(ctx context.Context, isWanted []bool, build func() error) error {
	for {
		err := build()
		failure, complains := errors.AsType[*child.Failure](err)
		if !complains || !slices.Contains(isWanted, true) || ctx.Err() != nil {
			return err
		}
		before := slices.Clone(isWanted)
		for i, k := range t.knobs {
			isWanted[i] = isWanted[i] && !k.Blames(failure.Said)
		}
		if slices.Equal(before, isWanted) {
			clear(isWanted)
		}
	}
}

// buildProbes leaves none if they do not compile. Every benchmark may then be affected.
func (t *tuner) buildProbes(ctx context.Context) {
	_ = t.leaveOutBlamed(ctx, t.probed, func() error {
		if t.probes = nil; !slices.Contains(t.probed, true) {
			return nil
		}
		var probes []*program
		files := t.source.Probed(t.knobs, t.probed)
		for pkg := range t.packages {
			p, err := t.link(ctx, pkg, files, t.base.Support().Slices)
			if err != nil {
				return err
			}
			probes = append(probes, p)
		}
		t.probes = probes
		return nil
	})
}

// A compileError says that a point does not compile.
type compileError struct{ cause error }

func (e compileError) Error() string { return "does not compile:\n" + e.cause.Error() }

func (e compileError) Unwrap() error { return e.cause }

// asCompileError tells the compiler's complaint from a failure to run it.
func asCompileError(ctx context.Context, err error) error {
	if _, complains := errors.AsType[*child.Failure](err); complains && ctx.Err() == nil {
		return compileError{err}
	}
	return cmp.Or(ctx.Err(), err)
}

// program returns that of a package for the constants of a point, on the present layout. Its variables have their
// current values.
func (t *tuner) program(ctx context.Context, pkg int, p point) (*program, error) {
	constants := slices.Clone(p)
	for i, k := range t.knobs {
		if err := k.Check(p[i]); err != nil {
			return nil, compileError{err}
		}
		if t.variable[i] {
			constants[i] = k.Current
		}
	}
	key := programKey{pkg, fmt.Sprint(constants)}
	if t.programs[key] == nil {
		files := t.source.Variable(t.knobs, constants, t.variable)
		made, err := t.link(ctx, pkg, files, slices.Contains(t.variable, true))
		if err != nil {
			return nil, err
		}
		t.programs[key] = made
	}
	return t.programs[key], nil
}

func (t *tuner) link(ctx context.Context, pkg int, files map[string][]byte, hasHolders bool) (*program, error) {
	tree, err := t.base.Edited("the source", files)
	if err != nil {
		return nil, err
	}
	made := &program{}
	if made.Binary, err = tree.Link(ctx, t.packages[pkg], t.layout); err != nil {
		return nil, asCompileError(ctx, err)
	}
	if hasHolders {
		err = t.locateVariables(made)
	}
	return made, err
}

func (t *tuner) removePrograms() {
	for _, p := range t.programs {
		p.Remove()
	}
	t.programs = map[programKey]*program{}
}
