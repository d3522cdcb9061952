package main

import (
	"context"
	"slices"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/present/progress"
	"github.com/crossover/crossover/internal/present/summary"
	"github.com/crossover/crossover/internal/tuner"
)

const runHelp = `It finds the best value of each threshold, and saves a profile that the kernels can load, with the
samples, the tables and a report.

EXAMPLES:
   tune run
   tune run --only 'mul.*' --budget 20s --out results/mul`

func runCommand() *cli.Command {
	return &cli.Command{
		Name:        "run",
		Usage:       "tune package kernels for this machine; tune by itself does the same",
		Description: runHelp,
		Flags: slices.Concat(configFlags(), []cli.Flag{
			&cli.StringFlag{
				Name:        "out",
				Usage:       "save the run in this `FOLDER`",
				DefaultText: "under results/, named for the machine",
				Local:       true,
			},
			&cli.BoolFlag{
				Name:  "resume",
				Usage: "go on with the run in the folder of --out",
				Local: true,
			},
			&cli.BoolFlag{
				Name:  "verbose",
				Usage: "print the full tables on a terminal too, as in a pipe",
				Local: true,
			},
		}, formatFlags(textOrJSON)),
		Action: runAction,
	}
}

func runAction(ctx context.Context, cmd *cli.Command) error {
	if err := noArguments(cmd); err != nil {
		return err
	}
	c, err := configOf(cmd)
	if err != nil {
		return err
	}
	c.Resume = cmd.Bool("resume")
	dir, err := runFolder(cmd)
	if err != nil {
		return err
	}
	results, err := tuner.Run(ctx, c, dir, cmd.Root().ErrWriter)
	if err != nil {
		return err
	}
	if wantsJSON(cmd) {
		return printJSON(cmd, results)
	}
	out := cmd.Root().Writer
	if cmd.Bool("verbose") || !progress.IsTerminal(out) {
		return tuner.PrintTables(out, results, dir)
	}
	columns, lines := progress.Size(out)
	return tuner.PrintSummary(out, results, dir, summary.Screen{Columns: columns, Lines: lines})
}

func runFolder(cmd *cli.Command) (string, error) {
	if cmd.IsSet("out") {
		return pathFlag(cmd, "out")
	}
	return tuner.DefaultDir(), nil
}
