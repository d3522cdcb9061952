package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/input/suggest"
)

// explainMistakes makes cmd and its commands answer a mistyped name with the
// nearest valid one, not with the whole help. The error of "help NAME" goes to
// helpErr, since that hook cannot return one.
func explainMistakes(cmd *cli.Command, helpErr *error) {
	cmd.OnUsageError = func(_ context.Context, cmd *cli.Command, err error, _ bool) error {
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
	cmd.CommandNotFound = func(_ context.Context, cmd *cli.Command, name string) {
		*helpErr = unknownCommand(cmd.Root(), name)
	}
	// A flag of the root would be lost on the way to another command.
	cmd.Before = func(ctx context.Context, cmd *cli.Command) (context.Context, error) {
		if set := cmd.Root().LocalFlagNames(); cmd != cmd.Root() && len(set) > 0 {
			return ctx, fmt.Errorf("--%s must come after the command, %s", set[0], cmd.Name)
		}
		return ctx, nil
	}
	for _, sub := range cmd.Commands {
		explainMistakes(sub, helpErr)
	}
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
	if path == "" || path != "-" && strings.HasPrefix(path, "-") {
		return "", fmt.Errorf("--%s needs a path, but got %q; for a name that starts with a dash, put ./ before it", name, path)
	}
	return path, nil
}
