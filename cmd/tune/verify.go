package main

import (
	"context"
	"errors"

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
	found, err := tuner.Verify(ctx, cmd.Args().First(), c, cmd.Root().ErrWriter)
	if err != nil {
		return err
	}
	if cmd.Bool("json") {
		err = printJSON(cmd, found)
	} else {
		err = found.Print(cmd.Root().Writer)
	}
	return outcome(cmd, err, found.Has(tuner.Stale), found.Has(tuner.Undecided))
}
