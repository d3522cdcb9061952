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

	// objects is a folder for what git must fetch, as in a partial clone. Without one it can fetch nothing.
	objects string

	isSubmodule bool
	gitDir      string // if dir is not checked out from it
}

// plainGit turns off the settings by which git would write to the repository, or run the user's programs.
var plainGit = []string{
	"core.splitIndex=false", "core.fsmonitor=false", "core.hooksPath=" + os.DevNull,
	"gc.auto=0", "maintenance.auto=false", "fetch.writeCommitGraph=false",
	"filter.lfs.process=", "filter.lfs.smudge=", "filter.lfs.clean=", "filter.lfs.required=false", // see lfs.go
}

func (r repository) command(ctx context.Context, args ...string) *child.Cmd {
	settings, env := slices.Clone(plainGit), []string{"GIT_OPTIONAL_LOCKS=0"}
	if top := ownTop(absolute(r.dir)); top != "" {
		settings = append(settings, "safe.directory="+filepath.ToSlash(top))
		// git before 2.38 ignores that setting here, but trusts a repository that is named.
		if ownerOf(top) != os.Geteuid() {
			env = append(env, "GIT_DIR="+filepath.Join(top, ".git"), "GIT_WORK_TREE="+top)
		}
	}
	if r.index != "" {
		settings, env = append(settings, "index.sparse=false"), append(env, "GIT_INDEX_FILE="+r.index)
	}
	if !r.isSubmodule {
		env = append(env, namedRepository...)
	}
	if r.gitDir != "" {
		env = append(env, "GIT_DIR="+r.gitDir, "GIT_WORK_TREE="+r.dir)
	}
	if r.objects != "" {
		env = append(env, "GIT_OBJECT_DIRECTORY="+r.objects)
	} else {
		env = append(env, "GIT_ALLOW_PROTOCOL=none")
	}
	var flags []string
	for _, setting := range settings {
		flags = append(flags, "-c", setting)
	}
	cmd := child.Command(ctx, r.dir, "git", append(flags, args...)...)
	cmd.Env = append(cmd.Environ(), env...)
	return cmd
}

func (r repository) git(ctx context.Context, args ...string) (string, error) {
	return r.gitWith(ctx, "", args...)
}

// gitWith gives git some standard input.
func (r repository) gitWith(ctx context.Context, input string, args ...string) (string, error) {
	cmd := r.command(ctx, args...)
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.Output()
	return strings.TrimRight(string(out), "\n"), err
}

// listFiles returns the entries that git ls-files prints with these flags.
func (r repository) listFiles(ctx context.Context, flags ...string) ([]string, error) {
	out, err := r.git(ctx, append([]string{"ls-files", "-z"}, flags...)...)
	return strings.FieldsFunc(out, func(r rune) bool { return r == 0 }), err
}

// path returns where git keeps one of its own files, such as "objects".
func (r repository) path(ctx context.Context, name string) (string, error) {
	path, err := r.git(ctx, "rev-parse", "--git-path", name)
	if !filepath.IsAbs(path) {
		here, _ := filepath.EvalSymlinks(absolute(r.dir)) // from which git counts any ".."
		path = filepath.Join(here, path)
	}
	return path, err
}

// repositoryRoot returns the top of the working tree, spelled as the go command will spell
// it. If a link led here from outside the repository, no such spelling exists until PWD is
// set to the real path.
func repositoryRoot(ctx context.Context) (string, error) {
	takeGitVariables(ctx)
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
