package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/shard"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

const gateHelp = `It builds both versions, runs their benchmarks side by side, and names the cause of each regression.
It exits with 1 for a regression, and with 2 if a side does not build or a benchmark fails.

EXAMPLES:
   tune gate ./...
   tune gate --base HEAD --bench Parse --budget 1m .
   tune gate --join shard1 shard2`

func gateCommand() *cli.Command {
	const timeout = time.Minute
	budget := budgetFlag(5*time.Minute, "without the builds")
	own := []cli.Flag{
		&cli.StringFlag{
			Name:        "base",
			Usage:       "the git `REF` to compare with; REF... is its merge base with HEAD",
			DefaultText: "the merge base with the default branch",
		},
		&cli.BoolFlag{
			Name:  "own-benchmarks",
			Usage: "run each side's own test files and testdata, and not the working tree's on both",
		},
		&cli.BoolFlag{Name: "all", Usage: "measure every benchmark, even one that runs no changed code"},
		&cli.StringFlag{
			Name:        "out",
			Usage:       "save the run in this `FOLDER`: its record, its pprof files and a page of plots",
			DefaultText: "a new temporary one",
		},
		&cli.BoolFlag{Name: "resume", Usage: "go on with the run in the folder of --out"},
		&cli.DurationFlag{
			Name:        "deadline",
			Usage:       "the most `TIME` for the whole command, with the builds that --budget leaves out",
			DefaultText: "none",
			Validator:   checkPositive,
		},
		&cli.StringFlag{
			Name:  "accept",
			Usage: "the benchmarks whose regressions pass, as a `PATTERN`, like the trailer Accept-Regression",
		},
		&cli.StringFlag{Name: "accepted-by", Value: "--accept", Usage: "the `NAME` to show beside what is accepted"},
		&cli.StringFlag{Name: "shard", Usage: "measure only part `I/N` of the benchmarks, such as 2/4, into --out"},
		&cli.StringFlag{
			Name:  "balance",
			Usage: "the `FOLDER` or the record of a past run, by which the shards get equal work",
		},
		&cli.BoolFlag{Name: "join", Usage: "measure nothing, and judge the shards in the folders that follow"},
	}
	return &cli.Command{
		Name:        "gate",
		Usage:       "fail if the working tree's benchmarks are worse than a commit's",
		Description: gateHelp,
		ArgsUsage:   runnerArgs,
		Flags:       slices.Concat(own, judgeFlags(), runnerFlags(budget, timeout)),
		Action:      runGate,
	}
}

func runGate(ctx context.Context, cmd *cli.Command) error {
	o := gate.Options{
		Options:       runnerOptions(cmd),
		Base:          cmd.String("base"),
		OwnBenchmarks: cmd.Bool("own-benchmarks"),
		All:           cmd.Bool("all"),
		Resume:        cmd.Bool("resume"),
		Deadline:      cmd.Duration("deadline"),
	}
	if cmd.IsSet("base") && o.Base == "" { // as from a variable that is not set
		return errors.New("--base is empty; name a commit, or leave it out for the merge base with the default branch")
	}
	if cmd.IsSet("out") {
		out, err := pathFlag(cmd, "out")
		if err != nil {
			return err
		}
		o.Out = out
	}
	if o.Resume && o.Out == "" {
		return errors.New("--resume needs --out, the folder of the run to go on from")
	}
	if err := readShardFlags(cmd, &o); err != nil {
		return err
	}
	return judge(cmd, func(rules verdict.Rules) (verdict.Report, error) {
		o.Rules = rules
		if cmd.IsSet("accept") {
			who := cmp.Or(cmd.String("accepted-by"), "--accept")
			rule, err := gate.Acceptance(cmd.String("accept"), who, "--accept "+cmd.String("accept"))
			if err != nil {
				return verdict.Report{}, err
			}
			o.List = append(o.List, rule)
		}
		if cmd.Bool("join") {
			return gate.Join(o, o.Packages, cmd.Root().ErrWriter)
		}
		return gate.Run(ctx, o, cmd.Root().ErrWriter)
	})
}

// readShardFlags reads --shard and --balance, and checks --join.
func readShardFlags(cmd *cli.Command, o *gate.Options) (err error) {
	if o.Balance = cmd.String("balance"); cmd.IsSet("shard") {
		if o.Shard, err = shard.Parse(cmd.String("shard")); err != nil {
			return err
		}
	}
	for _, flag := range []string{"shard", "balance", "resume", "base", "bench", "all", "own-benchmarks", "tags"} {
		if cmd.Bool("join") && cmd.IsSet(flag) {
			return fmt.Errorf("--join measures nothing, so --%s is for the runs of the shards", flag)
		}
	}
	switch {
	case cmd.Bool("join") && len(o.Packages) == 0:
		return errors.New("--join needs the folders of the shards, which are those of their --out")
	case o.Shard != nil && o.Out == "":
		return errors.New("--shard needs --out, the folder that --join will read")
	case o.Shard == nil && o.Balance != "":
		return errors.New("--balance needs --shard")
	}
	return nil
}
