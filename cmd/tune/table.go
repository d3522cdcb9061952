package main

import (
	"context"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/tuner"
)

func tableCommand() *cli.Command {
	return &cli.Command{
		Name:      "table",
		Usage:     "print the crossover tables of saved runs",
		ArgsUsage: "DIR...",
		Flags:     []cli.Flag{formatFlag(report.Formats), jsonFlag()},
		Action:    tableAction,
	}
}

func tableAction(_ context.Context, cmd *cli.Command) error {
	format, err := formatOf(cmd, report.Formats)
	if err != nil {
		return err
	}
	runs, err := tuner.LoadRuns(cmd.Args().Slice())
	if err != nil {
		return err
	}
	return report.Print(cmd.Root().Writer, format, runs)
}
