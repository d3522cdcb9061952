package main

import (
	"context"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/present/progress"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/tuner"
)

const tableHelp = `It reads the folders that run, param and sweep have saved. Several runs get a column each.

EXAMPLE:
   tune table run-amd64 run-arm64 --format markdown`

func tableCommand() *cli.Command {
	return &cli.Command{
		Name:        "table",
		Usage:       "print the tables of saved runs",
		Description: tableHelp,
		ArgsUsage:   "FOLDER...",
		Flags: append([]cli.Flag{
			&cli.StringSliceFlag{
				Name:  "only",
				Usage: "print only these `ROWS`, by threshold, kernel or workload, such as mul.karatsuba,sort.*",
			},
		}, formatFlags(report.Formats)...),
		Action: tableAction,
	}
}

func tableAction(_ context.Context, cmd *cli.Command) error {
	runs, err := tuner.LoadRuns(cmd.Args().Slice())
	if err != nil {
		return err
	}
	if cmd.IsSet("only") {
		if err := tuner.KeepOnly(runs, cmd.StringSlice("only")); err != nil {
			return err
		}
	}
	out, format := cmd.Root().Writer, formatOf(cmd)
	if format == "text" && progress.IsTerminal(out) {
		columns, _ := progress.Size(out)
		return report.PrintNarrow(out, columns, runs)
	}
	return report.Print(out, format, runs)
}
