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

// A client speaks GitHub's REST API.
type client struct{ root, repository, token string }

type user struct {
	Login string `json:"login"`
	Type  string `json:"type"`
}

var (
	errReadOnly = errors.New("the token cannot write comments")
	errNotFound = errors.New("the token cannot see it, or it is gone")
)

// address returns that of a path below the repository.
func (c client) address(path string) string { return c.root + "/repos/" + c.repository + "/" + path }

// list returns the items on a page and on all that follow it.
func list[T any](ctx context.Context, c client, page string) (all []T, err error) {
	for page != "" {
		var data []byte
		if data, page, err = c.call(ctx, http.MethodGet, page, nil); err != nil {
			return nil, err
		}
		var items []T
		if err := json.Unmarshal(data, &items); err != nil {
			return nil, fmt.Errorf("GitHub's answer is no list: %w", err)
		}
		all = append(all, items...)
	}
	return all, nil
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
