// Command gatecheck measures how often tune gate raises a false alarm, and how often
// it catches 5% more work, on real binaries. It does the same for go test -count 10
// with benchstat's test.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/present/table"
)

var (
	trials = flag.Int("trials", 100, "trials of the gate for each row")
	plain  = flag.Int("plain", 20, "trials of go test -count 10 for each row")
	only   = flag.String("only", "",
		"run only the rows whose name, such as \"busy +5% work\", holds this `text`")
	pool = flag.Int("pool", 0,
		"draw each source's layouts from this odd `number`, each linked once; 0 links them all afresh")
	benchtime = flag.String("benchtime", "100ms", "of go test")
)

func main() {
	if err := run(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "gatecheck:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context) error {
	if setting := os.Getenv(poolVariable); setting != "" {
		return standIn(setting, os.Args[1:])
	}
	flag.Parse()
	dir, err := os.MkdirTemp("", "gatecheck")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := os.Chdir(dir); err != nil {
		return err
	}
	if err := commitModule(ctx); err != nil {
		return err
	}
	private := filepath.Join(dir, ".git") // where files are no part of the working tree
	if *pool > 0 {
		if err := installPool(filepath.Join(private, "pool"), *pool); err != nil {
			return err
		}
	}

	out := table.Table{Header: slices.Concat([]string{"machine", "change"}, gateColumns, plainColumns)}
	for _, machine := range []string{"quiet", "busy"} {
		for _, percent := range []int{0, 5} {
			change := fmt.Sprintf("%+d%% work", percent)
			if !strings.Contains(machine+" "+change, *only) {
				continue
			}
			steps := baseSteps * (100 + percent) / 100
			cells, err := tryBoth(ctx, steps, machine == "busy", filepath.Join(private, "samples"))
			if err != nil {
				return err
			}
			out.Add(append([]string{machine, change}, cells...)...)
		}
	}
	return out.Text(os.Stdout)
}
