package main

import (
	"context"
	"fmt"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/tuner"
)

const benchHelp = `Its output is for tune compare or benchstat.

EXAMPLE:
   tune bench --profile results/mul/profile.json --only 'mul.*' --count 6`

func benchCommand() *cli.Command {
	return &cli.Command{
		Name:        "bench",
		Usage:       "print the timings of package kernels in Go's benchmark format",
		Description: benchHelp,
		Flags: []cli.Flag{
			&cli.StringFlag{
				Name:        "profile",
				Usage:       "the `PROFILE` whose thresholds to use",
				DefaultText: "the active thresholds",
			},
			&cli.IntFlag{Name: "count", Value: 10, Usage: "the `NUMBER` of lines for each benchmark"},
			&cli.StringSliceFlag{
				Name:  "only",
				Usage: "time only the kernels of these `THRESHOLDS`, such as sort.*",
			},
		},
		Action: benchAction,
	}
}

func benchAction(ctx context.Context, cmd *cli.Command) error {
	if err := noArguments(cmd); err != nil {
		return err
	}
	count := cmd.Int("count")
	if count < 1 {
		return fmt.Errorf("--count is %d; want at least 1", count)
	}
	c, err := configOf(cmd)
	if err != nil {
		return err
	}
	return tuner.Bench(ctx, cmd.Root().Writer, cmd.String("profile"), c.Knobs(), count, cmd.Root().ErrWriter)
}
