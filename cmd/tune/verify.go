package main

import (
	"context"
	"errors"
	"slices"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/tuner"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "verify",
		Usage:     "fail if a profile's thresholds are no longer the best here",
		ArgsUsage: "PROFILE",
		Flags: append(configFlags(),
			&cli.BoolFlag{Name: "strict", Usage: "exit with 3 if anything is undecided"},
			jsonFlag(),
		),
		Action: verifyAction,
	}
}

func verifyAction(ctx context.Context, cmd *cli.Command) error {
	if cmd.NArg() != 1 || cmd.Args().First() == "" {
		return errors.New("verify needs one profile")
	}
	c, err := configOf(cmd)
	if err != nil {
		return err
	}
	checks, err := tuner.Verify(ctx, cmd.Args().First(), c, cmd.Root().ErrWriter)
	if err != nil {
		return err
	}
	if cmd.Bool("json") {
		err = printJSON(cmd, map[string][]tuner.Check{"thresholds": checks})
	} else {
		err = tuner.Checks(checks).Text(cmd.Root().Writer)
	}
	anyIs := func(verdict string) bool {
		return slices.ContainsFunc(checks, func(c tuner.Check) bool { return c.Verdict == verdict })
	}
	return outcome(cmd, err, anyIs(tuner.Stale), anyIs(tuner.Undecided))
}
