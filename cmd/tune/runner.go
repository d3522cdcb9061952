package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/toolchain"
	"github.com/crossover/crossover/internal/input/suggest"
)

// running is the heading in the help of the flags that say how benchmarks run.
const running = "RUNNING THE BENCHMARKS"

// runnerFlags returns the flags of every command that runs Go benchmarks.
func runnerFlags(budget cli.Flag, timeout time.Duration) []cli.Flag {
	skip := skipFlag()
	skip.Category = running
	return []cli.Flag{
		&cli.StringFlag{
			Name:     "bench",
			Value:    ".",
			Usage:    "the benchmarks to run, as a `PATTERN` for go test -bench",
			Category: running,
		},
		skip,
		&cli.StringFlag{Name: "tags", Usage: "build `TAGS`, as for go test -tags", Category: running},
		budget,
		timeFlag("benchtime", driver.DefaultBenchtime, "the `TIME` of a whole run, as for go test -benchtime"),
		timeFlag("slice", driver.DefaultSlice, "the `TIME` that sets the length of short runs, which last nine such"),
		timeFlag("timeout", timeout, "the `TIME` after which one run counts as hung"),
		&cli.StringFlag{
			Name: "fallback",
			Usage: "force a slower `METHOD`: \"release\" as for an unknown Go, \"system\" as outside Linux, " +
				"or \"all\" to leave package testing unpatched",
			Validator: checkFallback,
			Category:  running,
		},
	}
}

func skipFlag() *cli.StringFlag {
	return &cli.StringFlag{Name: "skip", Usage: "the benchmarks to leave out, as a `PATTERN` for go test -skip"}
}

// budgetFlag returns --budget for runnerFlags. Its scope says what the time is for.
func budgetFlag(value time.Duration, scope string) *cli.DurationFlag {
	return timeFlag("budget", value, "the most `TIME` to take, "+scope)
}

func checkFallback(name string) error {
	if !slices.Contains(toolchain.Fallbacks, name) {
		return suggest.Unknown("fallback", name, toolchain.Fallbacks)
	}
	return nil
}

func timeFlag(name string, value time.Duration, usage string) *cli.DurationFlag {
	return &cli.DurationFlag{Name: name, Value: value, Usage: usage, Validator: checkPositive, Category: running}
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
