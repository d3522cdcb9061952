package main

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/perf/benchmath"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// A lookout is the gate's log. It ends the run at the first regression.
type lookout struct {
	regressed string
	stop      func()
}

func (l *lookout) Write(line []byte) (int, error) {
	if name, ok := strings.CutSuffix(strings.TrimSpace(string(line)), " has regressed"); ok && l.regressed == "" {
		l.regressed = name
		l.stop()
	}
	return len(line), nil
}

// tryGate runs the gate with its default flags.
func tryGate(ctx context.Context, patch string) (regressed, remark string, err error) {
	if err := checkOut(ctx, patch); err != nil {
		return "", "", err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	log := &lookout{stop: stop}
	report, err := gate.Run(ctx, gate.Options{
		Options: driver.Options{
			Runner:    driver.Runner{Timeout: time.Minute},
			Packages:  strings.Fields(*packages),
			Bench:     *bench,
			Budget:    *budget,
			Slice:     driver.DefaultSlice,
			Benchtime: driver.DefaultBenchtime,
		},
		Rules: verdict.Rules{Tolerance: tolerance},
		Base:  "HEAD",
		Out:   filepath.Join(".git", "samples"), // where files are no part of the working tree
	}, log)
	if log.regressed != "" {
		return log.regressed, "stopped there", nil
	}
	var timed []string
	for _, row := range report.Rows {
		if row.Unit == format.TimeUnit && row.High > row.Low {
			timed = append(timed, fmt.Sprintf("%s %+.1f%% %s", row.Name, 100*(row.Ratio-1), row.Verdict))
		}
	}
	return "", strings.Join(timed, ", "), err
}

// tryPlain counts a row whose p-value benchstat accepts, and whose median is slower beyond the tolerance.
func tryPlain(ctx context.Context, patch string) (regressed, remark string, err error) {
	before, err := plainRuns(ctx, "")
	if err != nil {
		return "", "", err
	}
	after, err := plainRuns(ctx, patch)
	if err != nil {
		return "", "", err
	}
	var slower []string
	rows := 0
	for _, key := range after.Keys {
		if key.Unit != format.TimeUnit || before.Samples[key] == nil {
			continue
		}
		rows++
		c := format.Compare("", before.Samples[key], after.Samples[key], benchmath.AssumeNothing)
		if c.Test.P < c.Test.Alpha && c.New.Center > c.Old.Center*(1+tolerance) {
			slower = append(slower, key.Name)
		}
	}
	return strings.Join(slower, " "), fmt.Sprintf("%d of %d rows", len(slower), rows), nil
}

func plainRuns(ctx context.Context, patch string) (*format.Data, error) {
	if err := checkOut(ctx, patch); err != nil {
		return nil, err
	}
	args := []string{"test", "-vet=off", "-run=^$", "-bench=" + *bench, "-count=10", "-benchtime=" + *benchtime}
	out, err := child.Command(ctx, "", "go", append(args, strings.Fields(*packages)...)...).Output()
	if err != nil {
		return nil, err
	}
	return format.Read("go test", bytes.NewReader(out))
}
