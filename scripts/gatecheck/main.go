// Command gatecheck measures how often tune gate reports a regression for a patch, and how soon. It does
// the same for go test -count 10 with benchstat's test, at the same tolerance.
//
//	gatecheck [flags] FOLDER PATCH...
//
// FOLDER is any git repository, and each PATCH applies to its HEAD. The work is done in a clone. Half of the
// trials run beside a loop that takes a core. Give it a patch that slows the code to count what is caught, and
// one that is harmless to count false alarms.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/present/table"
)

var (
	gateTrials  = flag.Int("trials", 20, "trials of the gate for each patch")
	plainTrials = flag.Int("plain", 4, "trials of go test -count 10 for each patch")
	packages    = flag.String("packages", "./...", "the packages, with spaces between them")
	bench       = flag.String("bench", ".", "the benchmarks, as for go test -bench")
	budget      = flag.Duration("budget", 5*time.Minute, "of the gate")
	benchtime   = flag.String("benchtime", "100ms", "of go test")
)

const tolerance = 0.02

func main() {
	flag.Parse()
	if err := run(context.Background(), flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "gatecheck:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context, args []string) error {
	if len(args) < 2 {
		return errors.New("want a repository's folder and at least one patch")
	}
	for i, path := range args {
		var err error
		if args[i], err = filepath.Abs(path); err != nil {
			return err
		}
	}
	dir, err := os.MkdirTemp("", "gatecheck")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := errors.Join(git(ctx, "clone", "--quiet", args[0], dir), os.Chdir(dir)); err != nil {
		return err
	}

	out := table.Table{Header: []string{"patch", "method", "machine", "regression", "median time", "longest"}}
	for _, patch := range args[1:] {
		for _, m := range []method{{"tune gate", *gateTrials, tryGate}, {"benchstat", *plainTrials, tryPlain}} {
			rows, err := m.tryAll(ctx, patch)
			if err != nil {
				return fmt.Errorf("%s: %w", patch, err)
			}
			for _, row := range rows {
				out.Add(slices.Concat([]string{strings.TrimSuffix(filepath.Base(patch), ".patch"), m.name}, row)...)
			}
		}
	}
	return out.Text(os.Stdout)
}

func git(ctx context.Context, args ...string) error {
	_, err := child.Command(ctx, "", "git", args...).Output()
	return err
}

// checkOut makes the clone its HEAD, with a patch unless that is "".
func checkOut(ctx context.Context, patch string) error {
	if err := git(ctx, "reset", "--quiet", "--hard"); err != nil || patch == "" {
		return err
	}
	return git(ctx, "apply", "--index", patch)
}
