package main

import (
	"context"
	"fmt"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/tuner"
)

func benchCommand() *cli.Command {
	return &cli.Command{
		Name:  "bench",
		Usage: "print the kernels' timings in Go's benchmark format",
		Flags: []cli.Flag{
			&cli.StringFlag{
				Name:        "profile",
				Usage:       "the `FILE` of thresholds",
				DefaultText: "the active ones",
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
