// Command tune finds the sizes at which one algorithm overtakes another on this
// machine, and writes those thresholds for package kernels. Run tune --help for
// its commands.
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
	exitWorse       exitCode = 1 // a regression, or a stale profile
	exitFailure     exitCode = 2 // bad usage, bad input or a failure
	exitUndecided   exitCode = 3 // under --strict
	exitInterrupted exitCode = 130
)

func (c exitCode) Error() string { return fmt.Sprint("exit code ", int(c)) }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(int(tune(ctx, os.Args, os.Stdout, os.Stderr)))
}

func tune(ctx context.Context, args []string, stdout, stderr io.Writer) exitCode {
	root := runCommand() // with no command, tune runs
	root.Name, root.Usage = "tune", "find algorithm crossovers, and tune the kernels for this machine"
	root.Commands = []*cli.Command{
		runCommand(), machineCommand(), genCommand(), verifyCommand(), mergeCommand(), tableCommand(), reportCommand(),
		recurrenceCommand(), benchCommand(), compareCommand(), gateCommand(), paramCommand(), versionCommand(),
	}
	root.Writer, root.ErrWriter = stdout, stderr
	root.EnableShellCompletion = true
	root.ConfigureShellCompletionCommand = func(cmd *cli.Command) {
		cmd.Hidden, cmd.Usage = false, "print a completion script for bash, zsh, fish or pwsh"
	}
	root.ExitErrHandler = func(context.Context, *cli.Command, error) {}
	var usage error
	explainMistakes(root, &usage)

	err := errors.Join(root.Run(ctx, args), usage)
	if err == nil {
		return exitOK
	}
	if code, ok := errors.AsType[exitCode](err); ok {
		return code
	}
	if ctx.Err() != nil && !errors.Is(err, tuner.ErrInterrupted) {
		err = tuner.ErrInterrupted // and not what a killed child said
	}
	table.PlainLines(stderr, "tune: "+err.Error())
	if ctx.Err() != nil {
		return exitInterrupted
	}
	return exitFailure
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
