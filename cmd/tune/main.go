// Command tune has three uses. It tunes thresholds for a machine, in package kernels or in any other. It catches
// regressions in Go benchmarks. And it makes tables of the sizes at which one algorithm overtakes another.
// Run tune --help for its commands.
//
// Each command has a file of its name, which declares its flags, checks them, and calls an
// internal package for the work. Results go to standard output; progress, warnings and errors
// go to standard error.
//
// The exit code is 0 for success, 1 for a regression or a stale profile, 2 for bad usage, bad
// input or a failure, 3 if anything is undecided under --strict, and 130 after an interrupt.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/tuner"
)

// An exitCode is an error that has been explained already.
type exitCode int

const (
	exitOK          exitCode = 0
	exitWorse       exitCode = 1   // a regression, or a stale profile
	exitFailure     exitCode = 2   // bad usage, bad input or a failure
	exitUndecided   exitCode = 3   // under --strict
	exitInterrupted exitCode = 130 // as a shell reports SIGINT
)

func (c exitCode) Error() string { return fmt.Sprint("exit code ", int(c)) }

func main() {
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		endings = append(endings, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), endings...)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(int(tune(ctx, os.Args, os.Stdout, os.Stderr)))
}

// tune runs a command line, and returns its exit code.
func tune(ctx context.Context, args []string, stdout, stderr io.Writer) exitCode {
	root := rootCommand()
	root.Writer = stdout
	root.ErrWriter = stderr
	var helpErr error
	explainMistakes(root, &helpErr)

	err := root.Run(ctx, args)
	err = errors.Join(err, helpErr)
	if err == nil {
		return exitOK
	}
	if code, ok := errors.AsType[exitCode](err); ok {
		return code
	}
	code := exitFailure
	if ctx.Err() != nil {
		code = exitInterrupted
		if !errors.Is(err, tuner.ErrInterrupted) {
			err = tuner.ErrInterrupted // and not what a killed child said
		}
	}
	table.PlainLines(stderr, "tune: "+err.Error())
	return code
}

// A use is one thing that people come to do, with the commands for it. The first of them does that job.
type use struct {
	title    string
	example  string // on the reader's own code
	commands []*cli.Command
}

func uses() []use {
	return []use{
		{"Tune for a machine", "tune param --find", []*cli.Command{
			paramCommand(), tryCommand(), runCommand(), machineCommand(), mergeCommand(), genCommand(), verifyCommand(),
		}},
		{"Catch regressions", "tune gate ./...", []*cli.Command{
			gateCommand(), bisectCommand(), historyCommand(), compareCommand(), benchCommand(),
		}},
		{"Make crossover tables", "tune sweep --bench Sort", []*cli.Command{
			sweepCommand(), tableCommand(), reportCommand(), recurrenceCommand(),
		}},
	}
}

// rootCommand returns the command that holds all the others. By itself it is tune run.
func rootCommand() *cli.Command {
	root := runCommand()
	root.Name = "tune"
	root.Usage = "tune for a machine, catch regressions, and make crossover tables"
	for _, u := range uses() {
		root.Commands = append(root.Commands, u.commands...)
	}
	root.Commands = append(root.Commands, versionCommand())
	root.EnableShellCompletion = true
	root.ConfigureShellCompletionCommand = describeCompletion
	for _, cmd := range root.Commands {
		setHelp(cmd)
	}
	root.CustomRootCommandHelpTemplate = asTemplate(rootHelp(root))
	// By default package cli would print some errors and exit by itself.
	root.ExitErrHandler = func(context.Context, *cli.Command, error) {}
	return root
}

// outcome returns the error that gives a judging command its exit code.
func outcome(cmd *cli.Command, err error, worse, undecided bool) error {
	switch {
	case err != nil:
		return err
	case worse:
		return exitWorse
	case undecided && cmd.Bool("strict"):
		return exitUndecided
	}
	return nil
}
