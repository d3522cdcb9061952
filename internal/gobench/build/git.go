package build

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/child"
)

// A repository runs git so that it changes nothing of the user's.
type repository struct {
	dir   string // "" for the current folder
	index string // a file to use instead of the user's index, if any

	gitDir string // if dir is not checked out from it
}

// plainGit turns off the settings by which git would write to the repository, run the
// user's programs, or leave files out.
var plainGit = []string{
	"-c", "core.splitIndex=false",
	"-c", "core.fsmonitor=false",
	"-c", "core.sparseCheckout=false",
	"-c", "core.hooksPath=" + os.DevNull,
}

func (r repository) git(ctx context.Context, args ...string) (string, error) {
	cmd := child.Command(ctx, r.dir, "git", slices.Concat(plainGit, args)...)
	cmd.Env = append(cmd.Environ(), "GIT_OPTIONAL_LOCKS=0")
	if r.index != "" {
		cmd.Env = append(cmd.Env, "GIT_INDEX_FILE="+r.index)
	}
	if r.gitDir != "" {
		cmd.Env = append(cmd.Env, "GIT_DIR="+r.gitDir, "GIT_WORK_TREE="+r.dir)
	}
	out, err := cmd.Output()
	return strings.TrimRight(string(out), "\n"), err
}

// listFiles returns the entries that git ls-files prints with these flags.
func (r repository) listFiles(ctx context.Context, flags ...string) ([]string, error) {
	out, err := r.git(ctx, append([]string{"ls-files", "-z"}, flags...)...)
	return strings.FieldsFunc(out, func(r rune) bool { return r == 0 }), err
}

// copyCommit writes the files of a commit into a folder, by way of r's own index. It
// returns that index's entries, each "mode object stage\tname".
func (r repository) copyCommit(ctx context.Context, commit, dir string) ([]string, error) {
	if _, err := r.git(ctx, "read-tree", commit); err != nil {
		return nil, err
	}
	if _, err := r.git(ctx, "checkout-index", "--all", "--prefix="+dir+"/"); err != nil {
		return nil, err
	}
	return r.listFiles(ctx, "--stage")
}

// repositoryRoot returns the top of the working tree, spelled as the go command will spell
// it. If a link led here from outside the repository, no such spelling exists until PWD is
// set to the real path.
func repositoryRoot(ctx context.Context) (string, error) {
	up, err := repository{}.git(ctx, "rev-parse", "--show-cdup")
	if err != nil {
		return "", fmt.Errorf("this folder must be in a git repository: %w", err)
	}
	spelled, err := filepath.Abs(up)
	if err != nil {
		return "", err
	}
	byName, _ := os.Stat(spelled) // a folder that is missing is the same as no other
	actual, _ := os.Stat(up + ".")
	if os.SameFile(byName, actual) {
		return spelled, nil
	}
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	here, err = filepath.EvalSymlinks(here)
	if err != nil {
		return "", err
	}
	return filepath.Join(here, up), os.Setenv("PWD", here)
}
