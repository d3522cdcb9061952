package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
)

type event struct {
	Event string `json:"event"`
	Actor user   `json:"actor"`
	Label struct {
		Name string `json:"name"`
	} `json:"label"`
}

// readLabels sets the outputs accept and by. The label LABEL accepts every benchmark, and "LABEL: PATTERN" those that
// match. If GitHub does not tell who set it, it counts all the same.
func (c client) readLabels(ctx context.Context) error {
	var labels []string
	if err := json.Unmarshal([]byte(os.Getenv("LABELS")), &labels); err != nil {
		return fmt.Errorf("the labels of the pull request cannot be read: %w", err)
	}
	var accepting, patterns []string
	for _, label := range labels {
		name, pattern, hasPattern := strings.Cut(label, ":")
		if strings.EqualFold(label, os.Getenv("LABEL")) {
			pattern = "."
		} else if !hasPattern || !strings.EqualFold(name, os.Getenv("LABEL")) || strings.TrimSpace(pattern) == "" {
			continue
		}
		accepting, patterns = append(accepting, label), append(patterns, strings.TrimSpace(pattern))
	}
	if len(accepting) == 0 {
		return nil
	}
	events, err := list[event](ctx, c, c.address("issues/"+os.Getenv("PULL_REQUEST")+"/events?per_page=100"))
	if err != nil {
		err = fmt.Errorf("GitHub does not say who set the label: %v", err) //nolint:errorlint // it is no notice
	}
	for i, label := range accepting {
		accepting[i] = "the label " + label
		for _, e := range events { // of which the last counts
			if e.Event == "labeled" && e.Label.Name == label {
				accepting[i] = e.Actor.Login + " with the label " + label
			}
		}
	}
	accept, by := strings.Join(patterns, "|"), strings.Join(accepting, ", ")
	return errors.Join(setOutput("accept", accept), setOutput("by", by), err)
}
