package param

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/build"
)

// locate finds the packages and the declaration.
func (t *tuner) locate(ctx context.Context) error {
	packages, err := t.listPackages(ctx, t.In)
	if err != nil {
		return err
	}
	if len(packages) != 1 {
		return fmt.Errorf("--in must name one package, and %s matches %d", t.In, len(packages))
	}
	t.home = packages[0]
	if len(t.Packages) > 0 {
		packages, err = t.listPackages(ctx, t.Packages...)
		if err != nil {
			return err
		}
	}

	files := slices.Concat(t.home.GoFiles, t.home.CgoFiles)
	for _, p := range packages {
		if len(p.TestFiles()) > 0 {
			t.packages = append(t.packages, p)
		}
		if p.ImportPath == t.home.ImportPath { // only then are its test files built
			files = append(files, p.TestFiles()...)
		}
	}
	t.decl, err = findDeclaration(t.home, files, t.Name)
	if err != nil {
		return err
	}
	return t.checkEditable()
}

// listPackages returns the packages that the patterns match, if none is broken.
func (t *tuner) listPackages(ctx context.Context, patterns ...string) ([]build.Package, error) {
	packages, err := t.workspace.WorkingTree().List(ctx, patterns...)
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

// checkEditable fails early if the declaration could not be overlaid, or written.
func (t *tuner) checkEditable() error {
	module := t.home.Module
	if t.Write && !inMainModule(module, t.decl.path) {
		return fmt.Errorf("--write changes only files of your own module, and %s is not one", t.decl.path)
	}
	if module != nil && strings.Contains(filepath.Base(module.Dir), "@v") {
		return fmt.Errorf("%s is in the module cache, which cannot be overlaid; run go mod vendor, "+
			"or copy %s and point a replace directive at the copy", t.home.ImportPath, module.Dir)
	}
	return nil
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
	return err == nil && strings.HasPrefix(path, root+string(os.PathSeparator))
}
