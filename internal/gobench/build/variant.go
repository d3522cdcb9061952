package build

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
	"github.com/crossover/crossover/internal/gobench/toolchain/trap"
)

// A Variant is one way to build a package's benchmarks. Its tree has the source, the edits, the toolchain, the flags
// and the environment.
type Variant struct {
	Tree    Tree
	Package Package
	Binary  *Binary // in the plain layout

	recipe *recipe // nil without the agent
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
	return v.recipe != nil && v.recipe.archives[importPath] != ""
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

// A Trapped is a binary that tells which of some functions it enters. See package trap for how to start it.
type Trapped struct {
	*Binary
	Variant   *Variant
	Functions []objfile.Placed // that have a trap
}

// alwaysRuns gets a trap too. A log that lacks it is from traps that do not work. It never counts as changed: go test
// writes it, and it differs whenever the list of tests does.
const alwaysRuns = "main.main"

// Trap returns a copy of the plain binary with a trap on each of some functions, which are named by objfile.LinkedName.
func (v *Variant) Trap(isWanted func(function string) bool) (*Trapped, error) {
	placed, err := objfile.Functions(v.Binary.Path)
	if err != nil {
		return nil, err
	}
	known := slices.IndexFunc(placed, func(f objfile.Placed) bool { return f.Name == alwaysRuns })
	if known < 0 {
		return nil, errors.New("the binary's main function is missing")
	}
	var trapped []objfile.Placed
	entries := []uint64{placed[known].Address}
	for _, f := range placed {
		if isWanted(f.Name) && f.Name != alwaysRuns {
			trapped, entries = append(trapped, f), append(entries, f.Address)
		}
	}
	file, err := os.ReadFile(v.Binary.Path)
	if err != nil {
		return nil, err
	}
	if file, err = trap.Set(file, entries); err != nil {
		return nil, err
	}
	binary, err := v.Tree.withBytes(v.Binary, file)
	return &Trapped{binary, v, trapped}, err
}

// Entered reads the log of a run, and returns the functions that it entered.
func (t *Trapped) Entered(log []byte) (functions []string, err error) {
	sprung := trap.Sprung(log)
	if len(sprung) == 0 || sprung[0] != 0 || sprung[len(sprung)-1] > len(t.Functions) {
		return nil, errors.New("the traps do not work here")
	}
	for _, i := range sprung[1:] {
		functions = append(functions, t.Functions[i-1].Name)
	}
	return functions, nil
}
