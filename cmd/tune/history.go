package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/history"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

const historyHelp = `It measures commits side by side with one fixed commit, the anchor. The same command goes on where
its budget ended.

EXAMPLES:
   tune history --store bench --commits v1.2.0..HEAD ./...
   tune history --store bench --show`

func historyCommand() *cli.Command {
	const timeout = time.Minute
	budget := budgetFlag(15*time.Minute, "builds included")
	own := []cli.Flag{
		&cli.StringFlag{Name: "store", Usage: "the `FOLDER` that keeps the measurements (required)"},
		&cli.StringFlag{
			Name:        "anchor",
			Usage:       "the git `REF` that each commit is measured against",
			DefaultText: "the latest release before it",
		},
		&cli.StringFlag{
			Name:        "commits",
			Usage:       "the `RANGE` to measure, as A..B, or one commit",
			DefaultText: "HEAD",
		},
		&cli.StringFlag{
			Name:  "max-drift",
			Usage: "exit with 1 if a benchmark is worse than in the anchor by over this `PERCENT`",
		},
		&cli.BoolFlag{Name: "strict", Usage: "exit with 3 if a benchmark may be over --max-drift"},
		&cli.BoolFlag{Name: "show", Usage: "measure nothing, and report what the store has"},
		&cli.StringFlag{Name: "out", Usage: "save the page, history.html, in this `FOLDER`", DefaultText: "the store"},
		&cli.StringFlag{
			Name:        "commit-url",
			Usage:       "the `PREFIX` that a hash completes to the link of its commit",
			DefaultText: "from the remote origin",
		},
		commitsOwnBenchmarksFlag(),
	}
	return &cli.Command{
		Name:        "history",
		Usage:       "chart the steps and the slow drift of benchmarks over many commits",
		Description: historyHelp,
		ArgsUsage:   runnerArgs,
		Flags:       slices.Concat(own, formatFlags(textOrJSON), runnerFlags(budget, timeout), ruleFlags()),
		Action:      runHistory,
	}
}

func runHistory(ctx context.Context, cmd *cli.Command) error {
	o, err := historyOptions(cmd)
	if err != nil {
		return err
	}
	report, err := history.Run(ctx, o, cmd.Root().ErrWriter)
	switch {
	case err != nil:
		return err
	case wantsJSON(cmd):
		err = report.PrintJSON(cmd.Root().Writer)
	default:
		err = report.Print(cmd.Root().Writer)
	}
	return outcome(cmd, errors.Join(err, report.Err()), report.Fails(), report.MayFail())
}

func historyOptions(cmd *cli.Command) (o history.Options, err error) {
	o = history.Options{
		Options: gate.Options{Options: runnerOptions(cmd), OwnBenchmarks: cmd.Bool("own-benchmarks")},
		Anchor:  cmd.String("anchor"), Commits: cmd.String("commits"),
		OnlyShow: cmd.Bool("show"), CommitURL: cmd.String("commit-url"),
	}
	for _, flag := range []string{"anchor", "commits"} {
		if cmd.IsSet(flag) && cmd.String(flag) == "" { // as from a variable that is not set
			return o, fmt.Errorf("--%s is empty; name a commit, or leave it out", flag)
		}
	}
	switch {
	case !cmd.IsSet("store"):
		return o, errors.New("history needs --store, the folder that keeps the measurements")
	case o.OnlyShow && (o.Commits != "" || len(o.Packages) > 0 || cmd.IsSet("bench")):
		return o, errors.New("--show measures nothing, so it takes no packages, --bench or --commits")
	}
	if o.Store, err = pathFlag(cmd, "store"); err != nil {
		return o, err
	}
	if cmd.IsSet("out") {
		if o.Out, err = pathFlag(cmd, "out"); err != nil {
			return o, err
		}
	}
	if cmd.IsSet("max-drift") {
		limit, err := verdict.ParseTolerance(cmd.String("max-drift"))
		if err != nil {
			return o, fmt.Errorf("--max-drift: %w", err)
		}
		o.MaxDrift = &limit
	}
	o.Rules, err = rulesOf(cmd)
	return o, err
}
