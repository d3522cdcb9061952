package main

import (
	"fmt"
	"os"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/present/table"
)

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "print the result as JSON", Local: true}
}

func printJSON[T any](cmd *cli.Command, result T) error {
	return table.JSON(cmd.Root().Writer, result)
}

func outputFlag() cli.Flag {
	return &cli.StringFlag{
		Name:  "output",
		Value: "-",
		Usage: "the `FILE` to write, or - for standard output",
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

// output writes data where --output says. It replaces only a file of the same kind, so that
// a slip of the hand loses nothing of the user's.
func output(cmd *cli.Command, data []byte, sameKind recognizer) error {
	path, err := pathFlag(cmd, "output")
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
		const foreign = "%s exists and was not written by tune %s; remove it, or choose another --output"
		err = fmt.Errorf(foreign, path, cmd.Name)
	}
	return err
}

// hasContent reports whether path is an ordinary file that is not empty.
func hasContent(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}
