package param

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/gobench/pattern"
	"github.com/crossover/crossover/internal/gobench/toolchain"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// A session is what the jobs of one run share.
type session struct {
	Options
	log   io.Writer
	clock func() time.Duration // since the start

	workspace *build.Workspace
	tree      build.Tree                 // with the source as it is
	sources   map[string]*numbers.Source // by import path
}

func newSession(ctx context.Context, o Options, log io.Writer) (s *session, err error) {
	s = &session{Options: o, log: log, clock: child.NewClock(), sources: map[string]*numbers.Source{}}
	if s.workspace, err = o.NewWorkspace(ctx); err != nil {
		return nil, err
	}
	working := s.workspace.WorkingTree()
	if s.tree, err = working.Edited(working.Name, nil); err != nil { // so that it is built as any other value is
		s.workspace.Close()
	}
	return s, err
}

func (s *session) say(message string) { table.PlainLines(s.log, message) }

func (s *session) warn(message string) { s.say("warning: " + message) }

// Locate returns the source of a package, and the knob of each of some names in it. It builds nothing.
func Locate(ctx context.Context, o Options, job Job) (*numbers.Source, []*numbers.Knob, error) {
	s, err := newSession(ctx, o, io.Discard)
	if err != nil {
		return nil, nil, err
	}
	defer s.workspace.Close()
	t, err := s.locate(ctx, job)
	if err != nil {
		return nil, nil, err
	}
	return t.source, t.knobs, nil
}

// locateAll returns a tuner for each job, so that a slip in the last is found before the first takes its time.
func (s *session) locateAll(ctx context.Context, jobs []Job) (tuners []*tuner, _ error) {
	var earlier []*numbers.Knob
	for _, job := range jobs {
		t, err := s.locate(ctx, job)
		if err != nil {
			return nil, job.placed(err)
		}
		for _, k := range t.knobs {
			if slices.ContainsFunc(earlier, k.Overlaps) {
				return nil, job.placed(fmt.Errorf("%s gives %s twice", cmp.Or(job.listName(), "--name"), k.Place()))
			}
			if slices.ContainsFunc(earlier, func(other *numbers.Knob) bool { return other.Name == k.Name }) {
				k.Name = path.Base(t.source.ImportPath) + "/" + k.Selector()
			}
			earlier = append(earlier, k)
		}
		tuners = append(tuners, t)
	}
	return tuners, nil
}

func (j Job) listName() string {
	if j.Origin == "" {
		return ""
	}
	return "the list"
}

// placed says of an error which job it is about, if there may be several.
func (j Job) placed(err error) error {
	if j.Origin == "" || err == nil {
		return err
	}
	return fmt.Errorf("%s: %w", j.Origin, err)
}

// locate finds the packages and the knobs of a job.
func (s *session) locate(ctx context.Context, job Job) (*tuner, error) {
	if _, err := pattern.ParseBench(job.Bench); err != nil {
		return nil, fmt.Errorf("--bench: %w", err)
	}
	t := newTuner(s, job)
	if t.objective = verdict.TidyUnit(job.Objective); t.objective == "" || t.objective == format.RateUnit {
		t.objective = format.TimeUnit
	}
	home, shownDir, err := s.findHome(ctx, job.In)
	if err != nil {
		return nil, err
	}
	packages := []build.Package{home}
	if len(job.Packages) > 0 {
		if packages, err = s.listPackages(ctx, job.Packages...); err != nil {
			return nil, err
		}
	}
	files := slices.Concat(home.GoFiles, home.CgoFiles)
	for _, p := range packages {
		if len(p.TestFiles()) > 0 {
			t.packages = append(t.packages, p)
		}
		if p.ImportPath == home.ImportPath { // only then are its test files built
			files = append(files, p.TestFiles()...)
		}
	}
	if s.sources[home.ImportPath] == nil {
		if s.sources[home.ImportPath], err = numbers.Read(home.ImportPath, home.Dir, files); err != nil {
			return nil, err
		}
		s.sources[home.ImportPath].ShownDir = shownDir
	}
	t.source = s.sources[home.ImportPath]

	syntax := t.source.SyntaxError
	if isNewer := toolchain.Minor(s.tree.GoVersion()) > toolchain.Minor(runtime.Version()); syntax != nil && !isNewer {
		return nil, syntax
	}
	if err = t.findKnobs(home); err != nil && syntax != nil {
		const advice = "this tune was built by %s, which cannot read all of the package; build it again with %s"
		return nil, fmt.Errorf("%w\n"+advice+": %w", err, runtime.Version(), s.tree.GoVersion(), syntax)
	}
	return t, err
}

// findHome returns the package that declares the knobs, and its folder as the user knows it. One in the module cache is
// copied first.
func (s *session) findHome(ctx context.Context, in string) (home build.Package, shownDir string, err error) {
	packages, err := s.listPackages(ctx, in)
	if err != nil {
		return home, "", err
	}
	if len(packages) != 1 {
		return home, "", fmt.Errorf("--in must name one package, and %s matches %d", in, len(packages))
	}
	switch home = packages[0]; {
	case s.Write && !inMainModule(home.Module, home.Dir):
		return home, "", notOwn(home.Dir)
	case !s.tree.IsInModuleCache(home):
		return home, home.Dir, nil
	}
	if s.tree, err = s.tree.WithCopyOf(*home.Module); err != nil {
		return home, "", fmt.Errorf("cannot copy %s out of the module cache: %w", home.Module.Path, err)
	}
	if packages, err = s.listPackages(ctx, in); err != nil {
		return home, "", err
	}
	return packages[0], home.Dir, nil
}

func (t *tuner) findKnobs(home build.Package) error {
	for _, given := range t.job.Knobs {
		k, err := t.source.Find(given.Name, given.Values)
		if err != nil {
			return err
		}
		for _, file := range k.Files() {
			if t.Write && !inMainModule(home.Module, file) {
				return notOwn(file)
			}
		}
		if t.Write && (k.IsGenerated() || k.Constant() != "") {
			const advice = "use --out and tune gen in the place of --write"
			return fmt.Errorf("%s has its values from a file of tune gen; %s", k.Name, advice)
		}
		if given.Stored != nil {
			if k.Current, err = given.Stored.ValueFor(k); err != nil {
				return err
			}
			k.Name = given.Stored.Name
		}
		t.knobs = append(t.knobs, k)
	}
	return nil
}

func notOwn(path string) error {
	return fmt.Errorf("--write changes only files of your own module, and %s is outside it", path)
}

// listPackages returns the packages that the patterns match, if none is broken.
func (s *session) listPackages(ctx context.Context, patterns ...string) ([]build.Package, error) {
	packages, err := s.tree.List(ctx, patterns...)
	if err != nil {
		return nil, err
	}
	for _, p := range packages {
		if p.Error != nil {
			return nil, errors.New(p.Error.Err)
		}
	}
	return packages, nil
}

// inMainModule reports whether a file of a module is the user's own, even through links.
func inMainModule(module *build.Module, path string) bool {
	if module == nil || !module.Main {
		return false
	}
	root, err := filepath.EvalSymlinks(module.Dir)
	if err != nil {
		return false
	}
	path, err = filepath.EvalSymlinks(path)
	return err == nil && build.Within(root, path)
}
