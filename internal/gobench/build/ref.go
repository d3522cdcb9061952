package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Base is the commit that a change is compared with.
type Base struct {
	Commit  string
	Origin  string // how it was chosen, if the user did not name it
	Warning string // if it may not be the one that the user wants
}

// FindBase returns the commit that a ref names in the current repository. A...B names the merge
// base of the two, and a side that is left out is HEAD. No ref at all names the merge base with the
// default branch.
func FindBase(ctx context.Context, ref string) (Base, error) {
	if _, err := repositoryRoot(ctx); err != nil {
		return Base{}, err
	}
	var here repository
	if ref == "" {
		branches := here.defaultBranches(ctx)
		if len(branches) == 0 {
			return Base{}, errors.New("this repository has no default branch, such as origin/HEAD or main; " +
				"fetch it, or name the base with --base")
		}
		return here.mergeBase(ctx, "HEAD", branches...)
	}
	if left, right, isRange := strings.Cut(ref, "..."); isRange {
		return here.mergeBase(ctx, cmp.Or(right, "HEAD"), cmp.Or(left, "HEAD"))
	}
	commit, err := here.resolve(ctx, ref)
	if err != nil {
		return Base{}, err
	}
	base := Base{Commit: commit}
	if !here.isAncestor(ctx, commit, "HEAD") {
		base.Warning = fmt.Sprintf("%s is not an ancestor of HEAD%s, so its own changes count against the "+
			"working tree; --base %s... takes the merge base", ref, here.ifShallow(ctx, " in this shallow clone"), ref)
	}
	return base, nil
}

func (r repository) isAncestor(ctx context.Context, commit, of string) bool {
	_, err := r.git(ctx, "merge-base", "--is-ancestor", commit, of)
	return err == nil
}

// resolve returns the commit that a ref names.
func (r repository) resolve(ctx context.Context, ref string) (string, error) {
	commit, err := r.git(ctx, "rev-parse", "--verify", "--quiet", "--end-of-options", ref+"^{commit}")
	if err == nil {
		return commit, nil
	}
	if strings.Contains(ref, "..") {
		return "", fmt.Errorf("%q is not one commit; the merge base of two is written with three dots", ref)
	}
	advice := cmp.Or(r.ifShallow(ctx, shallowAdvice),
		" in this repository; a remote branch may need git fetch, and its remote's name")
	return "", fmt.Errorf("there is no commit %q%s", ref, advice)
}

const shallowAdvice = ", and this clone is shallow; fetch it, or all history with git fetch --unshallow"

func (r repository) ifShallow(ctx context.Context, text string) string {
	if shallow, _ := r.git(ctx, "rev-parse", "--is-shallow-repository"); shallow == "true" {
		return text
	}
	return ""
}

// mergeBase returns the last commit of one ref that any of some others has too.
func (r repository) mergeBase(ctx context.Context, ref string, others ...string) (Base, error) {
	args := []string{"merge-base"}
	var names []string
	for _, name := range append([]string{ref}, others...) {
		commit, err := r.resolve(ctx, name)
		if err != nil {
			return Base{}, err
		}
		args = append(args, commit)
		names = append(names, strings.TrimPrefix(strings.TrimPrefix(name, localBranches), remoteBranches))
	}
	origin := "merge base of " + names[0] + " and " + strings.Join(names[1:], " or ")
	commit, err := r.git(ctx, args...)
	if err != nil {
		advice := cmp.Or(r.ifShallow(ctx, shallowAdvice), "; they share no history")
		return Base{}, fmt.Errorf("there is no %s%s", origin, advice)
	}
	return Base{Commit: commit, Origin: "the " + origin}, nil
}

const (
	localBranches  = "refs/heads/"
	remoteBranches = "refs/remotes/"
)

// defaultBranches returns each copy of the default branch, since any of them may lag behind. The
// branch that is checked out counts only if it is the only one: its unpushed commits are the change.
func (r repository) defaultBranches(ctx context.Context) []string {
	lines := func(args ...string) []string {
		out, _ := r.git(ctx, args...) // what git cannot tell is not there
		return strings.Fields(out)
	}
	remotes := lines("remote")
	if i := slices.Index(remotes, "origin"); i > 0 {
		remotes[0], remotes[i] = remotes[i], remotes[0]
	}
	var names []string
	for _, remote := range remotes {
		for _, target := range lines("symbolic-ref", "--quiet", remoteBranches+remote+"/HEAD") {
			names = append(names, strings.TrimPrefix(target, remoteBranches+remote+"/"))
		}
	}
	names = slices.Concat(names, lines("config", "init.defaultBranch"), []string{"main", "master", "trunk"})

	existing := lines("for-each-ref", "--format=%(refname)", localBranches, remoteBranches)
	current := lines("symbolic-ref", "--quiet", "HEAD")
	for _, name := range names {
		var copies []string
		for _, remote := range remotes {
			if ref := remoteBranches + remote + "/" + name; slices.Contains(existing, ref) {
				copies = append(copies, ref)
			}
		}
		local := localBranches + name
		if slices.Contains(existing, local) && (len(copies) == 0 || !slices.Contains(current, local)) {
			copies = append(copies, local)
		}
		if len(copies) > 0 {
			return copies
		}
	}
	return nil
}
