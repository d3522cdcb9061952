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

func versionCommand() *cli.Command {
	return &cli.Command{
		Name:  "version",
		Usage: "print the version",
		Action: func(_ context.Context, cmd *cli.Command) error {
			module := "(devel)"
			if build, ok := debug.ReadBuildInfo(); ok {
				module = cmp.Or(build.Main.Version, module)
			}
			if err := noArguments(cmd); err != nil {
				return err
			}
			_, err := fmt.Fprintf(cmd.Root().Writer, "tune %s %s %s/%s\n", cmp.Or(version, module), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}
