package main

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/param"
)

func paramCommand() *cli.Command {
	// A bad value may well hang a benchmark, and that must not use up the budget.
	const budget, timeout = time.Minute, 5 * time.Second
	var knobs knobList
	own := []cli.Flag{
		&cli.StringFlag{Name: "in", Value: ".", Usage: "the `PKG` that declares it"},
		&cli.StringFlag{
			Name:      "name",
			Usage:     "its `IDENT`, or FILE:IDENT or FILE:LINE (required; repeat it to tune several)",
			Validator: knobs.addName,
		},
		&cli.StringFlag{
			Name:        "values",
			Usage:       "those to try for the --name beside it: `LO:HI`, LO:HI:STEP, pow2:LO:HI or A,B,C",
			DefaultText: "outward from the current value",
			Validator:   knobs.addValues,
		},
		&cli.BoolFlag{Name: "write", Usage: "put the winner in the source"},
		&cli.StringFlag{Name: "out", Usage: "save the run in this `FOLDER`, for tune table and tune report"},
		jsonFlag(),
	}
	return &cli.Command{
		Name:      "param",
		Usage:     "tune numbers in any Go package, by its benchmarks or those of PKG",
		ArgsUsage: runnerArgs,
		Flags:     append(own, runnerFlags(budget, timeout)...),
		Action:    func(ctx context.Context, cmd *cli.Command) error { return runParam(ctx, cmd, knobs) },
	}
}

// A knobList has --name and --values in the order that they were given.
type knobList struct {
	names, values []string
	before        []int // for each of the values, the number of names before it
}

func (l *knobList) addName(name string) error {
	l.names = append(l.names, name)
	return nil
}

func (l *knobList) addValues(values string) error {
	if values == "" {
		return errors.New("want some values, or leave the flag out")
	}
	l.values = append(l.values, values)
	l.before = append(l.before, len(l.names))
	return nil
}

// paired pairs them in order if they are as many. Otherwise each --values belongs to the --name before it.
func (l *knobList) paired() ([]param.Knob, error) {
	if len(l.names) == 0 || slices.Contains(l.names, "") {
		return nil, errors.New("param needs --name, such as --name cutoff")
	}
	knobs := make([]param.Knob, len(l.names))
	for i, name := range l.names {
		knobs[i].Name = name
	}
	for i, values := range l.values {
		owner := max(l.before[i]-1, 0)
		if len(l.values) == len(l.names) {
			owner = i
		}
		knobs[owner].Values = values // as for any flag, the last counts
	}
	return knobs, nil
}

func runParam(ctx context.Context, cmd *cli.Command, given knobList) error {
	knobs, err := given.paired()
	if err != nil {
		return err
	}
	o := param.Options{Options: runnerOptions(cmd), In: cmd.String("in"), Knobs: knobs, Write: cmd.Bool("write")}
	if cmd.IsSet("out") {
		if o.Out, err = pathFlag(cmd, "out"); err != nil {
			return err
		}
	}
	result, err := param.Run(ctx, o, cmd.Root().ErrWriter)
	switch {
	case result == nil:
		return err
	case cmd.Bool("json"):
		return errors.Join(err, printJSON(cmd, result))
	}
	return errors.Join(err, result.Print(cmd.Root().Writer))
}
