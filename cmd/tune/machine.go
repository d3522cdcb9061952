package main

import (
	"context"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/harness/machine"
	"github.com/crossover/crossover/internal/present/report"
)

func machineCommand() *cli.Command {
	return &cli.Command{
		Name:   "machine",
		Usage:  "show what was detected, and from where",
		Flags:  []cli.Flag{jsonFlag()},
		Action: machineAction,
	}
}

func machineAction(_ context.Context, cmd *cli.Command) error {
	if err := noArguments(cmd); err != nil {
		return err
	}
	info := machine.Detect()
	if cmd.Bool("json") {
		return printJSON(cmd, info)
	}
	return report.Machine(info).Text(cmd.Root().Writer)
}
