package build

import (
	"context"
	"errors"
	"path"
	"strconv"
	"strings"

	"golang.org/x/mod/semver"
)

// This file reads a line of first parents, for package history.

// A Commit is one on such a line.
type Commit struct {
	Hash    string `json:"hash"`
	Depth   int    `json:"depth"` // the length of its line; the first commit has 1
	Date    string `json:"date"`
	Subject string `json:"subject"`

	Files []string `json:"-"` // in which it differs from its first parent, below the root
}

// CheckWhole returns an error unless this is a repository with all its history.
func (c Commits) CheckWhole(ctx context.Context) error {
	if _, err := repositoryRoot(ctx); err != nil {
		return err
	}
	const remedy = "this clone is shallow; fetch it with git fetch --unshallow --tags"
	if advice := c.here.ifShallow(ctx, remedy); advice != "" {
		return errors.New(advice)
	}
	return nil
}

// Resolve returns the commit that a ref names.
func (c Commits) Resolve(ctx context.Context, ref string) (string, error) {
	return c.here.resolve(ctx, ref)
}

// IsAncestor reports whether one commit leads to another.
func (c Commits) IsAncestor(ctx context.Context, commit, of string) bool {
	return c.here.isAncestor(ctx, commit, of)
}

// Line returns up to so many commits of the line that ends at one, the oldest first.
func (c Commits) Line(ctx context.Context, commit string, most int) ([]Commit, error) {
	count, err := c.here.git(ctx, "rev-list", "--first-parent", "--count", commit, "--")
	if err != nil {
		return nil, err
	}
	depth, _ := strconv.Atoi(count)
	// No name of a file is empty, so two zero bytes can only start a commit.
	out, err := c.here.git(ctx, "-c", "diff.relative=false", "log", "--first-parent", "-m", "--root", "--no-renames",
		"--name-only", "-z", "--no-show-signature", "--ignore-submodules=none", "--format=%x00%x00%H %cs %s",
		"-n", strconv.Itoa(most), commit, "--")
	texts := strings.Split(out, "\x00\x00")[1:]
	line := make([]Commit, 0, len(texts))
	for i := len(texts) - 1; i >= 0; i-- {
		fields := strings.FieldsFunc(texts[i], func(r rune) bool { return r == 0 })
		if len(fields) == 0 {
			continue
		}
		head := append(strings.SplitN(fields[0], " ", 3), "", "")
		one := Commit{Hash: head[0], Date: head[1], Subject: head[2], Files: fields[1:]}
		if len(one.Files) > 0 {
			one.Files[0] = strings.TrimPrefix(one.Files[0], "\n")
		}
		line = append(line, one)
	}
	for i := range line {
		line[i].Depth = depth - len(line) + 1 + i
	}
	return line, err
}

// Here returns the current folder, below the root.
func (c Commits) Here(ctx context.Context) string {
	prefix, _ := c.here.git(ctx, "rev-parse", "--show-prefix")
	return path.Clean(prefix)
}

// LatestRelease returns the highest tag of a version that comes before a commit, or "". A module below the root has
// the tags that start with its folder, if there are any.
func (c Commits) LatestRelease(ctx context.Context, before string) string {
	tags, _ := c.here.git(ctx, "tag", "--no-column", "--merged", before+"^") // the first commit has none
	for dir := c.Here(ctx); ; dir = path.Dir(dir) {
		best, highest := "", ""
		for tag := range strings.FieldsSeq(tags) {
			version := "v" + strings.TrimPrefix(path.Base(tag), "v")
			isRelease := semver.IsValid(version) && semver.Prerelease(version) == "" &&
				(strings.Contains(version, ".") || version == path.Base(tag))
			if path.Dir(tag) == dir && isRelease && semver.Compare(version, highest) > 0 {
				best, highest = tag, version
			}
		}
		if best != "" || dir == "." {
			return best
		}
	}
}

// Embedders returns the folders of a commit whose source has a go:embed, below the root. It reports whether it can
// tell.
func (c Commits) Embedders(ctx context.Context, commit string) (folders []string, ok bool) {
	cmd := c.here.command(ctx, "grep", "-l", "-z", "--full-name", "-F", "//go:embed", commit, "--", ":(top)*.go")
	out, err := cmd.Output()
	for name := range strings.SplitSeq(string(out), "\x00") {
		if file, found := strings.CutPrefix(name, commit+":"); found {
			folders = append(folders, path.Dir(file))
		}
	}
	const noMatch = 1
	return folders, err == nil || cmd.ProcessState != nil && cmd.ProcessState.ExitCode() == noMatch
}

// Origin returns the address of the remote of that name, or "".
func (c Commits) Origin(ctx context.Context) string {
	address, _ := c.here.git(ctx, "config", "remote.origin.url")
	return address
}
