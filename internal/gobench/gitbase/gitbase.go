// Package gitbase copies a commit out of the user's repository without changing
// anything in it: not the working tree, the index, the refs or the list of worktrees.
package gitbase

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/crossover/crossover/internal/gobench/gotest"
)

// A Base is a copy of a commit, beside a working tree.
type Base struct {
	Commit string
	Root   string // of the working tree, as the current folder spells it
	Copy   string

	// Overlay makes the working tree look like the commit, for gotest.Workspace.Tree.
	// Ignored files, such as generated code, stay as they are.
	Overlay map[string]string
}

// git runs git in dir, with that index if it is not "".
func git(ctx context.Context, dir, index string, args ...string) (string, error) {
	quiet := []string{"-c", "core.splitIndex=false", "-c", "core.fsmonitor=false", "-c", "core.sparseCheckout=false", "-c", "core.hooksPath=" + os.DevNull}
	cmd := gotest.Command(ctx, dir, "git", append(quiet, args...)...)
	if cmd.Env = append(cmd.Environ(), "GIT_OPTIONAL_LOCKS=0"); index != "" {
		cmd.Env = append(cmd.Env, "GIT_INDEX_FILE="+index)
	}
	out, err := gotest.Output(cmd)
	return strings.TrimRight(string(out), "\n"), err
}

func entries(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == 0 })
}

// root returns the folder that is up from the current one, spelled as the go command
// will spell it. If a link led here from outside the repository, no such spelling
// exists until PWD is set to the real path.
func root(up string) (string, error) {
	spelled, err := filepath.Abs(up)
	if err != nil {
		return "", err
	}
	byName, _ := os.Stat(spelled)
	if actual, _ := os.Stat(up + "."); os.SameFile(byName, actual) {
		return spelled, nil
	}
	here, err := os.Getwd()
	if err == nil {
		here, err = filepath.EvalSymlinks(here)
	}
	if err != nil {
		return "", err
	}
	return filepath.Join(here, up), os.Setenv("PWD", here)
}

// Export copies ref into the folder temp.
func Export(ctx context.Context, ref, temp string) (*Base, error) {
	up, err := git(ctx, "", "", "rev-parse", "--show-cdup")
	if err != nil {
		return nil, fmt.Errorf("this folder must be in a git repository: %w", err)
	}
	b := &Base{Copy: filepath.Join(temp, "base"), Overlay: map[string]string{}}
	if b.Root, err = root(up); err != nil {
		return nil, err
	}
	if b.Commit, err = git(ctx, "", "", "rev-parse", "--verify", "--quiet", "--end-of-options", ref+"^{commit}"); err != nil {
		if shallow, _ := git(ctx, "", "", "rev-parse", "--is-shallow-repository"); shallow == "true" {
			return nil, fmt.Errorf("there is no commit %q, and this clone is shallow; fetch it, or all history with git fetch --unshallow", ref)
		}
		return nil, fmt.Errorf("there is no commit %q in this repository; a remote branch may need git fetch, and its remote's name", ref)
	}
	return b, b.export(ctx, ".", b.Commit, temp)
}

// export copies a commit of the repository at a path below the root.
func (b *Base) export(ctx context.Context, below, commit, temp string) error {
	repo, copied := filepath.Join(b.Root, below), filepath.Join(b.Copy, below)
	indexDir, err := os.MkdirTemp(temp, "")
	if err != nil {
		return err
	}
	index := filepath.Join(indexDir, "index")
	var staged string
	for _, args := range [][]string{{"read-tree", commit}, {"checkout-index", "--all", "--prefix=" + copied + "/"}, {"ls-files", "-z", "--stage"}} {
		if staged, err = git(ctx, repo, index, args...); err != nil {
			return fmt.Errorf("cannot read %s of %s: %w", commit, repo, err)
		}
	}
	inCommit := map[string]bool{}
	for _, entry := range entries(staged) {
		head, name, _ := strings.Cut(entry, "\t")
		inCommit[name] = true
		if fields := strings.Fields(head); fields[0] != "160000" {
			b.replace(filepath.Join(repo, name), filepath.Join(copied, name))
		} else if _, err := os.Stat(filepath.Join(repo, name, ".git")); err == nil { // a submodule that is checked out
			if err := b.export(ctx, filepath.Join(below, name), fields[1], temp); err != nil {
				return err
			}
		}
	}
	return b.addLocalFiles(ctx, repo, copied, inCommit)
}

func (b *Base) replace(working, copied string) {
	old, err := os.ReadFile(copied)
	if err != nil { // a link to a folder, or to nothing
		return
	}
	if now, err := os.ReadFile(working); err != nil || !bytes.Equal(old, now) {
		b.Overlay[working] = copied
	}
}

// addLocalFiles hides the files that the commit lacks, and links the ignored ones
// into the copy, where a benchmark may look for its data.
func (b *Base) addLocalFiles(ctx context.Context, repo, copied string, inCommit map[string]bool) error {
	present, err := git(ctx, repo, "", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
	if err != nil {
		return err
	}
	for _, name := range entries(present) {
		// A go.work that is not committed is the user's set-up, not a change.
		if info, err := os.Stat(filepath.Join(repo, name)); err == nil && info.Mode()&fs.ModeType == 0 && !inCommit[name] && !strings.HasPrefix(filepath.Base(name), "go.work") {
			b.Overlay[filepath.Join(repo, name)] = ""
		}
	}
	ignored, err := git(ctx, repo, "", "ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory")
	for _, name := range entries(ignored) {
		link := filepath.Join(copied, name)
		if os.MkdirAll(filepath.Dir(link), 0o777) == nil {
			_ = os.Symlink(filepath.Join(repo, name), link) // a benchmark that needed it will say so
		}
	}
	return err
}

// Folder returns the copy of a folder of the working tree. One outside the
// repository has no copy, and stands for itself.
func (b *Base) Folder(dir string) string {
	if below, err := filepath.Rel(b.Root, dir); err == nil && filepath.IsLocal(below) {
		return filepath.Join(b.Copy, below)
	}
	return dir
}
