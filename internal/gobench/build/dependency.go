package build

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/mod/modfile"
)

// IsInModuleCache reports whether a package is a dependency that the go command has downloaded, and so takes
// no edits.
func (t Tree) IsInModuleCache(p Package) bool {
	return p.Module != nil && p.Module.Dir != "" && Within(t.goEnv.GOMODCACHE, p.Module.Dir)
}

// WithCopyOf returns the tree with a temporary copy in the place of a module. The user's go.mod and go.work stay
// as they are.
func (t Tree) WithCopyOf(m Module) (Tree, error) {
	dir, err := t.workspace.newFolder()
	if err != nil {
		return t, err
	}
	if err := os.CopyFS(dir, os.DirFS(m.Dir)); err != nil {
		return t, err
	}
	if own := filepath.Join(dir, "go.mod"); !exists(own) {
		if err := os.WriteFile(own, []byte("module "+modfile.AutoQuote(m.Path)+"\n"), 0o666); err != nil {
			return t, err
		}
	}
	if t.goEnv.hasWorkFile() {
		path, err := t.workFileWith(m, dir)
		t.env = append(slices.Clone(t.env), "GOWORK="+path)
		return t, err
	}
	path, err := t.modFileWith(m, dir)

	// The module's tests may need modules that the user's code does not.
	t.flags = append(slices.Clone(t.flags), "-modfile="+path, "-mod=mod")
	return t, err
}

func (t Tree) modFileWith(m Module, dir string) (string, error) {
	path := cmp.Or(t.workspace.goflags.last("modfile"), t.goEnv.GOMOD)
	text, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	file, err := modfile.Parse(path, text, nil)
	if err != nil {
		return "", err
	}
	if err := file.AddReplace(m.Path, "", dir, ""); err != nil {
		return "", err
	}
	file.Cleanup()
	copied, err := t.workspace.write("go.mod", modfile.Format(file.Syntax))
	if err != nil {
		return "", err
	}
	sumsOf := func(path string) string { return path[:len(path)-len(".mod")] + ".sum" }
	sums, _ := os.ReadFile(sumsOf(path)) // there may be none
	return copied, os.WriteFile(sumsOf(copied), sums, 0o666)
}

func (t Tree) workFileWith(m Module, dir string) (string, error) {
	path := t.goEnv.GOWORK
	text, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	file, err := modfile.ParseWork(path, text, nil)
	if err != nil {
		return "", err
	}
	_, err = t.mirror.correct(file, filepath.Dir(path))
	if err := errors.Join(err, file.AddReplace(m.Path, "", dir, "")); err != nil {
		return "", err
	}
	file.Cleanup()
	copied, err := t.workspace.write("go.work", modfile.Format(file.Syntax))
	if err != nil {
		return "", err
	}
	sums, _ := os.ReadFile(path + ".sum") // there may be none
	return copied, os.WriteFile(copied+".sum", sums, 0o666)
}
