package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/review"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/present/progress"
)

// rowFormats names the ways to print verdicts.
var rowFormats = []string{"text", "markdown", "csv", "json"}

// judgeFlags returns the flags that gate and compare share.
func judgeFlags() []cli.Flag {
	return append(ruleFlags(),
		&cli.BoolFlag{Name: "strict", Usage: "exit with 3 if anything is undecided"},
		formatFlag(rowFormats),
		jsonFlag(),
	)
}

// formatFlag returns the flag --format, whose default is the first of the formats.
func formatFlag(formats []string) cli.Flag {
	return &cli.StringFlag{
		Name:  "format",
		Value: formats[0],
		Usage: "the `FORMAT`: one of " + strings.Join(formats, ", "),
	}
}

// formatOf returns the format that --format or --json asks for.
func formatOf(cmd *cli.Command, formats []string) (string, error) {
	switch format := cmd.String("format"); {
	case !slices.Contains(formats, format):
		return "", suggest.Unknown("format", format, formats)
	case !cmd.Bool("json"):
		return format, nil
	case cmd.IsSet("format") && format != "json":
		return "", fmt.Errorf("--json contradicts --format %s", format)
	}
	return "json", nil
}

// judge checks the flags, gets the rows, prints them, and sets the exit code.
func judge(cmd *cli.Command, reportBy func(verdict.Rules) (verdict.Report, error)) error {
	format, err := formatOf(cmd, rowFormats)
	if err != nil {
		return err
	}
	rules, err := rulesOf(cmd)
	if err != nil {
		return err
	}
	report, err := reportBy(rules)
	if report.Rows != nil {
		if report.Header == nil || report.Header.Shard == nil { // or else other shards may have the units
			err = errors.Join(err, rules.CheckUnits(report.Rows))
		}
		err = errors.Join(err, printReport(cmd, format, report, err), report.ShardError())
	}
	result := report.Outcome(nil)
	return outcome(cmd, err, result == verdict.Failed, result == verdict.Unsettled)
}

func printReport(cmd *cli.Command, format string, report verdict.Report, failure error) error {
	out, r := cmd.Root().Writer, review.Review{Report: report, Err: failure}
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
