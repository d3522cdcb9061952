package main

import (
	"cmp"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/tuner/config"
)

const defaultConfig = "default"

// configFlags returns the flags that choose a config and override its settings. They are
// local because the root command has them too, and would pass them on to every command.
func configFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name:  "config",
			Value: defaultConfig,
			Usage: "the `NAME` of a config (" + strings.Join(config.BuiltIn, ", ") + "), or a TOML file",
			Local: true,
		},
		&cli.StringSliceFlag{
			Name:  "only",
			Usage: "take only these `THRESHOLDS`, such as mul.karatsuba,sort.*",
			Local: true,
		},
		&cli.StringFlag{
			Name:        "budget",
			Usage:       "the most `TIME` to take, such as 90s",
			DefaultText: "the config's",
			Local:       true,
		},
		&cli.Uint64Flag{
			Name:        "seed",
			Usage:       "the `NUMBER` that decides the inputs",
			DefaultText: "the config's",
			Local:       true,
		},
	}
}

// configOf returns the config with the flags laid over it. The command may lack any of them.
func configOf(cmd *cli.Command) (*config.Config, error) {
	return configWith(cmd, cmd.StringSlice("only"))
}

// configWith is configOf with other patterns in the place of those of --only.
func configWith(cmd *cli.Command, only []string) (*config.Config, error) {
	c, err := config.Load(cmp.Or(cmd.String("config"), defaultConfig))
	if err != nil {
		return nil, err
	}
	if cmd.IsSet("only") {
		if err := c.Select(only); err != nil {
			return nil, err
		}
	}
	if cmd.IsSet("budget") {
		c.Budget, err = config.ParseBudget(cmd.String("budget"))
		if err != nil {
			return nil, err
		}
	}
	if cmd.IsSet("seed") {
		c.Seed = cmd.Uint64("seed")
	}
	return c, nil
}
