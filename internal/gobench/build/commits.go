package build

import (
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Commits answers questions about the history of the current repository.
type Commits struct{ here repository }

// Range returns the commits that two refs name. The first must come before the second.
func (c Commits) Range(ctx context.Context, early, late string) (from, to string, err error) {
	if _, err := repositoryRoot(ctx); err != nil {
		return "", "", err
	}
	if from, err = c.here.resolve(ctx, early); err != nil {
		return "", "", err
	}
	if to, err = c.here.resolve(ctx, late); err != nil {
		return "", "", err
	}
	switch {
	case from == to:
		err = fmt.Errorf("%s and %s are the same commit", early, late)
	case c.here.isAncestor(ctx, to, from):
		err = fmt.Errorf("%s comes after %s; the good commit must be the earlier", early, late)
	case !c.here.isAncestor(ctx, from, to):
		err = fmt.Errorf("%s is not an ancestor of %s%s; git merge-base names one that is",
			early, late, c.here.ifShallow(ctx, " in this shallow clone"))
	}
	return from, to, err
}

// Between returns a commit and its line of first parents, less some others and their ancestors.
func (c Commits) Between(ctx context.Context, others []string, commit string) (commits []string, err error) {
	args := append([]string{"rev-list", "--first-parent", commit, "--not"}, others...)
	out, err := c.here.git(ctx, args...)
	return strings.Fields(out), err
}

// Branch returns the last commit of the branch that a commit merges, and the last that this shares with the line which
// it joins. It reports false for any but a merge of two.
func (c Commits) Branch(ctx context.Context, commit string) (fork, tip string, ok bool) {
	out, _ := c.here.git(ctx, "rev-parse", commit+"^@") // what git cannot tell is not searched
	parents := strings.Fields(out)
	if len(parents) != 2 {
		return "", "", false
	}
	fork, err := c.here.git(ctx, "merge-base", parents[0], parents[1])
	return fork, parents[1], err == nil && fork != parents[1]
}

// Parent returns the first parent of a commit.
func (c Commits) Parent(ctx context.Context, commit string) (string, error) {
	return c.here.resolve(ctx, commit+"^")
}

// Subject returns the first line of a commit's message, or "" if git cannot tell.
func (c Commits) Subject(ctx context.Context, commit string) string {
	subject, _ := c.here.git(ctx, "log", "-1", "--no-show-signature", "--format=%s", commit, "--")
	return subject
}

// Head returns the commit that the working tree is on, or "" if it has none, and whether any of its files differs.
func (c Commits) Head(ctx context.Context) (commit string, isEdited bool) {
	commit, _ = c.here.resolve(ctx, "HEAD")
	edits, _ := c.here.git(ctx, "--no-optional-locks", "status", "--porcelain", "--", ":(top)", withoutLFS)
	return commit, edits != ""
}

// DigestOfEdits returns a text that changes with the working tree's uncommitted edits, or "" if it has none. Of the
// files that git does not track, only source and testdata count, since a log or a folder of results may lie there too.
func (c Commits) DigestOfEdits(ctx context.Context) string {
	root, err := repositoryRoot(ctx)
	if err != nil {
		return ""
	}
	top := repository{dir: root}
	tracked, _ := top.git(ctx, "diff-index", "--patch", "--binary", "--no-ext-diff", "HEAD", "--", ".", withoutLFS)
	edits := []byte(tracked)
	large, _ := top.listFiles(ctx, "--modified", "--", ":(attr:filter=lfs)")
	untracked, _ := top.listFiles(ctx, "--others", "--exclude-standard")
	untracked = slices.DeleteFunc(untracked, func(name string) bool {
		return !isBuiltOrRead.MatchString(name) || strings.Contains(name, folderPrefix) // GOTMPDIR may lie here
	})
	for _, name := range slices.Concat(large, untracked) {
		edits = fmt.Appendf(edits, "%s %s\n", name, digestOfFile(filepath.Join(root, name)))
	}
	if len(edits) == 0 {
		return ""
	}
	return fmt.Sprintf("%.8x", sha256.Sum256(edits))
}

// withoutLFS leaves out the files that git cannot compare while the filter of Git LFS is off.
const withoutLFS = ":(top,exclude,attr:filter=lfs)"

var isBuiltOrRead = regexp.MustCompile(`\.(go|s|c|cc|cpp|h|mod|sum|work|pgo)$|(^|/)testdata/`)

// A Trailer is a line such as "Key: value" at the end of a commit's message.
type Trailer struct{ Commit, Author, Value string }

// Trailers returns those with a key in the commits that HEAD has and a base lacks, the oldest first.
func (c Commits) Trailers(ctx context.Context, base, key string) (all []Trailer, err error) {
	if _, err := c.here.resolve(ctx, "HEAD"); err != nil {
		return nil, nil //nolint:nilerr // a branch with no commit has no trailers
	}
	layout := "--format=%H%n%aN%n%(trailers:unfold,key=" + key + ")"
	out, err := c.here.git(ctx, "log", "-z", "--reverse", "--no-show-signature", layout, "HEAD", "--not", base, "--")
	for message := range strings.SplitSeq(out, "\x00") {
		lines := strings.Split(message, "\n")
		for _, line := range lines[min(len(lines), 2):] {
			if _, value, ok := strings.Cut(line, ":"); ok {
				all = append(all, Trailer{lines[0], lines[1], strings.TrimSpace(value)})
			}
		}
	}
	return all, err
}
