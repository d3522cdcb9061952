package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/shard"
	"github.com/crossover/crossover/internal/gobench/toolchain"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/input/suggest"
)

// runnerFlags returns the flags that gate, bisect and param share.
func runnerFlags(budget, timeout time.Duration) []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name:  "bench",
			Value: ".",
			Usage: "the benchmarks to run, as a `PATTERN` for go test -bench",
		},
		&cli.StringFlag{Name: "tags", Usage: "build `TAGS`, as for go test -tags"},
		positiveTimeFlag("budget", budget, "the most `TIME` to take"),
		positiveTimeFlag("slice", driver.DefaultSlice, "the `TIME` that the lengths of short runs are multiples of"),
		positiveTimeFlag("benchtime", driver.DefaultBenchtime, "the `TIME` of a whole run, as for go test -benchtime"),
		positiveTimeFlag("timeout", timeout, "the `TIME` after which one run counts as hung"),
		&cli.StringFlag{
			Name: "fallback",
			Usage: "force a slow `PATH`: that of an unknown \"release\" of Go, of a \"system\" other than Linux, " +
				"or \"all\" for no agent",
			Validator: checkFallback,
		},
	}
}

func checkFallback(name string) error {
	if !slices.Contains(toolchain.Fallbacks, name) {
		return suggest.Unknown("fallback", name, toolchain.Fallbacks)
	}
	return nil
}

func positiveTimeFlag(name string, value time.Duration, usage string) cli.Flag {
	return &cli.DurationFlag{Name: name, Value: value, Usage: usage, Validator: checkPositive}
}

func checkPositive(d time.Duration) error {
	if d <= 0 {
		return fmt.Errorf("%v is not a positive time", d)
	}
	return nil
}

const runnerArgs = "[PKG...] [-- FLAGS FOR THE TEST BINARY]"

// runnerOptions reads runnerFlags and runnerArgs. Package cli drops the --, but no package starts with a dash.
func runnerOptions(cmd *cli.Command) driver.Options {
	packages := cmd.Args().Slice()
	var testFlags []string
	if i := slices.IndexFunc(packages, func(arg string) bool { return strings.HasPrefix(arg, "-") }); i >= 0 {
		packages, testFlags = packages[:i], packages[i:]
	}
	return driver.Options{
		Runner: driver.Runner{Timeout: cmd.Duration("timeout")},
		Settings: build.Settings{
			Tags: cmd.String("tags"), TestFlags: testFlags, Fallback: toolchain.Fallback(cmd.String("fallback")),
		},
		Packages:  packages,
		Bench:     cmd.String("bench"),
		Budget:    cmd.Duration("budget"),
		Slice:     cmd.Duration("slice"),
		Benchtime: cmd.Duration("benchtime"),
	}
}

func gateCommand() *cli.Command {
	const budget, timeout = 5 * time.Minute, time.Minute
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
			Usage:       "the `FOLDER` for the samples, the profiles and a page of plots",
			DefaultText: "a new temporary one",
		},
		&cli.BoolFlag{Name: "resume", Usage: "go on from the record in the folder of --out"},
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
		&cli.StringFlag{Name: "accepted-by", Value: "--accept", Usage: "the `NAME` to show beside those"},
		&cli.StringFlag{Name: "shard", Usage: "measure only part `I/N` of the benchmarks, such as 2/4, into --out"},
		&cli.StringFlag{
			Name:  "balance",
			Usage: "the `FOLDER` or the record of a past run, by which the shards get equal work",
		},
		&cli.BoolFlag{Name: "join", Usage: "measure nothing, and judge the shards in the folders that follow"},
	}
	return &cli.Command{
		Name:      "gate",
		Usage:     "fail if the working tree's benchmarks are slower than a commit's",
		ArgsUsage: runnerArgs,
		Flags:     slices.Concat(own, runnerFlags(budget, timeout), judgeFlags()),
		Action:    runGate,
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
