package build

import (
	"context"
	"os"
	"path/filepath"
	"strings"
)

// A mirror is a folder that stands for the top of the file system. All in it leads to the real
// thing, but for one repository. The zero mirror is the file system itself.
type mirror struct {
	top  string
	root string // of the working tree, as the current folder spells it
}

// of returns the mirror's spelling of an absolute path. One on another volume has none.
func (m mirror) of(path string) string {
	volume := filepath.VolumeName(path)
	if m.top == "" || volume != filepath.VolumeName(m.root) {
		return path
	}
	return filepath.Join(m.top, path[len(volume):])
}

// ofInside is of for a path in the repository. Any other stands for itself.
func (m mirror) ofInside(path string) string {
	if Within(m.root, path) {
		return m.of(path)
	}
	return path
}

// original undoes of.
func (m mirror) original(path string) string {
	if !Within(m.top, path) {
		return path
	}
	return filepath.Join(filepath.VolumeName(m.root)+string(filepath.Separator), path[len(m.top):])
}

// Within reports whether an absolute path is a folder, or lies below it. Nothing lies in "".
func Within(dir, path string) bool {
	below, err := filepath.Rel(dir, path)
	return dir != "" && err == nil && filepath.IsLocal(below)
}

// surround makes the folders above the repository, with links to all else that is in them.
func (m mirror) surround() error {
	if err := os.MkdirAll(filepath.Dir(m.of(m.root)), 0o777); err != nil {
		return err
	}
	for below := m.root; filepath.Dir(below) != below; below = filepath.Dir(below) {
		dir := filepath.Dir(below)
		entries, _ := os.ReadDir(dir) // a build that needs what cannot be linked will say so
		for _, entry := range entries {
			// Through an outer repository's folder, git could write to it.
			if path := filepath.Join(dir, entry.Name()); path != below && entry.Name() != ".git" {
				_ = link(path, m.of(path))
			}
		}
	}
	return nil
}

// treeIn returns the tree that a mirror holds. Each setting of the go command that names a file of
// the working tree is turned to the mirror's.
func (w *Workspace) treeIn(ctx context.Context, name string, m mirror) (Tree, error) {
	t := Tree{Name: name, workspace: w, mirror: m}
	for _, flag := range []string{"modfile", "pgo"} {
		if path := w.goflags.last(flag); path != "" && path != "auto" && path != "off" {
			t.flags = append(t.flags, "-"+flag+"="+m.ofExisting(absolute(path)))
		}
	}
	if err := t.moveOverlay(); err != nil {
		return Tree{}, err
	}
	if w.env.GOMOD == "" { // modules are off
		var paths []string
		for _, path := range filepath.SplitList(w.env.GOPATH) {
			paths = append(paths, m.of(path))
		}
		t.env = append(t.env, "GOPATH="+strings.Join(paths, string(filepath.ListSeparator)))
	}
	if err := t.moveWorkFile(); err != nil {
		return Tree{}, t.BuildError(err)
	}
	var err error
	if t.goEnv, err = readGoEnv(t.goCommand(ctx)); err != nil {
		return Tree{}, t.BuildError(err)
	}
	return t, nil
}

// ofExisting is ofInside, but for a file that only the working tree has.
func (m mirror) ofExisting(path string) string {
	if exists(m.ofInside(path)) {
		return m.ofInside(path)
	}
	return path
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (t *Tree) moveOverlay() error {
	replaced, err := t.workspace.goflags.overlay()
	if err != nil || len(replaced) == 0 {
		return err
	}
	moved := map[string]string{}
	for from, to := range replaced {
		moved[from] = to // as a module outside the repository may still be spelled
		moved[t.mirror.of(from)] = t.mirror.ofExisting(to)
	}
	flag, err := t.workspace.overlayFlag(moved)
	t.flags = append(t.flags, flag)
	t.replaced = moved
	return err
}
