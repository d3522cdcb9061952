package build

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// This file copies a commit out of a clone that may lack some of it: a partial or a sparse one, or a shallow submodule.
// What is missing is fetched into the workspace, and never into the user's repository.

// An entry is a file or a submodule of a commit.
type entry struct {
	mode, object, name string
	isLeftOut          bool // by a sparse checkout
}

// A snapshot is a commit of a repository, in an index of its own.
type snapshot struct {
	repository
	commit  string
	entries []entry
}

// borrow returns the repository with a folder of objects in the workspace, which has the user's as its alternate.
func (w *Workspace) borrow(ctx context.Context, r repository) (repository, error) {
	users, err := r.path(ctx, "objects")
	if err != nil {
		return r, err
	}
	r.objects = filepath.Join(w.folder.path, fmt.Sprintf("objects-%.4x", sha256.Sum256([]byte(users))))
	if err := os.MkdirAll(filepath.Join(r.objects, "info"), 0o777); err != nil {
		return r, err
	}
	return r, os.WriteFile(filepath.Join(r.objects, "info", "alternates"), []byte(users+"\n"), 0o666)
}

// snapshotOf lists the files of a commit. Of a sparse checkout it leaves out the same part as the working tree does.
func (w *Workspace) snapshotOf(ctx context.Context, r repository, commit string) (*snapshot, error) {
	scratch, err := w.newFolder()
	if err != nil {
		return nil, err
	}
	r.index = filepath.Join(scratch, "index")
	if _, err := r.git(ctx, "cat-file", "-e", commit); err != nil { // a submodule has only the commits that were used
		if err := r.fetch(ctx, []string{commit}); err != nil {
			return nil, err
		}
	}
	if err := r.readTree(ctx, commit); err != nil {
		return nil, err
	}
	if err := r.applySparseness(ctx, filepath.Join(scratch, "empty")); err != nil {
		return nil, err
	}
	s := &snapshot{repository: r, commit: commit}
	lines, err := r.listFiles(ctx, "--stage", "-t")
	for _, line := range lines {
		head, name, _ := strings.Cut(line, "\t")
		fields := strings.Fields(head) // the tag, the mode, the object and the stage
		s.entries = append(s.entries, entry{fields[1], fields[2], name, fields[0] == "S"})
	}
	return s, err
}

// write writes those of its files that are wanted into a folder, and returns them.
func (s *snapshot) write(ctx context.Context, dir string, isWanted func(entry) bool) (written []entry, err error) {
	var names strings.Builder
	for _, e := range s.entries {
		if isWanted(e) {
			written = append(written, e)
			names.WriteString(e.name + "\x00")
		}
	}
	if err := s.fetchMissing(ctx, s.commit, written); err != nil {
		return nil, err
	}
	commands := [][]string{{"update-index", "--no-skip-worktree"}, {"checkout-index", "--prefix=" + dir + "/"}}
	for _, args := range commands {
		if _, err := s.gitWith(ctx, names.String(), append(args, "-z", "--stdin")...); err != nil {
			return nil, err
		}
	}
	return written, s.fillPointers(ctx, written, dir)
}

// readTree fills r's own index. git read-tree would fetch every file that a partial clone lacks, wanted or not.
func (r repository) readTree(ctx context.Context, commit string) error {
	entries, err := r.git(ctx, "ls-tree", "-r", "-z", "--full-tree", commit)
	if err == nil {
		_, err = r.gitWith(ctx, entries, "update-index", "-z", "--index-info")
	}
	return err
}

// applySparseness marks the files in r's own index that the user's patterns leave out. git also removes such files, so
// it is given a new folder for its working tree.
func (r repository) applySparseness(ctx context.Context, empty string) (err error) {
	if isSparse, _ := r.git(ctx, "config", "--type=bool", "core.sparseCheckout"); isSparse != "true" {
		return nil
	}
	if r.gitDir, err = r.git(ctx, "rev-parse", "--absolute-git-dir"); err != nil {
		return err
	}
	r.dir = empty
	if err := os.Mkdir(empty, 0o777); err != nil {
		return err
	}
	// The patterns of a cone mean the same without it, and git then writes no trees.
	_, err = r.git(ctx, "-c", "core.sparseCheckoutCone=false", "sparse-checkout", "reapply")
	return err
}

// fetchMissing gets the files that a partial clone lacks, all at once. Left to itself, git would ask for each alone.
func (r repository) fetchMissing(ctx context.Context, commit string, entries []entry) error {
	if r.promisor(ctx) == "" {
		return nil
	}
	listed, err := r.git(ctx, "rev-list", "--objects", "--no-walk", "--missing=print", commit)
	isMissing := map[string]bool{}
	for line := range strings.Lines(listed) {
		if object, ok := strings.CutPrefix(strings.TrimSpace(line), "?"); ok {
			isMissing[object] = true
		}
	}
	var wanted []string
	for _, e := range entries {
		if isMissing[e.object] {
			wanted = append(wanted, e.object)
		}
	}
	if err != nil || len(wanted) == 0 {
		return err
	}
	return r.fetch(ctx, wanted, "-c", "fetch.negotiationAlgorithm=noop") // or the remote would take them for sent
}

// promisor returns the remote that has what a partial clone lacks, or "" for any other clone.
func (r repository) promisor(ctx context.Context) string {
	settings, _ := r.git(ctx, "config", "--type=bool", "--get-regexp", `^remote\..*\.promisor$`) // none is an error
	for line := range strings.Lines(settings) {
		if key, ok := strings.CutSuffix(strings.TrimSpace(line), ".promisor true"); ok {
			return strings.TrimPrefix(key, "remote.")
		}
	}
	remote, _ := r.git(ctx, "config", "extensions.partialClone") // as older releases of git name it
	return remote
}

// fetch gets some objects, and changes no ref.
func (r repository) fetch(ctx context.Context, objects []string, settings ...string) error {
	remote := cmp.Or(r.promisor(ctx), "origin")
	args := []string{"fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--recurse-submodules=no", "--stdin"}
	args = slices.Concat(settings, args, []string{"--", remote})
	_, err := r.gitWith(ctx, strings.Join(objects, "\n")+"\n", args...)
	return err
}
