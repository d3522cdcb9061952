package main

import (
	"context"
	"errors"
	"slices"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/param"
	"github.com/crossover/crossover/internal/gobench/rulefile"
	"github.com/crossover/crossover/internal/tuner"
	"github.com/crossover/crossover/internal/tuner/config"
)

const verifyHelp = `It tunes each threshold again, with the stored value as the one to beat. It exits with 1 if one is
stale. Without --budget, each threshold of a library gets a minute.

EXAMPLE:
   tune verify results/mul/profile.json --budget 30s`

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:        "verify",
		Usage:       "fail if a profile's thresholds are no longer the best here",
		Description: verifyHelp,
		ArgsUsage:   "PROFILE",
		Flags: slices.Concat(configFlags(), []cli.Flag{
			&cli.BoolFlag{Name: "strict", Usage: "exit with 3 if a threshold is undecided"},
		}, formatFlags(textOrJSON)),
		Action: verifyAction,
	}
}

func verifyAction(ctx context.Context, cmd *cli.Command) error {
	if cmd.NArg() != 1 || cmd.Args().First() == "" {
		return errors.New("verify needs one profile")
	}
	found, err := verify(ctx, cmd, cmd.Args().First())
	if err != nil {
		return err
	}
	if wantsJSON(cmd) {
		err = printJSON(cmd, found)
	} else {
		err = found.Print(cmd.Root().Writer)
	}
	return outcome(cmd, err, found.Has(tuner.Stale), found.Has(tuner.Undecided))
}

// verify checks the thresholds of the kernels, and then those of a library, whichever the profile has.
func verify(ctx context.Context, cmd *cli.Command, path string) (found tuner.Verification, _ error) {
	stored, hasKernels, err := tuner.StoredParams(path)
	if err != nil {
		return found, err
	}
	chosen, only := stored, cmd.StringSlice("only")
	if cmd.IsSet("only") && stored != nil {
		if chosen, only = tuner.OnlyParams(stored, only); len(only) > 0 && !hasKernels {
			return found, tuner.UnknownParam(only[0], stored)
		}
		hasKernels = hasKernels && len(only) > 0
	}
	found.Kernels = []tuner.KernelCheck{}
	if hasKernels {
		c, err := configWith(cmd, only)
		if err != nil {
			return found, err
		}
		if found, err = tuner.Verify(ctx, path, c, cmd.Root().ErrWriter); err != nil {
			return found, err
		}
	}
	if len(chosen) == 0 {
		return found, nil
	}
	o, err := verifyOptions(cmd)
	if err != nil {
		return found, err
	}
	checks, err := tuner.VerifyParams(ctx, o, stored, chosen, cmd.Root().ErrWriter)
	found.Thresholds = append(found.Thresholds, checks...)
	return found, err
}

// verifyOptions returns those that tune param has by default.
func verifyOptions(cmd *cli.Command) (o param.Options, err error) {
	o.Timeout, o.Slice, o.Benchtime = paramTimeout, driver.DefaultSlice, driver.DefaultBenchtime
	settings, err := rulefile.Load(".")
	if o.Rules = settings.Rules; cmd.IsSet("budget") && err == nil {
		o.Budget, err = config.ParseBudget(cmd.String("budget"))
	}
	return o, err
}
