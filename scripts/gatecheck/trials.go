package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/perf/benchmath"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// tryBoth returns the cells of tryGate and tryPlain, perhaps beside a loop that takes a core.
func tryBoth(ctx context.Context, steps int, busy bool, samplesDir string) ([]string, error) {
	if busy {
		var stop atomic.Bool
		defer stop.Store(true)
		go func() {
			for !stop.Load() {
				continue
			}
		}()
	}
	gated, err := tryGate(ctx, steps, samplesDir)
	if err != nil {
		return nil, err
	}
	unpaired, err := tryPlain(ctx, steps)
	if err != nil {
		return nil, err
	}
	return append(gated, unpaired...), nil
}

var gateColumns = []string{
	"gate: regression", "improvement", "undecided", "measuring: median", "9 in 10", "longest",
}

// tryGate gates many paddings of the benchmark, and returns the cells of gateColumns.
func tryGate(ctx context.Context, steps int, samplesDir string) ([]string, error) {
	counts := map[verdict.Verdict]int{}
	var times []time.Duration
	for trial := range max(*trials, 1) {
		padding := 1 + trial
		if *pool > 0 {
			padding = []int{1, 10}[trial%2] // few sources, so that the pool fills
		}
		if err := writeSource(padding, steps); err != nil {
			return nil, err
		}
		row, took, err := gateOnce(ctx, samplesDir)
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(os.Stderr, "%d steps, trial %d: %s, %.3f×, in %v\n",
			steps, 1+trial, row.Verdict, row.Ratio, took)
		counts[row.Verdict]++
		times = append(times, took)
	}
	slices.Sort(times)
	last := len(times) - 1
	return []string{
		fmt.Sprintf("%d of %d", counts[verdict.Regression], len(times)),
		fmt.Sprint(counts[verdict.Improvement]),
		fmt.Sprint(counts[verdict.Undecided]),
		times[len(times)/2].String(),
		times[last*9/10].String(),
		times[last].String(),
	}, nil
}

// measuringTime matches the gate's last line.
var measuringTime = regexp.MustCompile(`(\S+) of measuring`)

// gateOnce returns the row of the benchmark's time, and how long the gate measured for.
func gateOnce(ctx context.Context, samplesDir string) (verdict.Row, time.Duration, error) {
	o := gate.Options{
		Options: driver.Options{
			Runner: driver.Runner{Timeout: time.Minute},
			Bench:  ".",
			Budget: time.Minute,
			Slice:  driver.DefaultSlice,
		},
		Rules: verdict.Rules{Tolerance: 0.02},
		Base:  "HEAD",
		Out:   samplesDir,
	}
	var log strings.Builder
	rows, err := gate.Run(ctx, o, &log)
	if err != nil {
		return verdict.Row{}, 0, err
	}
	took, err := time.ParseDuration(measuringTime.FindStringSubmatch(log.String())[1])
	return rows[0], took, err
}

var plainColumns = []string{"benchstat: slower", "faster"}

// tryPlain is tryGate for go test and benchstat, and returns the cells of plainColumns.
func tryPlain(ctx context.Context, steps int) ([]string, error) {
	var slower, faster int
	for trial := range *plain {
		before, err := plainTimes(ctx, 0, baseSteps)
		if err != nil {
			return nil, err
		}
		after, err := plainTimes(ctx, 1+trial, steps)
		if err != nil {
			return nil, err
		}
		switch c := format.Compare("", before, after, benchmath.AssumeNothing); {
		case c.Test.P >= c.Test.Alpha: // benchstat prints ~
		case c.New.Center > c.Old.Center:
			slower++
		default:
			faster++
		}
	}
	return []string{fmt.Sprintf("%d of %d", slower, *plain), fmt.Sprint(faster)}, nil
}

// plainTimes returns ten times of one version of the benchmark.
func plainTimes(ctx context.Context, padding, steps int) ([]float64, error) {
	if err := writeSource(padding, steps); err != nil {
		return nil, err
	}
	out, err := child.Command(ctx, "", "go", "test", "-bench=.", "-count=10", "-benchtime="+*benchtime).Output()
	if err != nil {
		return nil, err
	}
	data, err := format.Read("go test", bytes.NewReader(out))
	if err != nil {
		return nil, err
	}
	return data.Samples[data.Keys[0]], nil
}
