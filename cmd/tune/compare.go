package main

import (
	"context"
	"errors"
	"os"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/compare"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

const compareHelp = `Either file may be - for standard input. It exits with 1 for a regression. Saved runs are not
paired, so a change in the machine looks like one in the code. Where you can, use tune gate.

EXAMPLE:
   tune compare old.txt new.txt --tolerance 5%`

func compareCommand() *cli.Command {
	return &cli.Command{
		Name:        "compare",
		Usage:       "judge two saved outputs of go test -bench",
		Description: compareHelp,
		ArgsUsage:   "OLD NEW",
		Flags: append([]cli.Flag{
			&cli.BoolFlag{Name: "ignore-cpu", Usage: "give verdicts even on results from different CPUs"},
			skipFlag(),
		}, judgeFlags()...),
		Action: runCompare,
	}
}

func runCompare(ctx context.Context, cmd *cli.Command) error {
	paths := cmd.Args().Slice()
	if len(paths) != 2 || paths[0] == "-" && paths[1] == "-" {
		return errors.New("compare needs two files, OLD and NEW, of which one may be -")
	}
	// Reading may wait on a terminal for ever, and there is nothing to clean up.
	stop := context.AfterFunc(ctx, func() { os.Exit(int(exitInterrupted)) })
	defer stop()

	stdin, log := cmd.Root().Reader, cmd.Root().ErrWriter
	return judge(cmd, func(rules verdict.Rules) (verdict.Report, error) {
		before, err := compare.Read(paths[0], stdin, log)
		if err != nil {
			return verdict.Report{}, err
		}
		after, err := compare.Read(paths[1], stdin, log)
		if err != nil {
			return verdict.Report{}, err
		}
		o := compare.Options{Rules: rules, IgnoreCPU: cmd.Bool("ignore-cpu")}
		return compare.Rows(before, after, o, log)
	})
}
