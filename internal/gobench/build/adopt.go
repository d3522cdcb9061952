package build

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// OwnerOfTestdata returns the folder whose testdata holds a path of the working tree, or "". A
// testdata folder that the current one lies in holds the code under test, and does not count.
func (c *Checkout) OwnerOfTestdata(path string) string {
	dir := c.mirror.root
	for part := range strings.SplitSeq(c.nameOf(path), string(filepath.Separator)) {
		below := filepath.Join(dir, part)
		if part == "testdata" && !Within(below, absolute(".")) {
			return dir
		}
		dir = below
	}
	return ""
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
