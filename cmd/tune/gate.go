package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/gotest"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// runnerFlags returns the flags that gate and param share.
func runnerFlags(budget, timeout time.Duration) []cli.Flag {
	positive := func(d time.Duration) error {
		if d <= 0 {
			return fmt.Errorf("%v is not a positive time", d)
		}
		return nil
	}
	return []cli.Flag{
		&cli.StringFlag{Name: "bench", Value: ".", Usage: "the benchmarks to run, as a `PATTERN` for go test -bench"},
		&cli.StringFlag{Name: "tags", Usage: "build `TAGS`, as for go test -tags"},
		&cli.DurationFlag{Name: "budget", Value: budget, Validator: positive, Usage: "the most `TIME` to take"},
		&cli.DurationFlag{Name: "slice", Value: gate.DefaultSlice, Validator: positive, Usage: "the longest `TIME` of one run of a benchmark"},
		&cli.DurationFlag{Name: "timeout", Value: timeout, Validator: positive, Usage: "the `TIME` after which one run counts as hung"},
	}
}

func runnerOptions(cmd *cli.Command) gate.Options {
	return gate.Options{
		Runner: gotest.Runner{Timeout: cmd.Duration("timeout")}, Packages: cmd.Args().Slice(),
		Bench: cmd.String("bench"), Tags: cmd.String("tags"), Budget: cmd.Duration("budget"), Slice: cmd.Duration("slice"),
	}
}

func gateCommand() *cli.Command {
	return &cli.Command{
		Name:      "gate",
		Usage:     "fail if the working tree's benchmarks are slower than a commit's",
		ArgsUsage: "[PKG...]",
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "base", Usage: "the git `REF` to compare with (required)"},
			&cli.StringFlag{Name: "out", Usage: "the `FOLDER` for the samples", DefaultText: "a new temporary one"},
		}, runnerFlags(5*time.Minute, time.Minute), judgeFlags()),
		Action: func(ctx context.Context, cmd *cli.Command) (err error) {
			o := runnerOptions(cmd)
			if o.Base = cmd.String("base"); o.Base == "" {
				return errors.New("gate needs --base, such as --base origin/main, or --base HEAD for uncommitted changes")
			}
			if cmd.IsSet("out") {
				if o.Out, err = pathFlag(cmd, "out"); err != nil {
					return err
				}
			}
			return judge(cmd, func(rules verdict.Rules) ([]verdict.Row, error) {
				o.Rules = rules
				return gate.Run(ctx, o, cmd.Root().ErrWriter)
			})
		},
	}
}
