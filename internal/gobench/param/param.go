// Package param tunes an integer in existing Go source by existing benchmarks. It
// builds each candidate through an overlay, so no source is touched.
package param

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/gotest"
)

// Options say what to tune. The packages of gate.Options hold the benchmarks.
type Options struct {
	gate.Options
	In, Name string
	Values   Values
	Write    bool
}

// Run finds the best value. If the winner cannot be written, it returns the result
// and an error too. Progress and warnings go to log.
func Run(ctx context.Context, o Options, log io.Writer) (*Result, error) {
	start := time.Now()
	w, err := o.Workspace(ctx)
	if err != nil {
		return nil, err
	}
	defer w.Close()
	t := &tuner{Options: o, workspace: w, log: log, start: start, binaries: map[int][]*gotest.Binary{}}
	in, err := t.locate(ctx)
	if err != nil {
		return nil, err
	}
	result, err := t.tune(ctx)
	if err != nil || !o.Write || result.Best == result.Current {
		return result, err
	}
	fmt.Fprintf(log, "testing %s with %s = %d\n", in.ImportPath, t.decl.name, result.Best)
	tree, err := t.tree(result.Best)
	if err != nil {
		return result, err
	}
	paths := []string{in.ImportPath}
	for _, p := range t.packages {
		paths = append(paths, p.ImportPath)
	}
	if _, err := tree.Go(ctx, "test", paths...); err != nil {
		return result, fmt.Errorf("the tests fail with %s = %d, so nothing was written:\n%w", t.decl.name, result.Best, err)
	}
	err = t.decl.write(result.Best)
	result.Written = err == nil
	return result, err
}

// locate finds the packages and the declaration.
func (t *tuner) locate(ctx context.Context) (in gotest.Package, err error) {
	list := func(patterns ...string) ([]gotest.Package, error) {
		packages, err := gotest.Tree{Workspace: t.workspace}.List(ctx, patterns...)
		for _, p := range packages {
			if p.Error != nil {
				return nil, errors.New(p.Error.Err)
			}
		}
		return packages, err
	}
	found, err := list(t.In)
	if err != nil {
		return in, err
	}
	if len(found) != 1 {
		return in, fmt.Errorf("--in must name one package, and %s matches %d", t.In, len(found))
	}
	in, t.packages = found[0], found
	if len(t.Packages) > 0 {
		if t.packages, err = list(t.Packages...); err != nil {
			return in, err
		}
	}
	t.packages = slices.DeleteFunc(slices.Clone(t.packages), func(p gotest.Package) bool { return len(p.TestGoFiles)+len(p.XTestGoFiles) == 0 })
	files := slices.Concat(in.GoFiles, in.CgoFiles)
	if slices.ContainsFunc(t.packages, func(p gotest.Package) bool { return p.ImportPath == in.ImportPath }) {
		files = slices.Concat(files, in.TestGoFiles, in.XTestGoFiles)
	}
	if t.decl, err = find(in, files, t.Name); err != nil {
		return in, err
	}
	if t.Write && !isOwn(in, t.decl.path) {
		return in, fmt.Errorf("--write changes only files of your own module, and %s is not one", t.decl.path)
	}
	// The go command refuses an overlay there.
	if m := in.Module; m != nil && strings.Contains(filepath.Base(m.Dir), "@v") {
		return in, fmt.Errorf("%s is in the module cache, which cannot be overlaid; run go mod vendor, or copy %s and point a replace directive at the copy", in.ImportPath, m.Dir)
	}
	return in, nil
}

// isOwn reports whether a file lies in a main module, even through links.
func isOwn(p gotest.Package, path string) bool {
	if p.Module == nil || !p.Module.Main {
		return false
	}
	root, rootErr := filepath.EvalSymlinks(p.Module.Dir)
	path, pathErr := filepath.EvalSymlinks(path)
	return rootErr == nil && pathErr == nil && strings.HasPrefix(path, root+string(os.PathSeparator))
}

// tree returns the source with the value changed.
func (t *tuner) tree(value int) (gotest.Tree, error) {
	if value == t.decl.value {
		return t.workspace.Tree(nil)
	}
	path, err := t.workspace.Write(filepath.Base(t.decl.path), t.decl.with(value))
	if err != nil {
		return gotest.Tree{}, err
	}
	return t.workspace.Tree(map[string]string{t.decl.path: path})
}
