package main

import (
	"cmp"
	"context"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/tuner"
	"github.com/crossover/crossover/internal/tuner/config"
)

func runCommand() *cli.Command {
	return &cli.Command{
		Name:  "run",
		Usage: "tune this machine (the default command)",
		Flags: append(configFlags(),
			&cli.StringFlag{Name: "out", Local: true, Usage: "the run's `FOLDER`", DefaultText: "under results/, named for the machine"},
			&cli.BoolFlag{Name: "resume", Local: true, Usage: "go on with the folder's last run, from its samples"},
			jsonFlag()),
		Action: run,
	}
}

func run(ctx context.Context, cmd *cli.Command) error {
	if err := noArguments(cmd); err != nil {
		return err
	}
	c, err := configOf(cmd)
	if err != nil {
		return err
	}
	c.Resume = cmd.Bool("resume")
	dir := tuner.DefaultDir()
	if cmd.IsSet("out") {
		if dir, err = pathFlag(cmd, "out"); err != nil {
			return err
		}
	}
	results, err := tuner.Run(ctx, c, dir, cmd.Root().ErrWriter)
	if err != nil {
		return err
	}
	if cmd.Bool("json") {
		return printJSON(cmd, results)
	}
	return tuner.Summarize(cmd.Root().Writer, results, dir)
}

func configFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "config", Value: "default", Local: true, Usage: "`NAME` (" + strings.Join(config.BuiltIn, ", ") + ") or TOML file"},
		&cli.StringSliceFlag{Name: "only", Local: true, Usage: "take only these `THRESHOLDS`, such as mul.karatsuba,sort.*"},
		&cli.StringFlag{Name: "budget", Local: true, Usage: "the most `TIME` to take, such as 90s", DefaultText: "the config's"},
		&cli.Uint64Flag{Name: "seed", Local: true, Usage: "the `NUMBER` that decides the inputs", DefaultText: "the config's"},
	}
}

// configOf returns the config with the flags laid over it.
func configOf(cmd *cli.Command) (*config.Config, error) {
	c, err := config.Load(cmp.Or(cmd.String("config"), "default"))
	if err == nil && cmd.IsSet("only") {
		err = c.Select(cmd.StringSlice("only"))
	}
	if err == nil && cmd.IsSet("budget") {
		c.Budget, err = config.ParseBudget(cmd.String("budget"))
	}
	if err == nil && cmd.IsSet("seed") {
		c.Seed = cmd.Uint64("seed")
	}
	return c, err
}
