package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/urfave/cli/v3"
)

// version is set by scripts/release. Other builds take the module's.
var version string

const versionHelp = `EXAMPLE:
   tune version`

func versionCommand() *cli.Command {
	return &cli.Command{
		Name:        "version",
		Usage:       "print the version",
		Description: versionHelp,
		Action:      versionAction,
	}
}

func versionAction(_ context.Context, cmd *cli.Command) error {
	if err := noArguments(cmd); err != nil {
		return err
	}
	platform := runtime.GOOS + "/" + runtime.GOARCH
	_, err := fmt.Fprintln(cmd.Root().Writer, "tune", buildVersion(), runtime.Version(), platform)
	return err
}

func buildVersion() string {
	module := ""
	if build, ok := debug.ReadBuildInfo(); ok {
		module = build.Main.Version
	}
	return cmp.Or(version, module, "(devel)")
}
