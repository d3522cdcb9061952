package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/gobench/param"
	"github.com/crossover/crossover/internal/gobench/rulefile"
)

const (
	// A bad value may well hang a benchmark, and that must not use up the budget.
	paramTimeout = 5 * time.Second

	findBudget = 175 * time.Second
)

const paramHelp = `A threshold is any constant, variable or literal with a number. A value is recommended only if
real builds gain, the tests pass and the gate would let the edit through. The benchmarks are those
of the threshold's package, unless other packages follow the flags.

EXAMPLES:
   tune param --find
   tune param --name cutoff --values 8:512 --bench Sort --write
   tune param --in math/big --name karatsubaThreshold --bench NatMul`

func paramCommand() *cli.Command {
	var knobs knobList
	own := []cli.Flag{
		&cli.StringFlag{Name: "in", Value: ".", Usage: "the `PKG` that has the threshold"},
		&cli.StringFlag{
			Name: "name",
			Usage: "the threshold: its `NAME`, FILE:NAME, or FILE:LINE[:COLUMN] for a literal; " +
				"commas tie several places to one value; repeat the flag to tune several together",
			DefaultText: "each [[param]] of " + rulefile.Name,
			Validator:   knobs.addName,
		},
		&cli.StringFlag{
			Name:        "values",
			Usage:       "the values to try for the --name beside it: `LO:HI`, LO:HI:STEP, pow2:LO:HI or A,B,C",
			DefaultText: "outward from the current value",
			Validator:   knobs.addValues,
		},
		&cli.BoolFlag{Name: "find", Usage: "list the thresholds that are worth tuning"},
		&cli.StringFlag{Name: "objective", Usage: "the `UNIT` to improve, such as B/op", DefaultText: "sec/op"},
		&cli.BoolFlag{Name: "write", Usage: "put the best value in the source, which must be your own module's"},
		&cli.StringFlag{Name: "out", Usage: "save the run in this `FOLDER`, with a profile for tune gen"},
	}
	budget := budgetFlag(param.DefaultBudget, "builds and tests included")
	budget.DefaultText = "1m times the number of [[param]] entries, or 3m for --find"
	return &cli.Command{
		Name:        "param",
		Usage:       "find and tune the thresholds of any Go package, by its benchmarks",
		Description: paramHelp,
		ArgsUsage:   runnerArgs,
		Flags:       slices.Concat(own, formatFlags(textOrJSON), runnerFlags(budget, paramTimeout), ruleFlags()),
		Action:      func(ctx context.Context, cmd *cli.Command) error { return runParam(ctx, cmd, knobs) },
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
		return nil, errors.New("param needs --name, such as --name cutoff, or a [[param]] in " + rulefile.Name +
			"; --find lists the thresholds that are worth tuning")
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

// paramOptions reads the flags that param shares with the gate, and the files' settings.
func paramOptions(cmd *cli.Command) (o param.Options, listed []rulefile.Param, err error) {
	settings, err := settingsOf(cmd)
	o = param.Options{Options: runnerOptions(cmd), Rules: settings.Rules, Write: cmd.Bool("write")}
	o.SkipEverywhere = cmd.String("skip")
	if cmd.IsSet("out") && err == nil {
		o.Out, err = pathFlag(cmd, "out")
	}
	return o, settings.Params, err
}

func runParam(ctx context.Context, cmd *cli.Command, given knobList) error {
	o, listed, err := paramOptions(cmd)
	if err != nil {
		return err
	}
	job := param.Job{In: cmd.String("in"), Packages: o.Packages, Bench: o.Bench, Objective: cmd.String("objective")}
	if cmd.Bool("find") {
		return runFind(ctx, cmd, o, job)
	}
	var jobs []param.Job
	if len(given.names) > 0 || len(given.values) > 0 || len(listed) == 0 {
		job.Knobs, err = given.paired()
		jobs = []param.Job{job}
	} else {
		jobs, err = listedJobs(cmd, listed, job)
	}
	if err != nil {
		return err
	}
	if !cmd.IsSet("budget") {
		o.Budget *= time.Duration(len(jobs))
	}
	results, err := param.Run(ctx, o, jobs, cmd.Root().ErrWriter)
	switch {
	case results == nil:
		return err
	case wantsJSON(cmd):
		return errors.Join(err, printJSON(cmd, param.Join(results)))
	}
	for i, r := range results {
		if i > 0 {
			fmt.Fprintln(cmd.Root().Writer)
		}
		err = errors.Join(err, r.Print(cmd.Root().Writer))
	}
	return err
}

// listedJobs returns one for each param of the files. A flag takes the place of what they say.
func listedJobs(cmd *cli.Command, listed []rulefile.Param, flags param.Job) (jobs []param.Job, _ error) {
	if cmd.IsSet("in") {
		return nil, errors.New("--in needs --name or --find; without them, each [[param]] says where it is")
	}
	for _, p := range listed {
		job := flags
		job.In, job.Knobs, job.Origin = p.In, []param.Knob{{Name: p.Name, Values: p.Values}}, "the param at "+p.Origin
		if job.Objective = cmp.Or(flags.Objective, p.Objective); !cmd.IsSet("bench") {
			job.Bench = cmp.Or(p.Bench, flags.Bench)
		}
		jobs = append(jobs, job)
	}
	return jobs, nil
}

func runFind(ctx context.Context, cmd *cli.Command, o param.Options, job param.Job) error {
	for _, flag := range []string{"name", "values", "write", "out"} {
		if cmd.IsSet(flag) {
			return fmt.Errorf("--find takes no --%s; it prints the command that tunes each threshold", flag)
		}
	}
	if !cmd.IsSet("budget") {
		o.Budget = findBudget
	}
	found, err := param.Find(ctx, o, job, cmd.Root().ErrWriter)
	switch {
	case err != nil:
		return err
	case wantsJSON(cmd):
		return printJSON(cmd, found)
	}
	return found.Print(cmd.Root().Writer)
}
