// Command tune finds the sizes at which one algorithm overtakes another on this
// machine, and writes those thresholds for package kernels. Run tune --help for
// its commands.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/table"
)

// The exit codes.
const (
	exitOK          = 0
	exitFailure     = 2 // bad usage, bad input or a failure
	exitInterrupted = 130
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(tune(ctx, os.Args, os.Stdout, os.Stderr))
}

func tune(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := runCommand() // with no command, tune runs
	root.Name, root.Usage = "tune", "find algorithm crossovers, and tune the kernels for this machine"
	root.Commands = []*cli.Command{runCommand(), machineCommand(), genCommand()}
	root.Writer, root.ErrWriter = stdout, stderr
	root.EnableShellCompletion = true
	root.ExitErrHandler = func(context.Context, *cli.Command, error) {}
	var usage error
	explainMistakes(root, &usage)

	err := errors.Join(root.Run(ctx, args), usage)
	if err == nil {
		return exitOK
	}
	for line := range strings.Lines("tune: " + err.Error()) {
		fmt.Fprintln(stderr, table.Plain(strings.TrimSuffix(line, "\n")))
	}
	if ctx.Err() != nil {
		return exitInterrupted
	}
	return exitFailure
}

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "print the result as JSON", Local: true}
}

func printJSON[T any](cmd *cli.Command, result T) error {
	out := json.NewEncoder(cmd.Root().Writer)
	out.SetIndent("", "  ")
	out.SetEscapeHTML(false)
	return out.Encode(result)
}
