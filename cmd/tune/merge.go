package main

import (
	"context"
	"errors"
	"io/fs"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/tuner"
)

const mergeHelp = `A profile is a file, or the folder of a run. Of two for one kind of machine, the newer is kept.

EXAMPLE:
   tune merge run-amd64 run-arm64 --out fleet.json`

func mergeCommand() *cli.Command {
	return &cli.Command{
		Name:        "merge",
		Usage:       "join the profiles of several kinds of machine into one file",
		Description: mergeHelp,
		ArgsUsage:   "PROFILE...",
		Flags:       []cli.Flag{outFileFlag()},
		Action:      mergeAction,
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
