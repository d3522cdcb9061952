package param

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/toolchain"
)

// locate finds the packages and the knobs.
func (t *tuner) locate(ctx context.Context) error {
	home, err := t.findHome(ctx)
	if err != nil {
		return err
	}
	if t.tree, err = t.tree.Edited(t.tree.Name, nil); err != nil { // so that it is built as any other value is
		return err
	}
	shownDir := home.Dir
	if t.Write && !inMainModule(home.Module, home.Dir) {
		return notOwn(home.Dir)
	}
	if t.tree.IsInModuleCache(home) {
		if t.tree, err = t.tree.WithCopyOf(*home.Module); err != nil {
			return fmt.Errorf("cannot copy %s out of the module cache: %w", home.Module.Path, err)
		}
		if home, err = t.findHome(ctx); err != nil {
			return err
		}
	}
	packages := []build.Package{home}
	if len(t.Packages) > 0 {
		if packages, err = t.listPackages(ctx, t.Packages...); err != nil {
			return err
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
	if t.sources, err = readSources(home, files); err != nil {
		return err
	}
	t.sources.shownDir = shownDir
	isNewer := toolchain.Minor(t.tree.GoVersion()) > toolchain.Minor(runtime.Version())
	if t.sources.syntaxError != nil && !isNewer {
		return t.sources.syntaxError
	}
	if err = t.findKnobs(home); err != nil && t.sources.syntaxError != nil {
		const advice = "this tune was built by %s, which cannot read all of the package; build it again with %s"
		return fmt.Errorf("%w\n"+advice+": %w", err, runtime.Version(), t.tree.GoVersion(), t.sources.syntaxError)
	}
	return err
}

func (t *tuner) findHome(ctx context.Context) (build.Package, error) {
	packages, err := t.listPackages(ctx, t.In)
	if err != nil {
		return build.Package{}, err
	}
	if len(packages) != 1 {
		return build.Package{}, fmt.Errorf("--in must name one package, and %s matches %d", t.In, len(packages))
	}
	return packages[0], nil
}

func (t *tuner) findKnobs(home build.Package) error {
	for _, given := range t.Knobs {
		k, err := t.sources.findKnob(given.Name, given.Values)
		switch {
		case err != nil:
			return err
		case slices.ContainsFunc(t.knobs, func(other *knob) bool { return other.name == k.name }):
			return fmt.Errorf("--name gives %s twice", k.place)
		case t.Write && !inMainModule(home.Module, k.text.path):
			return notOwn(k.text.path)
		}
		t.knobs = append(t.knobs, k)
	}
	return nil
}

func notOwn(path string) error {
	return fmt.Errorf("--write changes only files of your own module, and %s is outside it", path)
}

// listPackages returns the packages that the patterns match, if none is broken.
func (t *tuner) listPackages(ctx context.Context, patterns ...string) ([]build.Package, error) {
	packages, err := t.tree.List(ctx, patterns...)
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
