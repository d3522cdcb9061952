package main

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/bisect"
	"github.com/crossover/crossover/internal/gobench/gate"
)

const bisectHelp = `It takes the greatest regression between the two commits. It builds each commit in a temporary copy,
and changes nothing in the repository.

EXAMPLE:
   tune bisect --good v1.2.0 --bench Parse .`

func bisectCommand() *cli.Command {
	const timeout = time.Minute
	budget := budgetFlag(15*time.Minute, "builds included")
	own := []cli.Flag{
		&cli.StringFlag{Name: "good", Usage: "a git `REF` from before the slowdown (required)"},
		&cli.StringFlag{Name: "bad", Value: "HEAD", Usage: "a git `REF` that has it"},
		commitsOwnBenchmarksFlag(),
		&cli.BoolFlag{Name: "strict", Usage: "exit with 3 unless one commit is found to be the cause"},
	}
	return &cli.Command{
		Name:        "bisect",
		Usage:       "find the first commit that made a benchmark worse",
		Description: bisectHelp,
		ArgsUsage:   runnerArgs,
		Flags:       slices.Concat(own, formatFlags(textOrJSON), runnerFlags(budget, timeout), ruleFlags()),
		Action:      runBisect,
	}
}

func commitsOwnBenchmarksFlag() cli.Flag {
	return &cli.BoolFlag{
		Name:  "own-benchmarks",
		Usage: "run each commit's own test files and testdata, and not the working tree's on all",
	}
}

func runBisect(ctx context.Context, cmd *cli.Command) error {
	o := bisect.Options{Good: cmd.String("good"), Bad: cmd.String("bad")}
	if o.Good == "" {
		return errors.New("bisect needs --good, a commit from before the slowdown, such as --good v1.2.0")
	}
	rules, err := rulesOf(cmd)
	if err != nil {
		return err
	}
	for i, rule := range rules.List {
		if !rule.IsFlag { // what may not fail the gate is still worth finding
			rules.List[i].Units = nil
		}
	}
	o.Options = gate.Options{Options: runnerOptions(cmd), Rules: rules, OwnBenchmarks: cmd.Bool("own-benchmarks")}
	result, err := bisect.Run(ctx, o, cmd.Root().ErrWriter)
	switch {
	case err != nil:
		return err
	case wantsJSON(cmd):
		err = printJSON(cmd, result)
	default:
		err = result.Print(cmd.Root().Writer)
	}
	return outcome(cmd, err, false, result.Status != bisect.Found)
}
