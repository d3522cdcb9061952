package main

import (
	"cmp"
	"fmt"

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
	return &cli.StringFlag{Name: "output", Value: "-", Usage: "the `FILE` to write, or - for standard output"}
}

// output writes data where --output says. It replaces only a file of the same kind,
// which is one that holds mark.
func output(cmd *cli.Command, data []byte, mark string) error {
	path, err := pathFlag(cmd, "output")
	switch {
	case err != nil:
		return err
	case path == "-":
		_, err = cmd.Root().Writer.Write(data)
		return err
	}
	if ours, err := atomicfile.Replaceable(path, mark); err != nil || !ours {
		return cmp.Or(err, fmt.Errorf("%s exists and was not written by tune %s; remove it, or choose another --output", path, cmd.Name))
	}
	return atomicfile.Write(path, data)
}
