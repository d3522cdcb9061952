package main

import (
	"context"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/harness/machine"
	"github.com/crossover/crossover/internal/present/report"
)

const machineHelp = `EXAMPLE:
   tune machine`

func machineCommand() *cli.Command {
	return &cli.Command{
		Name:        "machine",
		Usage:       "show the processor and its caches, and where each fact is from",
		Description: machineHelp,
		Flags:       formatFlags(textOrJSON),
		Action:      machineAction,
	}
}

func machineAction(_ context.Context, cmd *cli.Command) error {
	if err := noArguments(cmd); err != nil {
		return err
	}
	info := machine.Detect()
	if wantsJSON(cmd) {
		return printJSON(cmd, info)
	}
	return report.Machine(info).Text(cmd.Root().Writer)
}
