package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// pages returns the text of the README and of each page of the manual, by its path.
func pages(t *testing.T) map[string]string {
	t.Helper()
	paths, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no pages: %v", err)
	}
	texts := map[string]string{}
	for _, path := range append(paths, "../../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[filepath.Clean(path)] = strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	return texts
}

var codeBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

func TestTheManualsCommandsExist(t *testing.T) {
	// In a block of output, only a line with a prompt is a command.
	commandIn := map[string]*regexp.Regexp{
		"":     regexp.MustCompile(`(?m)^\$ (tune .*)`),
		"sh":   regexp.MustCompile(`(?m)^(tune .*)`),
		"yaml": regexp.MustCompile(`(?m)- (?:run: )?(tune .*)`),
	}
	found := 0
	for _, text := range pages(t) {
		for _, block := range codeBlock.FindAllStringSubmatch(text, -1) {
			if pattern := commandIn[block[1]]; pattern != nil {
				for _, line := range pattern.FindAllStringSubmatch(strings.ReplaceAll(block[2], "\\\n", ""), -1) {
					checkCommandLine(t, line[1])
					found++
				}
			}
		}
	}
	if found == 0 {
		t.Error("found no command")
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	texts := pages(t)
	for path, text := range texts {
		for _, match := range link.FindAllStringSubmatch(codeBlock.ReplaceAllString(text, ""), -1) {
			target, anchor := path, match[2]
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(path), match[1])
			}
			if _, err := os.Stat(target); err != nil || anchor != "" && !hasHeading(texts[target], anchor) {
				t.Errorf("%s has a link to nothing: %s", path, match[0])
			}
		}
	}
}

// hasHeading reports whether a page has a heading to which GitHub gives that anchor.
func hasHeading(text, anchor string) bool {
	dropped := regexp.MustCompile(`[^\w -]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(text, -1) {
		if strings.ReplaceAll(dropped.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}
