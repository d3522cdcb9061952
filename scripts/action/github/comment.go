package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
)

type comment struct {
	ID   int64  `json:"id"`
	Body string `json:"body"`
	User user   `json:"user"`
}

// comment posts a file. If the token cannot, it leaves a copy for the job to upload, whose name is the gate's.
func (c client) comment(ctx context.Context, file string) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	name := os.Getenv("NAME")
	if err = errReadOnly; c.token != "" {
		err = c.keep(ctx, os.Getenv("PULL_REQUEST"), name, string(text))
	}
	if !errors.Is(err, errReadOnly) {
		return err
	}
	copied := filepath.Join(filepath.Dir(file), name+".md")
	return errors.Join(os.WriteFile(copied, text, 0o666), setOutput("unposted", copied), err)
}

// keep edits the token's own comment for the gate of that name, or else makes it. A hidden first line marks it.
func (c client) keep(ctx context.Context, pullRequest, name, text string) error {
	marker := fmt.Sprintf("<!-- crossover gate %.8x -->\n", sha256.Sum256([]byte(name)))
	issues := c.address("issues/")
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
	comments, err := list[comment](ctx, c, page)
	for _, one := range comments {
		isOwn := one.User.Login == me && me != "" || one.User.Type == "Bot" && me == ""
		if isOwn && strings.HasPrefix(one.Body, marker) {
			return &one, nil
		}
	}
	return nil, err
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
