package build

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
)

// This file builds and runs the working tree under other variables than the user's.

// GoVariables returns all that the go command knows, with the values that it takes here.
func (w *Workspace) GoVariables(ctx context.Context) (variables map[string]string, err error) {
	out, err := w.WorkingTree().goCommand(ctx, "env", "-json").Output()
	if err == nil {
		err = json.Unmarshal(out, &variables)
	}
	if err != nil {
		return nil, fmt.Errorf("go env: %w", err)
	}
	return variables, nil
}

// TreeWith returns the working tree as the go command builds it with more variables, each as NAME=VALUE. Its binaries
// get those too, and then some that are for them alone.
func (w *Workspace) TreeWith(ctx context.Context, name string, forBuild, forRuns []string) (Tree, error) {
	plain := w.WorkingTree()
	plain.env = forBuild
	env, err := readGoEnv(plain.goCommand(ctx))
	if err != nil {
		return Tree{}, err
	}
	other := &Workspace{folder: w.folder, settings: w.settings}
	if err := other.adopt(env); err != nil {
		return Tree{}, err
	}
	// The flag would take the place of the tags that are to be tried.
	if tags := other.goflags.last("tags"); w.settings.Tags != "" && tags != w.goflags.last("tags") {
		other.settings.Tags += "," + tags
	}
	t := other.WorkingTree()
	t.Name, t.env, t.runEnv = name, forBuild, forRuns
	return t, nil
}

// With returns a variant that has the very same binary, and runs it with more variables.
func (v *Variant) With(env ...string) *Variant {
	with := *v
	with.Binary = v.Binary.WithEnv(env...)
	return &with
}

// SetsProcs reports whether a binary's own variables say how many processors it has.
func (b *Binary) SetsProcs() bool {
	return slices.ContainsFunc(b.env, func(v string) bool { return strings.HasPrefix(v, "GOMAXPROCS=") })
}

// Size returns the bytes of a package's test binary, with the linker's flags as go test -c would give them.
func (t Tree) Size(ctx context.Context, p Package) (int64, error) {
	path, err := t.workspace.write("sized", nil)
	if err != nil {
		return 0, err
	}
	defer os.Remove(path)
	if _, err := t.runGo(ctx, "test", "-c", "-vet=off", "-json=false", "-o", path, p.ImportPath); err != nil {
		return 0, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}
