package build

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A Checkout is a copy of a commit, beside the working tree. Making one changes nothing in the
// repository: not the working tree, the index, the refs or the list of worktrees.
type Checkout struct {
	Tree

	// Working is the tree to compare it with. It has the working tree's files.
	Working Tree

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
	w.checkouts++
	before, after := e.headerDigests()
	m := mirror{top: filepath.Join(w.folder.path, fmt.Sprintf("base%d-%s", w.checkouts, before)), root: root}
	if err := errors.Join(m.surround(), os.Rename(e.dir, m.of(root))); err != nil {
		return nil, err
	}
	c := &Checkout{Tree: Tree{workspace: w, mirror: m}, Working: w.WorkingTree(), changed: e.changed}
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

// complete adds what a build needs beside the commit's files.
func (c *Checkout) complete(ctx context.Context, e *export, patterns []string) error {
	c.addUntracked(ctx, e.untracked, patterns)
	for _, name := range e.moduleFiles {
		if err := c.moveReplacements(name); err != nil {
			return err
		}
	}
	if err := c.files.MkdirAll(c.nameOf(absolute(".")), 0o777); err != nil {
		return fmt.Errorf("the base cannot have the current folder: %w", err)
	}
	tree, err := c.workspace.treeIn(ctx, "the base", c.mirror)
	if err == nil {
		c.Tree = tree
	}
	return err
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

// Adopt makes some files of the copy as they are in the working tree, present or not.
func (c *Checkout) Adopt(paths []string) error {
	// A file may take the place of a folder, so all go before any comes.
	for _, path := range paths {
		c.remove(c.nameOf(path))
	}
	for _, path := range paths {
		if err := c.copyFromWorking(c.nameOf(path)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("cannot give the base %s: %w", path, err)
		}
		delete(c.changed, c.nameOf(path))
	}
	return nil
}

// remove deletes a file of the copy, and the folders that only it kept there.
func (c *Checkout) remove(name string) {
	_ = c.files.RemoveAll(name) // if it is in the way, the next write says so
	for name = filepath.Dir(name); !isFolder(filepath.Join(c.mirror.root, name)); name = filepath.Dir(name) {
		if c.files.Remove(name) != nil {
			return
		}
	}
}

func isFolder(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.IsDir()
}

func (c *Checkout) copyFromWorking(name string) error {
	path := filepath.Join(c.mirror.root, name)
	if !isFolder(filepath.Dir(path)) && filepath.Dir(name) != "." { // a file or a link is in its place
		return fs.ErrNotExist
	}
	info, err := os.Lstat(path)
	if err != nil {
		return err
	}
	if err := c.makeFolder(filepath.Dir(name)); err != nil {
		return err
	}
	switch {
	case info.Mode()&fs.ModeSymlink != 0:
		target, err := os.Readlink(path)
		if err != nil {
			return err
		}
		return c.files.Symlink(target, name)
	case info.IsDir() && isCheckedOut(path):
		return link(path, c.mirror.of(path))
	case !info.Mode().IsRegular(): // a folder's files have their own names
		return nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return c.write(name, data, info.Mode().Perm())
}

// makeFolder makes a real folder, in the place of any file or link that the commit has on the way.
func (c *Checkout) makeFolder(name string) error {
	if name == "." {
		return nil
	}
	if err := c.makeFolder(filepath.Dir(name)); err != nil {
		return err
	}
	if info, err := c.files.Lstat(name); err == nil && info.IsDir() {
		return nil
	}
	_ = c.files.Remove(name) // there may be nothing
	return c.files.Mkdir(name, 0o777)
}

// Write puts other text in the copy of a file.
func (c *Checkout) Write(path string, text []byte) error { return c.write(c.nameOf(path), text, 0o666) }

func (c *Checkout) write(name string, data []byte, mode fs.FileMode) error {
	_ = c.files.Remove(name) // it may be a link, or not be writable
	return c.files.WriteFile(name, data, mode)
}

// Identical reports whether the working tree gives the same bytes as a binary of the copy, which has
// the plain layout. A binary holds the paths of its source, so for this one build the copy makes way
// for a link to the working tree. Nothing else may use the copy meanwhile.
func (c *Checkout) Identical(ctx context.Context, p Package, b *Binary) (bool, error) {
	if !c.twin {
		return false, nil
	}
	place := c.mirror.of(c.mirror.root)
	aside := filepath.Join(c.workspace.folder.path, "aside")
	c.Close() // Windows moves no folder that is open
	if err := os.Rename(place, aside); err != nil {
		return false, err
	}
	same := false
	if link(c.mirror.root, place) == nil {
		// If it does not build here, it will be built where its errors make sense.
		if twin, err := c.Link(ctx, p, PlainLayout); err == nil {
			same = sameBytes(b.Path, twin.Path)
			twin.Remove()
		}
		os.Remove(place)
	}
	if err := os.Rename(aside, place); err != nil {
		return false, err
	}
	files, err := os.OpenRoot(place)
	if err != nil {
		return false, err
	}
	c.files = files
	return same, ctx.Err()
}

// OwnerOfTestdata returns the folder whose testdata holds a path of the working tree, or "". A
// testdata folder that the current one lies in holds the code under test, and does not count.
func (c *Checkout) OwnerOfTestdata(path string) string {
	dir := c.mirror.root
	for part := range strings.SplitSeq(c.nameOf(path), string(filepath.Separator)) {
		below := filepath.Join(dir, part)
		if part == "testdata" && !within(below, absolute(".")) {
			return dir
		}
		dir = below
	}
	return ""
}
