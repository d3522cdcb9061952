package main

import (
	"context"
	"errors"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/tuner"
)

func mergeCommand() *cli.Command {
	return &cli.Command{
		Name:      "merge",
		Usage:     "join the profiles of several kinds of machine into one file",
		ArgsUsage: "PROFILE...",
		Flags:     []cli.Flag{outputFlag()},
		Action: func(_ context.Context, cmd *cli.Command) error {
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
			return output(cmd, data, `"profiles"`)
		},
	}
}
