package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/internal/tuner"
	"github.com/crossover/crossover/internal/tuner/gen"
)

const genHelp = `A profile is a file, or the folder of a run. Those of tune run go into any program that uses package
kernels. Those of tune param go into the package that has the thresholds.

EXAMPLES:
   tune gen results/mul --package main --out tuned.go
   tune gen fleet.json --out sorts/tuned.go --write`

func genCommand() *cli.Command {
	return &cli.Command{
		Name:        "gen",
		Usage:       "write Go source that compiles profiles into a program or a library",
		Description: genHelp,
		ArgsUsage:   "PROFILE...",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "package", Value: "main", Usage: "the `NAME` in the package clause, for the kernels"},
			&cli.StringFlag{
				Name:        "in",
				Usage:       "the `PKG` that has the thresholds",
				DefaultText: "the only one, or that of --out",
			},
			&cli.BoolFlag{Name: "write", Usage: "make the library's constants take their values from the source"},
			outFileFlag(),
		},
		Action: genAction,
	}
}

func genAction(ctx context.Context, cmd *cli.Command) error {
	if !cmd.Args().Present() {
		return errors.New("gen needs a profile, such as the profile.json of a run")
	}
	profiles, err := tuner.ReadProfiles(cmd.Args().Slice(), cmd.Root().ErrWriter)
	if err != nil {
		return err
	}
	ofKernels := gen.WithoutParams(profiles)
	if cmd.IsSet("in") || cmd.IsSet("write") || len(ofKernels) == 0 {
		return genLibrary(ctx, cmd, profiles)
	}
	source, err := gen.Source(ofKernels, cmd.String("package"))
	if err != nil {
		return err
	}
	return output(cmd, source, contentIs(numbers.IsGenerated))
}

func genLibrary(ctx context.Context, cmd *cli.Command, profiles profile.File) error {
	path, err := pathFlag(cmd, "out")
	if err != nil {
		return err
	}
	library, err := chooseLibrary(ctx, cmd, profiles, path)
	if err != nil {
		return err
	}
	name := filepath.Base(path)
	switch {
	case cmd.IsSet("package") && cmd.String("package") != library.Name():
		return fmt.Errorf("these thresholds are of package %s, so leave out --package", library.Name())
	case path == "-":
		name = ""
	case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") || strings.ContainsAny(name[:1], "._"):
		return fmt.Errorf("the go command would not build %s into the package; choose a name such as tuned.go", name)
	}
	files, err := library.Files(name)
	switch {
	case err != nil:
		return err
	case name == "" && len(files) > 1:
		return errors.New("a constant differs between builds, which takes a file for each, so gen needs --out")
	case name == "" && cmd.Bool("write"):
		return errors.New("--write needs --out, or the package would use constants that it does not have")
	}
	if err := writeWithParts(cmd, path, files); err != nil {
		return err
	}
	err = library.Connect(cmd.Bool("write"))
	for _, note := range library.Notes {
		table.PlainLines(cmd.Root().ErrWriter, "notice: "+note)
	}
	return err
}

// chooseLibrary returns the package that --in names, or else the only one, or else the one in the folder of the output.
func chooseLibrary(ctx context.Context, cmd *cli.Command, profiles profile.File, output string) (*gen.Library, error) {
	paths := gen.Packages(profiles)
	switch in := cmd.String("in"); {
	case len(paths) == 0:
		return nil, errors.New("--in and --write are for the profiles of tune param, and these are the kernels'")
	case slices.Contains(paths, in):
		paths = []string{in}
	case in != "" && !isFolder(in):
		return nil, suggest.Unknown("package", in, paths)
	}
	wanted := cmd.String("in")
	if output != "-" {
		wanted = filepath.Dir(output)
	}
	for _, path := range paths {
		library, err := gen.Load(ctx, profiles, path)
		if err != nil || atomicfile.AreSame(library.Dir(), wanted) || len(paths) == 1 && output == "-" {
			return library, err
		}
	}
	if output == "-" {
		return nil, fmt.Errorf("the profiles have thresholds of %s; choose one with --in", strings.Join(paths, " and "))
	}
	return nil, fmt.Errorf("--out must be in the folder of %s", strings.Join(paths, " or "))
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// writeWithParts writes the output and the files that belong with it, and removes those that no longer do.
func writeWithParts(cmd *cli.Command, path string, files map[string][]byte) error {
	stem, ours := strings.TrimSuffix(path, ".go"), contentIs(numbers.IsGenerated)
	for suffix := range files {
		if err := checkReplaceable(cmd, stem+suffix+".go", ours); err != nil {
			return err
		}
	}
	if err := output(cmd, files[""], ours); err != nil || path == "-" {
		return err
	}
	entries, err := os.ReadDir(filepath.Dir(path))
	for _, entry := range entries {
		old := filepath.Join(filepath.Dir(path), entry.Name())
		text, _ := os.ReadFile(old) // what cannot be read is not ours
		if numbers.IsGenerated(text) && bytes.Contains(text, []byte(gen.PartOf(filepath.Base(path)))) {
			err = errors.Join(err, os.Remove(old))
		}
	}
	for suffix, text := range files {
		if suffix != "" {
			err = errors.Join(err, atomicfile.Write(stem+suffix+".go", text))
		}
	}
	return err
}
