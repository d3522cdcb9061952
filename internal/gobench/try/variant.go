package try

import (
	"context"
	"errors"
	"fmt"

	"github.com/crossover/crossover/internal/gobench/build"
)

// A variant is some settings, and what has been built with them.
type variant struct {
	Settings
	isPGO bool

	pairs   []*build.Pair // for each suite, with its plain build first
	isBuilt bool          // it has binaries of its own
	size    int64
	release string // of Go
}

const pgoName = "--pgo"

func (s *session) variants() (all []*variant) {
	for _, settings := range s.With {
		all = append(all, &variant{Settings: settings})
	}
	if s.PGO {
		all = append(all, &variant{Settings: Settings{Text: pgoName}, isPGO: true})
	}
	return all
}

// prepare gives a variant its pairs. An error reads on from its name.
func (s *session) prepare(ctx context.Context, v *variant) error {
	if v.isPGO {
		path, err := s.makeProfile(ctx)
		if err != nil {
			return fmt.Errorf("has no profile: %w", err)
		}
		v.Variables = []string{fmt.Sprintf(`GOFLAGS=%s "-pgo=%s"`, s.variables["GOFLAGS"], path)}
	}
	forBuild, forRuns, warnings := v.divide(s.variables)
	for _, warning := range warnings {
		s.warn(warning)
	}
	if v.isBuilt = forBuild != nil; v.isBuilt {
		s.say("building " + v.Text)
		if err := s.build(func() error { return s.buildVariant(ctx, v, forBuild, forRuns) }); err != nil {
			return fmt.Errorf("does not build:\n%w", err)
		}
	} else {
		v.release = s.plain.GoVersion()
		for _, one := range s.suites {
			v.pairs, v.size = append(v.pairs, build.NewPair(one.Variant, one.With(forRuns...))), v.size+one.size
		}
	}
	for _, pair := range v.pairs {
		binary := pair.Variants[1].Binary
		if binary.SetsProcs() && binary.Procs > 0 {
			return errors.New("cannot be tried, since -cpu would take the place of GOMAXPROCS")
		}
		if err := s.Start(ctx, binary); err != nil {
			return fmt.Errorf("cannot run here, since its binary %w", err)
		}
	}
	return nil
}

func (s *session) buildVariant(ctx context.Context, v *variant, forBuild, forRuns []string) error {
	tree, err := s.workspace.TreeWith(ctx, v.Text, forBuild, forRuns)
	if err != nil {
		return err
	}
	tree, v.release = tree.WithAgent(ctx), tree.GoVersion()
	for _, one := range s.suites {
		built, err := tree.Build(ctx, one.Package)
		if err != nil {
			return err
		}
		pair := build.NewPair(one.Variant, built)
		pair.Pad(func(why error) { s.warn(why.Error()) })
		v.pairs = append(v.pairs, pair)
		size, err := tree.Size(ctx, one.Package)
		if err != nil {
			return err
		}
		v.size += size
	}
	if support := tree.Support(); !support.SharedCore && s.plain.Support().SharedCore {
		s.warn(v.Text + " takes the slow path, which is far noisier: " + support.Reason)
	}
	return nil
}

// choosesProcs reports whether a pair's sides differ in their processors. A shared core would give both the same.
func choosesProcs(pair *build.Pair) bool {
	plain, other := pair.Variants[0].Binary, pair.Variants[1].Binary
	return other.SetsProcs() || other.Procs != plain.Procs
}

// remove deletes its binaries.
func (v *variant) remove(w *build.Workspace) {
	w.RemoveLayouts(0)
	for _, pair := range v.pairs {
		if v.isBuilt {
			pair.Variants[1].Remove()
		}
	}
}
