package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/present/table"
)

// textOrJSON names the formats of a command that has no table to export.
var textOrJSON = []string{"text", "json"}

// formatFlags returns --format, whose default is the first of the formats, and its short form --json.
// They are local because the root command has them too, and would pass them on to every command.
func formatFlags(formats []string) []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name:  "format",
			Value: formats[0],
			Usage: "the `FORMAT` of the result: " + strings.Join(formats, ", "),
			Local: true,
			// An action runs before the command's own, so a slip costs no measurement.
			Action: func(_ context.Context, cmd *cli.Command, format string) error {
				if !slices.Contains(formats, format) {
					return suggest.Unknown("format", format, formats)
				}
				if cmd.Bool("json") && format != "json" {
					return fmt.Errorf("--json contradicts --format %s", format)
				}
				return nil
			},
		},
		&cli.BoolFlag{Name: "json", Usage: "short for --format json", Local: true},
	}
}

// formatOf returns the format that formatFlags ask for.
func formatOf(cmd *cli.Command) string {
	if cmd.Bool("json") {
		return "json"
	}
	return cmd.String("format")
}

func wantsJSON(cmd *cli.Command) bool { return formatOf(cmd) == "json" }

func printJSON[T any](cmd *cli.Command, result T) error {
	return table.JSON(cmd.Root().Writer, result)
}

// outFileFlag returns --out for a command that writes one file.
func outFileFlag() cli.Flag {
	return &cli.StringFlag{
		Name:    "out",
		Aliases: []string{"output"},
		Value:   "-",
		Usage:   "the `FILE` to write, or - for standard output",
	}
}

// A recognizer reports whether the file at path is of the kind that a command writes.
type recognizer func(path string) (bool, error)

// contentIs returns the recognizer that applies a test to a file's content.
func contentIs(test func(content []byte) bool) recognizer {
	return func(path string) (bool, error) {
		content, err := os.ReadFile(path)
		if err != nil {
			return false, err
		}
		return test(content), nil
	}
}

// output writes data where --out says. It replaces only a file of the same kind, so that
// a slip of the hand loses nothing of the user's.
func output(cmd *cli.Command, data []byte, sameKind recognizer) error {
	path, err := pathFlag(cmd, "out")
	if err != nil {
		return err
	}
	if path == "-" {
		_, err := cmd.Root().Writer.Write(data)
		return err
	}
	if err := checkReplaceable(cmd, path, sameKind); err != nil {
		return err
	}
	return atomicfile.Write(path, data)
}

func checkReplaceable(cmd *cli.Command, path string, sameKind recognizer) error {
	if !hasContent(path) {
		return nil
	}
	ours, err := sameKind(path)
	if err == nil && !ours {
		const foreign = "%s exists and was not written by tune %s; remove it, or choose another --out"
		err = fmt.Errorf(foreign, path, cmd.Name)
	}
	return err
}

// hasContent reports whether path is an ordinary file that is not empty.
func hasContent(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}
