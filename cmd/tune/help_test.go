package main

import (
	"context"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v3"
)

func helpOf(t *testing.T, args ...string) string {
	t.Helper()
	var out, log strings.Builder
	if code := tune(t.Context(), append([]string{"tune"}, args...), &out, &log); code != exitOK {
		t.Fatalf("tune %v: %v\n%s", args, code, &log)
	}
	return out.String()
}

// checkCommandLine fails unless tune would take a line's command and flags. It runs nothing.
func checkCommandLine(t *testing.T, line string) {
	t.Helper()
	words, err := shellquote.Split(line)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	if end := slices.IndexFunc(words, func(w string) bool { return w == ">" || w == "#" }); end >= 0 {
		words = words[:end]
	}
	root := rootCommand()
	root.Writer, root.ErrWriter = io.Discard, io.Discard
	root.Action = func(_ context.Context, cmd *cli.Command) error { return noArguments(cmd) }
	for _, cmd := range root.Commands {
		cmd.Action = func(context.Context, *cli.Command) error { return nil }
	}
	if err := root.Run(t.Context(), words); err != nil {
		t.Errorf("%s: %v", line, err)
	}
}

func TestTopHelpGroupsCommandsByUse(t *testing.T) {
	help := helpOf(t, "--help")
	order := `(?s)Tune for a machine.* param .* run .*Catch regressions.* gate .*Make crossover tables.* sweep `
	if !regexp.MustCompile(order).MatchString(help) {
		t.Errorf("the uses are out of order:\n%s", help)
	}
	if strings.Contains(help, "OPTIONS") || strings.Contains(help, "--seed") {
		t.Errorf("it lists flags of tune run:\n%s", help)
	}
	for _, u := range uses() {
		checkCommandLine(t, u.example)
	}
}

func TestEachHelpHasAnExample(t *testing.T) {
	names := []string{"completion"}
	for _, cmd := range rootCommand().Commands {
		names = append(names, cmd.Name)
	}
	for _, name := range names {
		help := helpOf(t, name, "--help")
		if other := helpOf(t, "help", name); other != help {
			t.Errorf("tune help %s is not tune %[1]s --help:\n%s", name, other)
		}
		_, examples, _ := strings.Cut(help, "\nEXAMPLE")
		lines := regexp.MustCompile(`(?m)^   (tune `+name+`\b.*)`).FindAllStringSubmatch(examples, -1)
		if lines == nil {
			t.Errorf("tune %s has no example", name)
		}
		for _, line := range lines {
			checkCommandLine(t, line[1])
		}
		for line := range strings.SplitSeq(help, "\n") {
			if len(line) > helpColumns {
				t.Errorf("tune %s has a line of %d columns: %s", name, len(line), line)
			}
		}
	}
}

// A flag that one command has is in every other that has the same idea.
func TestCommandsShareTheirFlags(t *testing.T) {
	for flag, commands := range map[string]string{
		"out":       "run param sweep gate history gen merge report",
		"format":    "run machine verify param try gate bisect history compare sweep table recurrence",
		"objective": "param sweep",
		"skip":      "param try gate bisect history compare sweep",
		"budget":    "run verify param try gate bisect history sweep",
	} {
		for name := range strings.FieldsSeq(commands) {
			if !strings.Contains(helpOf(t, name, "--help"), "\n   --"+flag+" ") {
				t.Errorf("tune %s lacks --%s", name, flag)
			}
		}
	}
}
