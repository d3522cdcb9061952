package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/recurrence"
)

// largestTree is the largest size for --n. The work of a cubic cost then still fits a float64.
const largestTree = 1e100

const recurrenceHelp = `EXAMPLE:
   tune recurrence 'T(n) = 3T(n/2) + n' --n 8`

func recurrenceCommand() *cli.Command {
	return &cli.Command{
		Name:        "recurrence",
		Usage:       "solve a divide-and-conquer recurrence",
		Description: recurrenceHelp,
		ArgsUsage:   "'T(n) = 3T(n/2) + n'",
		Flags: append([]cli.Flag{
			&cli.FloatFlag{Name: "n", Usage: "print the recursion tree for this `SIZE`", HideDefault: true},
		}, formatFlags(textOrJSON)...),
		Action: recurrenceAction,
	}
}

func recurrenceAction(_ context.Context, cmd *cli.Command) error {
	r, err := recurrence.Parse(strings.Join(cmd.Args().Slice(), " "))
	if err != nil {
		return err
	}
	answer := struct {
		recurrence.Solution
		Tree *recurrence.Tree `json:"tree,omitzero"`
	}{Solution: r.Solve()}
	if cmd.IsSet("n") {
		n := cmd.Float("n")
		if !(n >= 1 && n <= largestTree) { // or is NaN
			return fmt.Errorf("--n is %v; want a size from 1 to 1e100", n)
		}
		answer.Tree = new(r.Tree(n))
	}
	if wantsJSON(cmd) {
		return printJSON(cmd, answer)
	}
	return report.Recurrence(cmd.Root().Writer, answer.Solution, answer.Tree)
}
