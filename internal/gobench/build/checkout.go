package build

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// A Checkout is a copy of a commit, beside the working tree. Making one changes nothing in the
// repository: not the working tree, the index, the refs or the list of worktrees.
type Checkout struct {
	Tree

	// Working is the tree to compare it with. It has the working tree's files.
	Working Tree

	number  int
	files   *os.Root        // the copy; no write through it can follow a link out
	changed map[string]bool // the files in which the working tree differs, by name below the root
	twin    bool            // the working tree may be built at the copy's path
}

// Checkout copies a commit. The patterns say which packages will be built. Close must follow.
func (w *Workspace) Checkout(ctx context.Context, commit string, patterns []string) (*Checkout, error) {
	root, err := repositoryRoot(ctx)
	if err != nil {
		return nil, err
	}
	e, err := w.export(ctx, root, commit)
	if err != nil {
		return nil, err
	}
	number := 1 // the first that is free, so that the build cache knows the path
	for w.checkouts[number] {
		number++
	}
	before, after := e.headerDigests()
	m := mirror{top: filepath.Join(w.folder.path, fmt.Sprintf("base%x-%s", number, before)), root: root}
	w.checkouts[number] = true
	if err := errors.Join(m.surround(), os.Rename(e.dir, m.of(root))); err != nil {
		return nil, err
	}
	c := &Checkout{Tree: Tree{workspace: w, mirror: m}, Working: w.WorkingTree()}
	c.number, c.changed = number, e.changed
	if c.files, err = os.OpenRoot(m.of(root)); err != nil {
		return nil, err
	}
	if err := c.complete(ctx, e, patterns); err != nil {
		c.Close()
		return nil, err
	}
	c.mirrorWorking(ctx, "work0-"+after)
	c.twin = before == after
	if !c.twin {
		const withPaths = "-trimpath=false" // or the cache would not know the digests either
		c.flags = append(c.flags, withPaths)
		c.Working.flags = append(c.Working.flags, withPaths)
	}
	return c, nil
}

// mirrorWorking has the working tree built by way of a link, whose name is as long as that of the
// copy's mirror. A binary holds the paths of its source, and a benchmark that formats a stack trace
// would pay for longer ones. If that fails, the tree is built as go test would build it.
func (c *Checkout) mirrorWorking(ctx context.Context, name string) {
	m := mirror{top: filepath.Join(c.workspace.folder.path, name), root: c.mirror.root}
	if !exists(m.top) && link(m.original(m.top), m.top) != nil {
		return
	}
	if tree, err := c.workspace.treeIn(ctx, c.Working.Name, m); err == nil {
		c.Working = tree
	}
}

// Close lets go of the copy, which the workspace removes.
func (c *Checkout) Close() { _ = c.files.Close() }

// Remove deletes the copy before the workspace would.
func (c *Checkout) Remove() {
	c.Close()
	if os.RemoveAll(c.mirror.top) == nil {
		delete(c.workspace.checkouts, c.number)
	}
}

// complete adds what a build needs beside the commit's files.
func (c *Checkout) complete(ctx context.Context, e *export, patterns []string) error {
	c.addUntracked(ctx, e.untracked, patterns)
	for name := range e.objects {
		if filepath.Base(name) != "go.mod" {
			continue
		}
		if err := c.moveReplacements(name); err != nil {
			return err
		}
	}
	if err := c.files.MkdirAll(c.nameOf(absolute(".")), 0o777); err != nil {
		return fmt.Errorf("the base cannot have the current folder: %w", err)
	}
	tree, err := c.workspace.treeIn(ctx, "the base", c.mirror)
	if err != nil {
		return err
	}
	c.Tree = tree
	return c.addSparseImports(ctx, e.top, patterns)
}

// nameOf returns the name of a path of the working tree, below its root.
func (c *Checkout) nameOf(path string) string {
	name, _ := filepath.Rel(c.mirror.root, path) // "" names no file
	return name
}

// Changed returns the paths, in the working tree, of the files in which it differs from the copy.
func (c *Checkout) Changed() []string {
	var paths []string
	for _, name := range slices.Sorted(maps.Keys(c.changed)) {
		paths = append(paths, filepath.Join(c.mirror.root, name))
	}
	return paths
}
