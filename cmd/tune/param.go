package main

import (
	"context"
	"errors"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/param"
)

func paramCommand() *cli.Command {
	// A bad value may well hang a benchmark, and that must not use up the budget.
	const budget, timeout = time.Minute, 5 * time.Second
	own := []cli.Flag{
		&cli.StringFlag{Name: "in", Value: ".", Usage: "the `PKG` that declares it"},
		&cli.StringFlag{Name: "name", Usage: "its `IDENT`, or FILE:IDENT or FILE:LINE (required)"},
		&cli.StringFlag{Name: "values", Usage: "those to try: `LO:HI`, LO:HI:STEP or A,B,C (required)"},
		&cli.BoolFlag{Name: "write", Usage: "put the winner in the source, if the tests pass with it"},
		jsonFlag(),
	}
	return &cli.Command{
		Name:      "param",
		Usage:     "tune an integer in any Go package, by its benchmarks or those of PKG",
		ArgsUsage: "[PKG...]",
		Flags:     append(own, runnerFlags(budget, timeout)...),
		Action:    runParam,
	}
}

func runParam(ctx context.Context, cmd *cli.Command) error {
	if cmd.String("name") == "" || cmd.String("values") == "" {
		return errors.New("param needs --name and --values, such as --name cutoff --values 4:64")
	}
	values, err := param.ParseValues(cmd.String("values"))
	if err != nil {
		return err
	}
	o := param.Options{
		Options: runnerOptions(cmd),
		In:      cmd.String("in"),
		Name:    cmd.String("name"),
		Values:  values,
		Write:   cmd.Bool("write"),
	}
	result, err := param.Run(ctx, o, cmd.Root().ErrWriter)
	switch {
	case result == nil:
		return err
	case cmd.Bool("json"):
		return errors.Join(err, printJSON(cmd, result))
	}
	return errors.Join(err, result.Print(cmd.Root().Writer))
}
