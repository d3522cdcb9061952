package main

import (
	"errors"
	"os"
	"slices"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/review"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/progress"
)

// rowFormats names the ways to print verdicts.
var rowFormats = []string{"text", "markdown", "csv", "json"}

// judgeFlags returns the flags that gate and compare share.
func judgeFlags() []cli.Flag {
	strict := &cli.BoolFlag{Name: "strict", Usage: "exit with 3 if a regression may be hidden"}
	return slices.Concat([]cli.Flag{strict}, formatFlags(rowFormats), ruleFlags())
}

// judge checks the flags, gets the rows, prints them, and sets the exit code.
func judge(cmd *cli.Command, reportBy func(verdict.Rules) (verdict.Report, error)) error {
	rules, err := rulesOf(cmd)
	if err != nil {
		return err
	}
	report, err := reportBy(rules)
	if report.Rows != nil {
		if report.Header == nil || report.Header.Shard == nil { // or else other shards may have the units
			err = errors.Join(err, rules.CheckUnits(report.Rows))
		}
		err = errors.Join(err, printReport(cmd, report, err), report.ShardError())
	}
	result := report.Outcome(nil)
	return outcome(cmd, err, result == verdict.Failed, result == verdict.Unsettled)
}

func printReport(cmd *cli.Command, report verdict.Report, failure error) error {
	out, r := cmd.Root().Writer, review.Review{Report: report, Err: failure}
	format := formatOf(cmd)
	switch {
	case format == "markdown":
		return r.Markdown(out)
	case format == "text" && progress.IsTerminal(out):
		return r.Terminal(out, os.Getenv("NO_COLOR") == "")
	case format == "text" || format == "csv" && report.Header != nil: // whose tables get no other lines
		r.Log(cmd.Root().ErrWriter)
	}
	return verdict.Print(out, format, report)
}
