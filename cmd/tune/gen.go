package main

import (
	"bytes"
	"context"
	"errors"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/tuner"
	"github.com/crossover/crossover/internal/tuner/gen"
)

func genCommand() *cli.Command {
	return &cli.Command{
		Name:      "gen",
		Usage:     "write Go source that compiles profiles into a program",
		ArgsUsage: "PROFILE...",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "package", Value: "main", Usage: "the `NAME` of the source's package"},
			outputFlag(),
		},
		Action: genAction,
	}
}

func genAction(_ context.Context, cmd *cli.Command) error {
	if !cmd.Args().Present() {
		return errors.New("gen needs a profile, such as the profile.json of a run")
	}
	profiles, err := tuner.ReadProfiles(cmd.Args().Slice(), cmd.Root().ErrWriter)
	if err != nil {
		return err
	}
	source, err := gen.Source(profiles, cmd.String("package"))
	if err != nil {
		return err
	}
	return output(cmd, source, contentIs(isGenerated))
}

// isGenerated reports whether source has gen's header as a line of its own. The user may have
// put a licence above it.
func isGenerated(source []byte) bool {
	for line := range bytes.Lines(source) {
		if string(bytes.TrimSpace(line)) == gen.Header {
			return true
		}
	}
	return false
}
