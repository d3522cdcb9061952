package build

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// BaseTree returns the source as it was at a git ref. It changes nothing in the repository:
// not the working tree, the index, the refs or the list of worktrees.
func (w *Workspace) BaseTree(ctx context.Context, ref string) (Tree, error) {
	root, err := repositoryRoot(ctx)
	if err != nil {
		return Tree{}, err
	}
	commit, err := resolveCommit(ctx, ref)
	if err != nil {
		return Tree{}, err
	}
	c := &checkout{root: root, dir: filepath.Join(w.temp, "base"), overlay: map[string]string{}}
	if err := c.export(ctx, ".", commit, w.temp); err != nil {
		return Tree{}, err
	}
	tree, err := w.overlaidTree("the base", c.overlay)
	tree.Commit = commit
	tree.checkout = c
	return tree, err
}

// A checkout is a copy of a commit, beside a working tree.
type checkout struct {
	root string // of the working tree, as the current folder spells it
	dir  string // of the copy

	// overlay makes the working tree look like the commit. Ignored files, such as generated
	// code, stay as they are.
	overlay map[string]string
}

// submoduleMode is the mode of a submodule in git's index.
const submoduleMode = "160000"

// export copies a commit of the repository, or submodule, at a path below the root.
func (c *checkout) export(ctx context.Context, below, commit, temp string) error {
	working, copied := filepath.Join(c.root, below), filepath.Join(c.dir, below)
	indexDir, err := os.MkdirTemp(temp, "")
	if err != nil {
		return err
	}
	repo := repository{dir: working, index: filepath.Join(indexDir, "index")}
	entries, err := repo.copyCommit(ctx, commit, copied)
	if err != nil {
		return fmt.Errorf("cannot read %s of %s: %w", commit, working, err)
	}

	inCommit := map[string]bool{}
	for _, entry := range entries {
		head, name, _ := strings.Cut(entry, "\t")
		fields := strings.Fields(head)
		mode, object := fields[0], fields[1]
		inCommit[name] = true
		switch {
		case mode != submoduleMode:
			c.replaceIfChanged(filepath.Join(working, name), filepath.Join(copied, name))
		case isCheckedOut(filepath.Join(working, name)):
			if err := c.export(ctx, filepath.Join(below, name), object, temp); err != nil {
				return err
			}
		}
	}
	if err := c.hideNewFiles(ctx, working, inCommit); err != nil {
		return err
	}
	return linkIgnoredFiles(ctx, working, copied)
}

func isCheckedOut(submodule string) bool {
	_, err := os.Stat(filepath.Join(submodule, ".git"))
	return err == nil
}

func (c *checkout) replaceIfChanged(working, copied string) {
	old, err := os.ReadFile(copied)
	if err != nil { // a link to a folder, or to nothing
		return
	}
	if now, err := os.ReadFile(working); err != nil || !bytes.Equal(old, now) {
		c.overlay[working] = copied
	}
}

// hideNewFiles hides the files of a working tree that the commit lacks.
func (c *checkout) hideNewFiles(ctx context.Context, working string, inCommit map[string]bool) error {
	present, err := repository{dir: working}.listFiles(ctx, "--cached", "--others", "--exclude-standard")
	if err != nil {
		return err
	}
	for _, name := range present {
		// A go.work that is not committed is the user's set-up, not a change.
		if inCommit[name] || strings.HasPrefix(filepath.Base(name), "go.work") {
			continue
		}
		path := filepath.Join(working, name)
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			c.overlay[path] = ""
		}
	}
	return nil
}

// linkIgnoredFiles links the ignored files into the copy, where a benchmark may look for
// its data.
func linkIgnoredFiles(ctx context.Context, working, copied string) error {
	repo := repository{dir: working}
	ignored, err := repo.listFiles(ctx, "--others", "--ignored", "--exclude-standard", "--directory")
	if err != nil {
		return err
	}
	for _, name := range ignored {
		// If either step fails, a benchmark that needed the file will say so.
		link := filepath.Join(copied, name)
		_ = os.MkdirAll(filepath.Dir(link), 0o777)
		_ = os.Symlink(filepath.Join(working, name), link)
	}
	return nil
}

// folder returns the copy of a folder of the working tree. One outside the
// repository has no copy, and stands for itself.
func (c *checkout) folder(dir string) string {
	if below, err := filepath.Rel(c.root, dir); err == nil && filepath.IsLocal(below) {
		return filepath.Join(c.dir, below)
	}
	return dir
}
