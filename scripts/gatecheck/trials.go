package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"
)

// A method is a way to look for a regression. try returns what it found, or "" for none.
type method struct {
	name   string
	trials int
	try    func(ctx context.Context, patch string) (regressed, remark string, err error)
}

// tryAll returns the cells of the quiet trials and of the busy ones. They take turns, as the machine may drift.
func (m method) tryAll(ctx context.Context, patch string) (rows [][]string, err error) {
	machines := []string{"quiet", "busy"}
	var alarms [2]int
	var times [2][]time.Duration
	for trial := range m.trials {
		machine := trial % len(machines)
		var done atomic.Bool
		go func() {
			for machines[machine] == "busy" && !done.Load() {
				continue
			}
		}()
		start := time.Now()
		regressed, remark, err := m.try(ctx, patch)
		took := time.Since(start).Round(time.Second)
		done.Store(true)
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(os.Stderr, "%s, %s, %s: %v, regressed: %q; %s\n",
			filepath.Base(patch), m.name, machines[machine], took, regressed, remark)
		if regressed != "" {
			alarms[machine]++
		}
		times[machine] = append(times[machine], took)
	}
	for machine, took := range times {
		if len(took) > 0 {
			slices.Sort(took)
			count := fmt.Sprintf("%d of %d", alarms[machine], len(took))
			median, longest := took[len(took)/2], slices.Max(took)
			rows = append(rows, []string{machines[machine], count, median.String(), longest.String()})
		}
	}
	return rows, nil
}
