package build

import (
	"context"
	"os"
	"path/filepath"
	"strings"
)

// This file has git find the repository that the user means, wherever this command is started from.

// gitVariables are those by which git tells a hook where its repository is. They hold only in the folder in which the
// hook starts: from any other, git would take that folder for the top of the working tree. They would also lead the
// go command, a submodule's git, and a benchmark in the base's copy to the user's repository.
var gitVariables = strings.Fields(`GIT_DIR GIT_WORK_TREE GIT_COMMON_DIR GIT_INDEX_FILE GIT_PREFIX GIT_IMPLICIT_WORK_TREE
	GIT_OBJECT_DIRECTORY GIT_ALTERNATE_OBJECT_DIRECTORIES GIT_QUARANTINE_PATH`)

// namedRepository is the environment of git, if only variables say where the repository is.
var namedRepository []string

// takeGitVariables removes them from this process's environment. If git cannot find the working tree without them, it
// keeps what they meant in namedRepository.
func takeGitVariables(ctx context.Context) {
	gitDir, workTree := os.Getenv("GIT_DIR"), os.Getenv("GIT_WORK_TREE")
	for _, name := range gitVariables {
		_ = os.Unsetenv(name) // which fails only on a name that is not valid
	}
	if gitDir == "" || !exists(gitDir) {
		return
	}
	found, err := repository{}.git(ctx, "rev-parse", "--show-toplevel")
	named, _ := filepath.EvalSymlinks(absolute(workTree))
	if isNearer := filepath.IsAbs(workTree) && !Within(named, found) && Within(found, named); err == nil && !isNearer {
		return
	}
	if !filepath.IsAbs(workTree) {
		named = topOf(ctx, repository{dir: named, gitDir: absolute(gitDir)})
	}
	namedRepository = []string{"GIT_DIR=" + absolute(gitDir), "GIT_WORK_TREE=" + named}
}

// topOf returns the folder, of r's own and those above it, in which most of its files lie. A hook may have left the one
// that its variables meant.
func topOf(ctx context.Context, r repository) string {
	const sample = 200
	names, _ := r.listFiles(ctx) // a later command will say what is wrong
	best, most := r.dir, 0
	for dir := r.dir; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		present := 0
		for i := 0; i < len(names); i += 1 + len(names)/sample {
			if exists(filepath.Join(dir, names[i])) {
				present++
			}
		}
		if present > most {
			best, most = dir, present
		}
	}
	return best
}

// ownTop returns the top of the repository that a folder lies in, if the two have one owner, and else "".
//
// git refuses a repository of another user, as a container's checkout often is, since its settings can run programs.
// Whoever runs a folder's benchmarks trusts its owner already, but not the owner of some folder above it.
func ownTop(dir string) string {
	dir, err := filepath.EvalSymlinks(dir)
	for top := dir; err == nil; top = filepath.Dir(top) {
		if own := filepath.Join(top, ".git"); exists(own) {
			if owner := ownerOf(dir); owner >= 0 && ownerOf(top) == owner && ownerOf(own) == owner {
				return top
			}
			break
		}
		if top == filepath.Dir(top) {
			break
		}
	}
	return ""
}
