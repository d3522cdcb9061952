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

func tryCommand() *cli.Command {
	own := []cli.Flag{
		&cli.StringSliceFlag{
			Name:  "with",
			Usage: "the `SETTINGS` of a variant, as NAME=VALUE ... for env; give it once for each variant",
		},
		&cli.BoolFlag{Name: "pgo", Usage: "also try a build that is optimized by a profile of the benchmarks"},
		&cli.StringFlag{Name: "pgo-out", Usage: "the `FILE` to keep that profile in, such as default.pgo"},
		formatFlag(tryFormats),
		jsonFlag(),
	}
	shared := slices.Concat(runnerFlags(try.DefaultBudget, time.Minute), ruleFlags())
	// No unit can fail a trial.
	shared = slices.DeleteFunc(shared, func(f cli.Flag) bool { return f.Names()[0] == "units" })
	for _, flag := range shared {
		if budget, ok := flag.(*cli.DurationFlag); ok && budget.Name == "budget" {
			budget.DefaultText = "3m for each variant"
		}
	}
	return &cli.Command{
		Name:      "try",
		Usage:     "tell what GOAMD64, GOGC, PGO, another Go or any other setting would do to your benchmarks",
		ArgsUsage: runnerArgs,
		Flags:     append(own, shared...),
		Action:    runTry,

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
	format, err := formatOf(cmd, tryFormats)
	if err != nil {
		return err
	}
	if o.Rules, err = rulesOf(cmd); err != nil {
		return err
	}
	result, err := try.Run(ctx, o, cmd.Root().ErrWriter)
	if result != nil && len(result.Variants) > 0 {
		err = errors.Join(err, result.Print(cmd.Root().Writer, format))
	}
	return err
}
