package main

import (
	"context"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/present/progress"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/tuner"
)

func tableCommand() *cli.Command {
	return &cli.Command{
		Name:      "table",
		Usage:     "print the crossover tables of saved runs",
		ArgsUsage: "DIR...",
		Flags: []cli.Flag{
			&cli.StringSliceFlag{
				Name:  "only",
				Usage: "print only these `ROWS`, by threshold, kernel or workload, such as mul.karatsuba,sort.*",
			},
			formatFlag(report.Formats),
			jsonFlag(),
		},
		Action: tableAction,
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
	if cmd.IsSet("only") {
		if err := tuner.KeepOnly(runs, cmd.StringSlice("only")); err != nil {
			return err
		}
	}
	out := cmd.Root().Writer
	if format == "text" && progress.IsTerminal(out) {
		columns, _ := progress.Size(out)
		return report.PrintNarrow(out, columns, runs)
	}
	return report.Print(out, format, runs)
}
