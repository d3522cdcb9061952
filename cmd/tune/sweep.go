package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/names"
	"github.com/crossover/crossover/internal/gobench/sweep"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/progress"
	"github.com/crossover/crossover/internal/present/report"
)

const sweepHelp = `It reads the candidates and the sizes from names such as BenchmarkFind/algo=map/n=64 or
BenchmarkMulNaive256, and gives each crossing with a 95% interval.

EXAMPLES:
   tune sweep --bench Find --out find
   tune sweep --command './scan {n}' --command './search {n}' --sizes 1:1e6
   tune sweep --from saved.txt --format markdown`

func sweepCommand() *cli.Command {
	const timeout = time.Minute
	budget := budgetFlag(5*time.Minute, "after the first build")
	const byHint = ": its `KEY`, one of its values, or the number of slashes before it"
	own := []cli.Flag{
		&cli.StringFlag{Name: "by", Usage: "the part of a name that is the candidate" + byHint},
		&cli.StringFlag{Name: "size", Usage: "the part of a name that is the size" + byHint},
		&cli.StringFlag{
			Name:    "objective",
			Aliases: []string{"unit"},
			Value:   format.TimeUnit,
			Usage:   "the `UNIT` to compare, such as B/op",
		},
		&cli.StringFlag{
			Name:  "from",
			Usage: "run nothing, and read this `FILE` of go test, Google Benchmark or hyperfine; - is standard input",
		},
		&cli.StringFlag{Name: "out", Usage: "save the run in this `FOLDER`, for tune table and tune report"},
	}
	shared := append(runnerFlags(budget, timeout), directionFlags()...)
	return &cli.Command{
		Name:                      "sweep",
		Usage:                     "find which of your benchmarks or commands is best at which size",
		Description:               sweepHelp,
		ArgsUsage:                 runnerArgs,
		Flags:                     slices.Concat(own, formatFlags(report.Formats), commandFlags(), shared),
		DisableSliceFlagSeparator: true, // a command may hold commas
		Action:                    runSweep,
	}
}

// commandFlags returns the flags of a sweep of commands.
func commandFlags() []cli.Flag {
	const heading = "COMPARING COMMANDS"
	return []cli.Flag{
		&cli.StringSliceFlag{
			Name:     "command",
			Usage:    "a `COMMAND` to compare, with {n} for the size; give two or more",
			Category: heading,
		},
		&cli.StringSliceFlag{Name: "label", Usage: "a short `NAME` for each command, in order", Category: heading},
		&cli.StringSliceFlag{
			Name:     "sizes",
			Usage:    "the sizes: `LO:HI` or A,B,C; give it again as m=LO:HI for a second dimension, {m}",
			Category: heading,
		},
		&cli.StringFlag{Name: "prepare", Usage: "a `COMMAND` to run before each command, untimed", Category: heading},
		&cli.BoolFlag{Name: "check", Usage: "fail unless the commands print the same at each size", Category: heading},
		&cli.BoolFlag{Name: "shell", Usage: "give each command to sh -c, or on Windows to cmd /C", Category: heading},
	}
}

func runSweep(ctx context.Context, cmd *cli.Command) error {
	o, err := sweepOptions(cmd)
	if err != nil {
		return err
	}
	if o.From != "" { // reading may wait on a terminal for ever, and there is nothing to clean up
		defer context.AfterFunc(ctx, func() { os.Exit(int(exitInterrupted)) })()
	}
	run, err := sweep.Run(ctx, o)
	if run == nil {
		return err
	}
	out, outputFormat := cmd.Root().Writer, formatOf(cmd)
	if outputFormat == "text" && progress.IsTerminal(out) {
		columns, _ := progress.Size(out)
		return errors.Join(err, report.DrawSweeps(out, columns, run))
	}
	return errors.Join(err, report.PrintSweeps(out, outputFormat, run))
}

func sweepOptions(cmd *cli.Command) (o sweep.Options, err error) {
	if err := checkSweepOrigin(cmd); err != nil {
		return o, err
	}
	o = sweep.Options{
		Options: runnerOptions(cmd),
		Hints:   names.Hints{By: cmd.String("by"), Size: cmd.String("size")},
		Commands: sweep.Commands{
			Lines:   cmd.StringSlice("command"),
			Labels:  cmd.StringSlice("label"),
			Sizes:   cmd.StringSlice("sizes"),
			Prepare: cmd.String("prepare"),
			Check:   cmd.Bool("check"),
			Shell:   cmd.Bool("shell"),
		},
		Stdin: cmd.Root().Reader,
		Unit:  verdict.TidyUnit(cmd.String("objective")),
		Log:   cmd.Root().ErrWriter,
	}
	o.SkipEverywhere = cmd.String("skip")
	o.Directions.Higher, o.Directions.Lower = directionsOf(cmd)
	for name, path := range map[string]*string{"from": &o.From, "out": &o.Out} {
		if cmd.IsSet(name) && err == nil {
			*path, err = pathFlag(cmd, name)
		}
	}
	return o, err
}

// checkSweepOrigin refuses what the chosen origin would ignore.
func checkSweepOrigin(cmd *cli.Command) error {
	ofCommands := []string{"sizes", "label", "prepare", "check", "shell"}
	ofBenchmarks := []string{"skip", "tags", "slice", "benchtime", "fallback"}
	origin, foreign := "", ofCommands
	switch {
	case cmd.IsSet("command"):
		origin, foreign = "--command", slices.Concat(ofBenchmarks, []string{"from", "bench", "by"})
	case cmd.IsSet("from"):
		origin, foreign = "--from", slices.Concat(ofCommands, ofBenchmarks)
	}
	switch at := slices.IndexFunc(foreign, cmd.IsSet); {
	case at >= 0 && origin == "":
		return fmt.Errorf("--%s needs --command", foreign[at])
	case at >= 0:
		return fmt.Errorf("--%s does not go with %s", foreign[at], origin)
	case origin != "" && cmd.Args().Present():
		return fmt.Errorf("%s takes no packages, but got %q", origin, cmd.Args().First())
	}
	return nil
}
