package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/input/suggest"
)

// judgeFlags returns the flags that gate and compare share.
func judgeFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name:  "tolerance",
			Value: "2%",
			Usage: "the `PERCENT` of change that does not matter",
		},
		&cli.BoolFlag{Name: "strict", Usage: "exit with 3 if anything is undecided"},
		&cli.StringSliceFlag{Name: "higher", Usage: "a `UNIT` of which more is better"},
		&cli.StringSliceFlag{Name: "lower", Usage: "a `UNIT` of which less is better"},
		formatFlag(verdict.Formats),
		jsonFlag(),
	}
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
func judge(cmd *cli.Command, rowsBy func(verdict.Rules) ([]verdict.Row, error)) error {
	format, err := formatOf(cmd, verdict.Formats)
	if err != nil {
		return err
	}
	tolerance, err := verdict.ParseTolerance(cmd.String("tolerance"))
	if err != nil {
		return err
	}
	rows, err := rowsBy(verdict.Rules{
		Tolerance: tolerance,
		Higher:    cmd.StringSlice("higher"),
		Lower:     cmd.StringSlice("lower"),
	})
	if rows != nil {
		err = errors.Join(err, verdict.Print(cmd.Root().Writer, format, rows))
	}
	regressed := verdict.Count(rows, verdict.Regression) > 0
	undecided := verdict.Count(rows, verdict.Undecided) > 0
	return outcome(cmd, err, regressed, undecided)
}
