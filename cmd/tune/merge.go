package main

import (
	"context"
	"errors"
	"io/fs"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/tuner"
)

func mergeCommand() *cli.Command {
	return &cli.Command{
		Name:      "merge",
		Usage:     "join the profiles of several kinds of machine into one file",
		ArgsUsage: "PROFILE...",
		Flags:     []cli.Flag{outputFlag()},
		Action:    mergeAction,
	}
}

func mergeAction(_ context.Context, cmd *cli.Command) error {
	if !cmd.Args().Present() {
		return errors.New("merge needs profiles, such as the profile.json of each run")
	}
	profiles, err := tuner.ReadProfiles(cmd.Args().Slice(), cmd.Root().ErrWriter)
	if err != nil {
		return err
	}
	data, err := profiles.Encode()
	if err != nil {
		return err
	}
	return output(cmd, data, isProfileFile)
}

// isProfileFile reports whether the file at path parses as profiles.
func isProfileFile(path string) (bool, error) {
	_, err := profile.Read(path)
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return false, err
	}
	return err == nil, nil
}
