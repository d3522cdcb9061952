package build

import (
	"context"
	"fmt"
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

// Between returns a commit and its ancestors, less some others and theirs. Those that best split them
// in half come first.
func (c Commits) Between(ctx context.Context, others []string, commit string) (commits []string, err error) {
	out, err := c.here.git(ctx, append([]string{"rev-list", "--bisect-all", commit, "--not"}, others...)...)
	for line := range strings.Lines(out) {
		commits = append(commits, strings.Fields(line)[0])
	}
	return commits, err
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
