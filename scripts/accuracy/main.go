// Command accuracy measures how much time the tuner's cutoffs lose to the best
// cutoff of an exhaustive sweep, with the tuner run on a quiet machine and beside
// a busy loop.
//
// The sweep drops nothing early: it times every value on every size, once for all that
// the suite knows to do the same work there.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/tuner"
	"github.com/crossover/crossover/internal/tuner/config"
)

var (
	only      = flag.String("only", "*", "the `thresholds` to tune")
	runs      = flag.Int("runs", 10, "runs of the tuner, quiet and again under load")
	values    = flag.Int("values", 200, "the most values to sweep; a longer range is sampled evenly")
	unlike    = flag.Int("unlike", 16, "the same, for a threshold whose values all do different work")
	precision = flag.Float64("precision", 0.015, "the `radius` of a measured ratio on one size")
	patience  = flag.Duration("time", 500*time.Millisecond, "the most `time` for one such ratio, unless its calls are so slow that it needs more")
	keep      = flag.String("keep", "", "keep the runs in this `folder`, and take those that it has already")
	spin      = flag.Bool("spin", false, "be the busy loop, until standard input ends")
)

func main() {
	if flag.Parse(); *spin {
		var stop atomic.Bool
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			stop.Store(true)
		}()
		for !stop.Load() {
			continue
		}
		return
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "accuracy:", err)
		os.Exit(2)
	}
}

// A trial is one run of the tuner.
type trial struct {
	cutoffs     map[string]result.Cutoff
	comparisons []result.Comparison
}

var conditions = []string{"quiet", "busy"}

func run() error {
	c, err := config.Load("default")
	if err == nil {
		err = c.Select(strings.Split(*only, ","))
	}
	if err != nil {
		return err
	}
	dir := *keep
	if dir == "" {
		if dir, err = os.MkdirTemp("", "accuracy"); err != nil {
			return err
		}
		defer os.RemoveAll(dir)
	}
	trials := map[string][]trial{}
	for _, condition := range conditions {
		for seed := range max(*runs, 1) {
			c.Seed = uint64(seed + 1)
			t, err := tune(c, filepath.Join(dir, fmt.Sprint(condition, c.Seed)), condition == "busy")
			if err != nil {
				return err
			}
			trials[condition] = append(trials[condition], t)
		}
	}
	out := table.Table{Header: []string{"threshold", "sweep's best", "default's loss", "worst value's"}}
	for _, condition := range conditions {
		out.Header = append(out.Header, condition+": chosen", "settled", "worst loss", "of a race's winner")
	}
	for _, knob := range c.Knobs() {
		s, err := newSweep(knob, slices.Concat(trials["quiet"], trials["busy"]))
		if err != nil {
			return err
		}
		row := []string{knob.Name, s.best().String(), s.loss(trials["quiet"][0].cutoffs[knob.Name].Default), s.loss(s.worst())}
		for _, condition := range conditions {
			row = append(row, s.judge(trials[condition])...)
		}
		fmt.Fprintln(os.Stderr, row)
		out.Add(row...)
	}
	if err := out.Text(os.Stdout); err != nil {
		return err
	}
	for _, condition := range conditions {
		fmt.Printf("\n%s: %s\n", condition, slowdowns(trials[condition]))
	}
	return nil
}

// slowdowns names the kernels that a tuned profile made confidently slower than the
// defaults.
func slowdowns(trials []trial) string {
	var slower []string
	all := 0
	for _, t := range trials {
		all += len(t.comparisons)
		for _, c := range t.comparisons {
			if c.Speedup.High < 1 {
				slower = append(slower, fmt.Sprint(c.Name, " ", c.Speedup))
			}
		}
	}
	return fmt.Sprintf("%d of %d comparisons with the defaults are slower %v", len(slower), all, slower)
}

// tune returns the run in a folder, which it first makes if need be.
func tune(c *config.Config, dir string, busy bool) (trial, error) {
	if _, err := os.Stat(filepath.Join(dir, tuner.ProfileName)); err != nil {
		if err := tuneInto(c, dir, busy); err != nil {
			return trial{}, err
		}
	}
	saved, err := tuner.LoadRuns([]string{dir})
	if err != nil {
		return trial{}, err
	}
	t := trial{map[string]result.Cutoff{}, saved[0].Comparisons}
	for _, cutoff := range saved[0].Cutoffs {
		t.cutoffs[cutoff.Name] = cutoff
	}
	return t, nil
}

func tuneInto(c *config.Config, dir string, busy bool) (err error) {
	if busy {
		self, _ := os.Executable() // without it, Start fails
		loop := exec.Command(self, "-spin")
		stop, pipeErr := loop.StdinPipe()
		if err := errors.Join(pipeErr, loop.Start()); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, stop.Close(), loop.Wait()) }()
	}
	start := time.Now()
	_, err = tuner.Run(context.Background(), c, dir, io.Discard)
	fmt.Fprintf(os.Stderr, "%s took %v\n", filepath.Base(dir), time.Since(start).Round(100*time.Millisecond))
	return err
}
