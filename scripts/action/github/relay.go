package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A run from a fork executes the fork's code, so all that it uploads is a stranger's. It is only ever posted as text,
// and the pull request is found from what GitHub itself says of the run.

const (
	mostFiles = 20
	mostBytes = 62_000 // what the gate writes at most, with the action's last line

	preface = "<sub>From a run of this pull request's own code, which could have written anything here.</sub>\n\n"
)

// uploadName matches the name that [client.comment] gives its copy.
var uploadName = regexp.MustCompile(`^([0-9a-f]{40,64})\.md$`)

type pullRequest struct {
	Number int `json:"number"`
	Head   struct {
		SHA  string `json:"sha"`
		Repo struct {
			FullName string `json:"full_name"`
		} `json:"repo"`
	} `json:"head"`
}

// relay posts the files in a folder on each open pull request whose head is the commit of the run.
func (c client) relay(ctx context.Context, folder string) error {
	files, err := os.ReadDir(folder)
	switch {
	case errors.Is(err, fs.ErrNotExist), err == nil && len(files) == 0: // the run has posted its own comments
		return nil
	case err != nil:
		return err
	case len(files) > mostFiles:
		return fmt.Errorf("the run has uploaded %d comments, and at most %d are posted", len(files), mostFiles)
	}
	numbers, err := c.pullRequestsOfRun(ctx)
	errs := []error{err}
	for _, file := range files {
		name, text, err := readUpload(folder, file)
		for i := 0; i < len(numbers) && err == nil; i++ {
			err = c.keep(ctx, strconv.Itoa(numbers[i]), name, preface+text)
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

// pullRequestsOfRun asks by the branch, since GitHub does not list the pull requests of a fork's commit.
func (c client) pullRequestsOfRun(ctx context.Context) (numbers []int, err error) {
	repository, commit := os.Getenv("HEAD_REPOSITORY"), os.Getenv("HEAD_COMMIT")
	owner, _, _ := strings.Cut(repository, "/")
	query := url.Values{"state": {"open"}, "per_page": {"100"}, "head": {owner + ":" + os.Getenv("HEAD_BRANCH")}}
	all, err := list[pullRequest](ctx, c, c.address("pulls?"+query.Encode()))
	for _, p := range all {
		if p.Head.SHA == commit && p.Head.Repo.FullName == repository {
			numbers = append(numbers, p.Number)
		}
	}
	if err == nil && len(numbers) == 0 {
		err = fmt.Errorf("no open pull request has %.12s as its head any more", commit)
	}
	return numbers, err
}

// mention matches an @ that would notify someone, in each way that Markdown can spell it.
var mention = regexp.MustCompile(`(?i)(@|&commat;|&#0*64;|&#x0*40;)(<!---->)?`)

func readUpload(folder string, file fs.DirEntry) (name, text string, err error) {
	m := uploadName.FindStringSubmatch(file.Name())
	info, err := file.Info()
	if err != nil || m == nil || !info.Mode().IsRegular() || info.Size() > mostBytes {
		return "", "", fmt.Errorf("the upload %q is not a comment of the gate", file.Name())
	}
	data, err := os.ReadFile(filepath.Join(folder, file.Name()))
	text = mention.ReplaceAllString(string(data), "$1<!---->")
	if err == nil && !utf8.ValidString(text) {
		err = fmt.Errorf("the upload %q is not text", file.Name())
	}
	return m[1], text, err
}
