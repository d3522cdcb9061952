package main

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/try"
)

var tryFormats = []string{"text", "markdown", "json"}

const tryHelp = `Each variant meets the plain build of the working tree, and gets its mean change in time.

EXAMPLE:
   tune try --with GOAMD64=v3 --with 'GOGC=400 GOMEMLIMIT=2GiB' --pgo ./...`

func tryCommand() *cli.Command {
	own := []cli.Flag{
		&cli.StringSliceFlag{
			Name:  "with",
			Usage: "the `SETTINGS` of a variant, as NAME=VALUE ... for env; give it once for each variant",
		},
		&cli.BoolFlag{Name: "pgo", Usage: "also try a build that is optimized by a CPU profile of the benchmarks"},
		&cli.StringFlag{Name: "pgo-out", Usage: "as --pgo, and keep its profile in this `FILE`, such as default.pgo"},
	}
	budget := budgetFlag(try.DefaultBudget, "without the builds")
	budget.DefaultText = "3m for each variant"
	rules := append(toleranceFlags(), directionFlags()...) // no unit can fail a trial
	return &cli.Command{
		Name:        "try",
		Usage:       "measure what GOAMD64, GOGC, PGO or another Go does to your benchmarks",
		Description: tryHelp,
		ArgsUsage:   runnerArgs,
		Flags:       slices.Concat(own, formatFlags(tryFormats), runnerFlags(budget, time.Minute), rules),
		Action:      runTry,

		DisableSliceFlagSeparator: true, // GODEBUG and -tags hold commas
	}
}

func runTry(ctx context.Context, cmd *cli.Command) (err error) {
	o := try.Options{Options: runnerOptions(cmd), PGO: cmd.Bool("pgo") || cmd.IsSet("pgo-out")}
	for _, text := range cmd.StringSlice("with") {
		settings, err := try.Parse(text)
		if err != nil {
			return err
		}
		o.With = append(o.With, settings)
	}
	variants := len(o.With)
	if o.PGO {
		variants++
	}
	if variants == 0 {
		return errors.New("try needs --pgo or some settings, such as --with GOGC=400")
	}
	if !cmd.IsSet("budget") {
		o.Budget *= time.Duration(variants)
	}
	if cmd.IsSet("pgo-out") {
		if o.PGOOut, err = pathFlag(cmd, "pgo-out"); err != nil {
			return err
		}
	}
	if o.Rules, err = rulesOf(cmd); err != nil {
		return err
	}
	result, err := try.Run(ctx, o, cmd.Root().ErrWriter)
	if result != nil && len(result.Variants) > 0 {
		err = errors.Join(err, result.Print(cmd.Root().Writer, formatOf(cmd)))
	}
	return err
}
