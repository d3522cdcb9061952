package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/pattern"
	"github.com/crossover/crossover/internal/gobench/rulefile"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// judging is the heading in the help of the flags that say how to judge.
const judging = "JUDGING THE RESULTS"

// ruleFlags returns the flags that say which changes count, and which of those fail.
func ruleFlags() []cli.Flag {
	units := &cli.StringSliceFlag{
		Name:        "units",
		Usage:       "the `UNITS` whose regressions count, such as sec/op,allocs/op",
		DefaultText: "all",
		Category:    judging,
	}
	return slices.Concat(toleranceFlags(), []cli.Flag{units}, directionFlags())
}

func toleranceFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name:     "tolerance",
			Value:    "2%",
			Usage:    "the `PERCENT` of change that does not matter, in the place of any in " + rulefile.Name,
			Category: judging,
		},
		&cli.StringFlag{
			Name:     "thread-tolerance",
			Value:    "15%",
			Usage:    "the same `PERCENT` for the elapsed time of a benchmark that uses threads or waits",
			Category: judging,
		},
	}
}

func directionFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "higher", Usage: "the `UNITS` of which more is better", Category: judging},
		&cli.StringSliceFlag{Name: "lower", Usage: "the `UNITS` of which less is better", Category: judging},
	}
}

// directionsOf reads directionFlags. Package cli leaves their commas in a command that has other flags which hold some.
func directionsOf(cmd *cli.Command) (higher, lower []string) {
	list := func(name string) []string {
		return strings.FieldsFunc(strings.Join(cmd.StringSlice(name), ","), func(r rune) bool { return r == ',' })
	}
	return list("higher"), list("lower")
}

// settingsOf returns what the files say. After their rules come those of ruleFlags, which thus win.
func settingsOf(cmd *cli.Command) (rulefile.Settings, error) {
	settings, err := rulefile.Load(".")
	if err == nil {
		settings.Rules, err = withRuleFlags(cmd, settings.Rules)
	}
	return settings, err
}

func rulesOf(cmd *cli.Command) (verdict.Rules, error) {
	settings, err := settingsOf(cmd)
	return settings.Rules, err
}

func withRuleFlags(cmd *cli.Command, rules verdict.Rules) (verdict.Rules, error) {
	rules.Higher, rules.Lower = directionsOf(cmd)
	if cmd.IsSet("tolerance") {
		tolerance, err := verdict.ParseTolerance(cmd.String("tolerance"))
		if err != nil {
			return rules, err
		}
		rules.List = append(rules.List, verdict.Rule{Tolerance: &tolerance, IsFlag: true})
	}
	if cmd.IsSet("thread-tolerance") {
		tolerance, err := verdict.ParseTolerance(cmd.String("thread-tolerance"))
		if err != nil {
			return rules, fmt.Errorf("--thread-tolerance: %w", err)
		}
		rules.List = append(rules.List, verdict.Rule{ThreadTolerance: &tolerance, IsFlag: true})
	}
	if skip := cmd.String("skip"); skip != "" { // as for go test, "" skips nothing
		bench, err := pattern.ParseBench(skip)
		if err != nil {
			return rules, fmt.Errorf("--skip: %w", err)
		}
		rule := verdict.Rule{Bench: bench, Skip: new(true), Origin: "--skip " + skip, IsFlag: true}
		rules.List = append(rules.List, rule)
	}
	var units []string
	for _, unit := range cmd.StringSlice("units") {
		if unit = verdict.TidyUnit(unit); unit != "" {
			units = append(units, unit)
		}
	}
	if cmd.IsSet("units") && units == nil {
		return rules, errors.New("--units is empty; name some, such as sec/op,allocs/op, or leave it out for all")
	}
	if units != nil {
		rules.List = append(rules.List, verdict.Rule{Units: units, IsFlag: true})
	}
	return rules, nil
}
