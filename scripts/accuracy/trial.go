package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/tuner"
)

// A trial is one run of the tuner.
type trial struct {
	setting
	seed    int
	cutoffs map[string]result.Cutoff
	profile harness.Values // as it was written
}

// open returns the thresholds that the run did not settle.
func (t trial) open() []string {
	names := slices.Sorted(maps.Keys(t.cutoffs))
	return slices.DeleteFunc(names, func(name string) bool { return t.cutoffs[name].HasBand() })
}

// makeTrials goes round the settings, so that the runs of each lie far apart in time.
func makeTrials(settings []setting, scratch string) ([]trial, error) {
	binaries := map[float64]string{}
	var trials []trial
	for seed := 1; seed <= *runs; seed++ {
		for _, s := range settings {
			dir := filepath.Join(cmp.Or(*keep, scratch), fmt.Sprintf("%s-%g-%d", s.load, s.factor, seed))
			if _, err := os.Stat(filepath.Join(dir, tuner.ProfileName)); err != nil {
				if binaries[s.factor] == "" {
					binaries[s.factor], err = buildTune(s.factor, scratch)
					if err != nil {
						return nil, err
					}
				}
				if err := tune(binaries[s.factor], s, seed, dir); err != nil {
					return nil, err
				}
			}
			t, err := loadTrial(s, seed, dir)
			if err != nil {
				return nil, err
			}
			trials = append(trials, t)
		}
	}
	return trials, nil
}

func loadTrial(s setting, seed int, dir string) (trial, error) {
	saved, err := tuner.LoadRuns([]string{dir})
	if err != nil {
		return trial{}, err
	}
	profiles, err := tuner.ReadProfiles([]string{dir}, os.Stderr)
	if err != nil {
		return trial{}, err
	}
	t := trial{s, seed, map[string]result.Cutoff{}, harness.Values{}}
	for name, value := range profiles[0].Thresholds {
		t.profile[name] = int(value)
	}
	for _, cutoff := range saved[0].Cutoffs {
		t.cutoffs[cutoff.Name] = cutoff
	}
	return t, nil
}

func tune(binary string, s setting, seed int, dir string) (err error) {
	if s.load == "busy" {
		stop, startErr := startBusyLoop()
		if startErr != nil {
			return startErr
		}
		defer func() { err = errors.Join(err, stop()) }()
	}
	start := time.Now()
	out, err := exec.Command(binary, "--only", *only, "--seed", strconv.Itoa(seed), "--out", dir).CombinedOutput()
	if err != nil {
		return fmt.Errorf("tune: %w\n%s", err, out)
	}
	fmt.Fprintf(os.Stderr, "%v, seed %d, took %v\n", s, seed, time.Since(start).Round(100*time.Millisecond))
	return nil
}

// startBusyLoop starts a process that keeps a core busy until it is stopped, or this one ends.
func startBusyLoop() (stop func() error, err error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	loop := exec.Command(self, "-spin")
	stdin, err := loop.StdinPipe()
	if err != nil {
		return nil, err
	}
	if err := loop.Start(); err != nil {
		return nil, err
	}
	return func() error { return errors.Join(stdin.Close(), loop.Wait()) }, nil
}

func busyLoop() {
	var stop atomic.Bool
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin) // an error ends the loop as well
		stop.Store(true)
	}()
	for !stop.Load() {
		continue
	}
}
