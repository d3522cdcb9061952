package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/input/suggest"
)

// explainMistakes makes cmd and its commands answer a mistyped name with the nearest valid
// one, and not with the whole help. The error of "help NAME" goes to helpErr, since that hook
// cannot return one.
func explainMistakes(cmd *cli.Command, helpErr *error) {
	cmd.OnUsageError = explainUsageError
	cmd.Before = refuseEarlyFlags
	cmd.CommandNotFound = func(_ context.Context, cmd *cli.Command, name string) {
		*helpErr = unknownCommand(cmd.Root(), name)
	}
	for _, sub := range cmd.Commands {
		explainMistakes(sub, helpErr)
	}
}

func explainUsageError(_ context.Context, cmd *cli.Command, err error, _ bool) error {
	// Package cli has no type for this error.
	name, unknown := strings.CutPrefix(err.Error(), "flag provided but not defined: ")
	if !unknown {
		return fmt.Errorf("%w; see %s --help", err, cmd.FullName())
	}
	var valid []string
	for _, flag := range cmd.Flags {
		valid = append(valid, "--"+flag.Names()[0])
	}
	return suggest.Unknown("flag", "--"+strings.TrimLeft(name, "-"), valid)
}

// refuseEarlyFlags refuses a flag before the name of a command, as in "tune --json table".
// The root would take that flag, and the command would never see it.
func refuseEarlyFlags(ctx context.Context, cmd *cli.Command) (context.Context, error) {
	early := cmd.Root().LocalFlagNames()
	if cmd != cmd.Root() && len(early) > 0 {
		return ctx, fmt.Errorf("--%s must come after the command, %s", early[0], cmd.Name)
	}
	return ctx, nil
}

func unknownCommand(root *cli.Command, name string) error {
	var valid []string
	for _, cmd := range root.Commands {
		valid = append(valid, cmd.Name)
	}
	return suggest.Unknown("command", name, valid)
}

// noArguments is the check of a command that takes only flags.
func noArguments(cmd *cli.Command) error {
	switch {
	case !cmd.Args().Present():
		return nil
	case cmd == cmd.Root():
		return unknownCommand(cmd, cmd.Args().First())
	}
	return fmt.Errorf("%s takes no argument, but got %q", cmd.Name, cmd.Args().First())
}

// pathFlag returns a flag that names a file or a folder to write. One that looks
// like a flag is more likely a missing value.
func pathFlag(cmd *cli.Command, name string) (string, error) {
	path := cmd.String(name)
	looksLikeFlag := path != "-" && strings.HasPrefix(path, "-")
	if path == "" || looksLikeFlag {
		return "", fmt.Errorf("--%s needs a path, but got %q; "+
			"for a name that starts with a dash, put ./ before it", name, path)
	}
	return path, nil
}
