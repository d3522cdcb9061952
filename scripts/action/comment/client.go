package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"
)

// A client speaks the part of GitHub's REST API that is for comments on issues and pull requests.
type client struct{ root, repository, token string }

type user struct {
	Login string `json:"login"`
	Type  string `json:"type"`
}

type comment struct {
	ID   int64  `json:"id"`
	Body string `json:"body"`
	User user   `json:"user"`
}

var (
	errReadOnly = errors.New("the token cannot write comments")
	errNotFound = errors.New("the token cannot see it, or it is gone")
)

// keep edits the token's own comment that starts with a marker, or else makes it.
func (c client) keep(ctx context.Context, pullRequest, marker, text string) error {
	issues := c.root + "/repos/" + c.repository + "/issues/"
	all := issues + pullRequest + "/comments"
	own, err := c.find(ctx, all+"?per_page=100", strings.TrimSpace(marker))
	if err != nil {
		return err
	}
	body, err := json.Marshal(map[string]string{"body": marker + text})
	if err != nil {
		return err
	}
	if own != nil {
		_, _, err := c.call(ctx, http.MethodPatch, fmt.Sprint(issues, "comments/", own.ID), body)
		if !errors.Is(err, errNotFound) { // it may have been deleted just now
			return err
		}
	}
	_, _, err = c.call(ctx, http.MethodPost, all, body)
	return err
}

// find goes through the pages of a list. Anyone may have quoted or copied the marker, so the author counts too.
func (c client) find(ctx context.Context, page, marker string) (*comment, error) {
	me := c.owner(ctx)
	for page != "" {
		var comments []comment
		data, next, err := c.call(ctx, http.MethodGet, page, nil)
		if err != nil {
			return nil, err
		}
		if err := json.Unmarshal(data, &comments); err != nil {
			return nil, fmt.Errorf("the list of comments: %w", err)
		}
		for _, one := range comments {
			isOwn := one.User.Login == me && me != "" || one.User.Type == "Bot" && me == ""
			if isOwn && strings.HasPrefix(one.Body, marker) {
				return &one, nil
			}
		}
		page = next
	}
	return nil, nil
}

// owner returns the person whose token it is, or "" for that of a workflow or an app, which may not ask.
func (c client) owner(ctx context.Context) string {
	var me user
	data, _, err := c.call(ctx, http.MethodGet, c.root+"/user", nil)
	if err != nil || json.Unmarshal(data, &me) != nil {
		return ""
	}
	return me.Login
}

var nextLink = regexp.MustCompile(`<([^>]*)>\s*;\s*rel="next"`)

// call returns the body of the answer, and the address of the next page, if there is one.
func (c client) call(ctx context.Context, method, address string, body []byte) (data []byte, next string, err error) {
	if !strings.HasPrefix(address, c.root+"/") {
		return nil, "", fmt.Errorf("%s is not part of %s, so it does not get the token", address, c.root)
	}
	request, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(body))
	if err != nil {
		return nil, "", err
	}
	request.Header.Set("Accept", "application/vnd.github+json")
	request.Header.Set("Authorization", "Bearer "+c.token)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, "", err
	}
	defer func() { _ = response.Body.Close() }() // it was only read
	if data, err = io.ReadAll(response.Body); err != nil {
		return nil, "", err
	}
	if link := nextLink.FindStringSubmatch(response.Header.Get("Link")); link != nil {
		next = link[1]
	}
	return data, next, failureOf(response, data)
}

func failureOf(response *http.Response, data []byte) error {
	var answer struct{ Message string }
	if response.StatusCode < http.StatusMultipleChoices {
		return nil
	}
	_ = json.Unmarshal(data, &answer) // a proxy's answer has only its status
	switch isRateLimit := strings.Contains(answer.Message, "rate limit"); {
	case response.StatusCode == http.StatusForbidden && !isRateLimit:
		return errReadOnly
	case response.StatusCode == http.StatusNotFound:
		return fmt.Errorf("%s: %w", response.Request.URL.Path, errNotFound)
	}
	return fmt.Errorf("GitHub answered %s: %s", response.Status, answer.Message)
}
