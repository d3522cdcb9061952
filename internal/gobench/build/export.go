package build

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// An export is the files of a commit and its submodules, and how the working tree differs. Each
// name is a path below the root.
type export struct {
	workspace *Workspace
	root      string    // of the working tree
	dir       string    // of the files
	top       *snapshot // without its submodules

	objects   map[string]string // of each file and submodule in the commit
	changed   map[string]bool
	untracked []string // files and folders that are the user's set-up, and no part of a change
}

func (w *Workspace) export(ctx context.Context, root, commit string) (*export, error) {
	dir, err := w.newFolder()
	if err != nil {
		return nil, err
	}
	e := &export{workspace: w, root: root, dir: dir, objects: map[string]string{}, changed: map[string]bool{}}
	return e, e.add(ctx, ".", commit)
}

// submoduleMode is the mode of a submodule in git's index.
const submoduleMode = "160000"

// add copies a commit of the repository, or submodule, that is checked out in a folder.
func (e *export) add(ctx context.Context, folder, commit string) error {
	repo, err := e.workspace.borrow(ctx, repository{dir: filepath.Join(e.root, folder), isSubmodule: folder != "."})
	if err == nil {
		err = e.addFrom(ctx, repo, folder, commit)
	}
	if err != nil {
		const advice = "which may need a git fetch there, since none here can ask for a password"
		return fmt.Errorf("cannot read %s of %s, %s: %w", commit, repo.dir, advice, err)
	}
	return e.noteTheRest(ctx, repo, folder)
}

func (e *export) addFrom(ctx context.Context, repo repository, folder, commit string) error {
	s, err := e.workspace.snapshotOf(ctx, repo, commit)
	if err != nil {
		return err
	}
	if !repo.isSubmodule {
		e.top = s
	}
	entries, err := s.write(ctx, filepath.Join(e.dir, folder), func(e entry) bool { return !e.isLeftOut })
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name := filepath.Join(folder, entry.name)
		e.objects[name] = entry.object
		switch {
		case entry.mode != submoduleMode:
			e.noteIfChanged(name)
		case isCheckedOut(filepath.Join(e.root, name)):
			if err := e.add(ctx, name, entry.object); err != nil {
				return err
			}
		default:
			e.addRemoved(ctx, repo, entry.name, name, entry.object)
		}
	}
	return nil
}

// addRemoved copies a submodule that the change removes, from what git keeps of it. If it keeps
// nothing, a build that needs it will say so.
func (e *export) addRemoved(ctx context.Context, parent repository, below, name, commit string) {
	if entries, err := os.ReadDir(filepath.Join(e.root, name)); err == nil && len(entries) == 0 {
		return // it is only not checked out, and neither side has it
	}
	kept, err := parent.path(ctx, "modules/"+below)
	if err != nil || !exists(kept) {
		return
	}
	repo, err := e.workspace.borrow(ctx, repository{dir: filepath.Join(e.dir, name), isSubmodule: true, gitDir: kept})
	if err == nil {
		_ = e.addFrom(ctx, repo, name, commit)
	}
}

func isCheckedOut(submodule string) bool { return exists(filepath.Join(submodule, ".git")) }

// noteIfChanged compares a file of the commit with the working tree's.
func (e *export) noteIfChanged(name string) {
	if !sameFile(filepath.Join(e.root, name), filepath.Join(e.dir, name)) {
		e.changed[name] = true
	}
}

// sameFile reports whether two paths have the same bytes, or are links to the same place.
func sameFile(path, other string) bool {
	mine, err := os.Lstat(path)
	if err != nil {
		return false
	}
	theirs, err := os.Lstat(other)
	if err != nil || mine.Mode().Type() != theirs.Mode().Type() || mine.Size() != theirs.Size() {
		return false
	}
	if mine.Mode()&fs.ModeSymlink == 0 {
		return sameBytes(path, other)
	}
	target, _ := os.Readlink(path)
	otherTarget, err := os.Readlink(other)
	return err == nil && target == otherTarget
}

// noteTheRest records the files of a working tree that the commit lacks.
func (e *export) noteTheRest(ctx context.Context, repo repository, folder string) error {
	tracked, err := repo.listFiles(ctx, "--cached")
	if err != nil {
		return err
	}
	others, err := repo.listFiles(ctx, "--others", "--exclude-standard")
	if err != nil {
		return err
	}
	for i, listed := range slices.Concat(tracked, others) {
		name := filepath.Join(folder, listed)
		path := filepath.Join(e.root, name)
		_, err := os.Lstat(path)
		// A go.work is set-up if git does not track it, or if nothing here builds without it. So is a
		// repository that is no submodule.
		isWorkFile := strings.HasPrefix(filepath.Base(name), "go.work")
		isSetUp := isWorkFile && (i >= len(tracked) || e.workspace.env.GOMOD == os.DevNull) ||
			strings.HasSuffix(listed, "/")
		switch {
		case err != nil || e.objects[name] != "" || e.workspace.isOutput(path):
		case isSetUp:
			e.untracked = append(e.untracked, name)
		default:
			e.changed[name] = true
		}
	}
	ignored, err := repo.listFiles(ctx, "--others", "--ignored", "--exclude-standard", "--directory")
	for _, name := range ignored {
		e.untracked = append(e.untracked, filepath.Join(folder, name))
	}
	return err
}

// isOutput reports whether a path lies in a folder that the go command or this one fills. A CI job
// may keep those in the checkout.
func (w *Workspace) isOutput(path string) bool {
	folders := []string{w.env.GOCACHE, w.env.GOMODCACHE, w.env.GOROOT, w.folder.path}
	return slices.ContainsFunc(folders, func(dir string) bool {
		return Within(dir, path) && !Within(dir, absolute(".")) // as in Go's own repository
	})
}
