package build

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
)

// A Variant is one way to build a package's benchmarks. Its tree has the source, the edits, the toolchain, the flags
// and the environment.
type Variant struct {
	Tree    Tree
	Package Package
	Binary  *Binary // in the plain layout

	recipe  *recipe                   // nil if its layouts cannot be padded
	sources map[string]*sourcePackage // by import path, once they have been listed
}

// Build builds a variant. An error from the go command is a *child.Failure.
func (t Tree) Build(ctx context.Context, p Package) (*Variant, error) {
	binary, r, err := t.linkWithRecipe(ctx, p)
	if err != nil {
		return nil, err
	}
	return &Variant{Tree: t, Package: p, Binary: binary, recipe: r}, nil
}

// Remove deletes the plain binary, if there is a variant. Its layouts can still be linked.
func (v *Variant) Remove() {
	if v != nil {
		v.Binary.Remove()
	}
}

// Has reports whether a package was compiled for the variant, as far as is known.
func (v *Variant) Has(importPath string) bool {
	return v.recipe != nil && v.recipe.archives[importPath] != "" || v.sources[importPath] != nil
}

// countsProcessors looks for the name of the function, of the variable or of the metric by which a program can.
func (v *Variant) countsProcessors() bool {
	if v.recipe == nil {
		return true
	}
	for path, file := range v.recipe.archives {
		if exists(filepath.Join(v.Tree.goEnv.GOROOT, "src", path)) && path != v.Package.ImportPath {
			continue
		}
		archive, err := os.ReadFile(file)
		has := func(name string) bool { return bytes.Contains(archive, []byte(name)) }
		if err != nil || has("GOMAXPROCS") || has("gomaxprocs") {
			return true
		}
	}
	return false
}

// UsersPath returns a path that the variant's binaries hold, as the working tree spells it.
func (v *Variant) UsersPath(path string) string {
	if module := v.Package.Module; module != nil { // whose files -trimpath names so
		if below, ok := strings.CutPrefix(path, module.Path+"/"); ok {
			path = filepath.Join(module.Dir, below)
		}
	}
	return v.Tree.mirror.original(filepath.FromSlash(path))
}
