package main

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/kernels"
)

// This file times each profile that was tuned from the true defaults against doing nothing. It shares neither its
// binary nor its sizes with the tuner's own audits.

const (
	// mostHarm is the most that tuning may slow a kernel, in the geometric mean over its sizes.
	mostHarm = 0.02

	// The sizes of a kernel start at 1, and grow by this factor for as long as its calls are shorter than -longest.
	harmStep = 1.45

	// largestSize ends the sizes of a kernel whose calls never get long.
	largestSize = 4 << 20

	harmPrecision = 0.006

	// The worst of a hundred estimates is partly the worst of their noise. So one that seems to be a miss is timed
	// again, on new samples and for this many times as long, and the second figure stands.
	secondLook = 8
)

// A harm is one kernel under each of some profiles, against itself under the defaults.
type harm struct {
	kernel  string
	sizes   []int
	results []result.Comparison // by trial
	retimed int                 // how many of them had a second look
}

func measureHarms(trials []trial) ([]harm, error) {
	var harms []harm
	for _, knob := range suite.Knobs() {
		if slices.ContainsFunc(harms, func(h harm) bool { return h.kernel == knob.Kernel() }) {
			continue
		}
		fmt.Fprintln(os.Stderr, "timing", knob.Kernel(), "against its defaults")
		h, err := measureHarm(knob, trials)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", knob.Kernel(), err)
		}
		harms = append(harms, h)
	}
	return harms, nil
}

func measureHarm(knob suite.Knob, trials []trial) (harm, error) {
	sizes, pass, err := wholeRange(knob)
	if err != nil {
		return harm{}, err
	}
	h := harm{kernel: knob.Kernel(), sizes: sizes}
	knob.Sizes = sizes
	for _, t := range trials {
		e := suite.Benchmarks([]suite.Knob{knob})[0]
		e.Precision = harmPrecision
		r := result.Comparison{Speedup: result.Ratio{Estimate: 1, Low: 1, High: 1}}
		budget := max(*harmTime, passesInComparison*pass)
		if slices.ContainsFunc(e.After, t.hasMoved) { // or else both sides would run the very same code
			r, err = compareOnAll(e, t.profile, len(sizes), budget)
		}
		if err == nil && isMiss(r) {
			h.retimed++
			r, err = compareOnAll(e, t.profile, len(sizes), secondLook*budget)
		}
		if err != nil {
			return harm{}, err
		}
		h.results = append(h.results, r)
	}
	return h, nil
}

func isMiss(r result.Comparison) bool { return r.Speedup.Inverse().Estimate > 1+mostHarm }

func (t trial) hasMoved(name string) bool {
	value, stored := t.profile[name]
	def, _ := kernels.Thresholds{}.Get(name)
	return stored && value != def
}

// wholeRange returns the sizes of a knob's kernel, and the time of one call on each.
func wholeRange(knob suite.Knob) (sizes []int, pass time.Duration, _ error) {
	for size := 1; size <= largestSize; size = int(math.Ceil(harmStep * float64(size))) {
		knob.Sizes = []int{size}
		e := suite.Benchmarks([]suite.Knob{knob})[0]
		e.Precision = math.MaxFloat64 // the fewest rounds will do
		r, err := compareOnAll(e, nil, 1, 30**longest)
		if err != nil {
			return nil, 0, err
		}
		call := time.Duration(r.Points[0].A)
		sizes, pass = append(sizes, size), pass+call
		if time.Duration(harmStep*harmStep*harmStep*float64(call)) > *longest { // as the next would be, for a matrix
			break
		}
	}
	return sizes, pass, nil
}

// compareOnAll makes a comparison, with more time until it has had enough for that many sizes.
func compareOnAll(
	e harness.Experiment, values harness.Values, sizes int, budget time.Duration,
) (result.Comparison, error) {
	for ; ; budget *= 2 {
		run, err := harness.Run(context.Background(), harness.Options{Budget: budget, Values: maps.Clone(values)}, e)
		if err != nil {
			return result.Comparison{}, err
		}
		if r := run.Comparisons[0]; len(r.Sizes) == sizes && !math.IsInf(r.Speedup.High, 1) {
			return r, nil
		}
	}
}

// reportHarms prints the change in each kernel's time under each profile, and then names each miss.
func reportHarms(w io.Writer, trials []trial, harms []harm) error {
	rows := table.Table{Header: []string{"time over the defaults'", "sizes"}}
	for _, t := range trials {
		rows.Header = append(rows.Header, fmt.Sprint(t.load, " ", t.seed))
	}
	var misses []string
	var logs float64
	retimed := 0
	for _, h := range harms {
		retimed += h.retimed
		row := []string{h.kernel, fmt.Sprint("1 to ", slices.Max(h.sizes))}
		for i, r := range h.results {
			times := r.Speedup.Inverse()
			logs += math.Log(times.Estimate)
			row = append(row, fmt.Sprintf("%+.1f%%", 100*(times.Estimate-1)))
			if isMiss(r) {
				misses = append(misses, fmt.Sprintf("%s in %s: %v", h.kernel, rows.Header[2+i], times))
			}
		}
		rows.Add(row...)
	}
	if err := rows.Text(w); err != nil {
		return err
	}
	count := len(harms) * len(trials)
	fmt.Fprintf(w, "\nOf %d kernels in %d runs, %d are over %s slower: %q\n",
		len(harms), len(trials), len(misses), percent(mostHarm), misses)
	fmt.Fprintf(w, "At first %d seemed so, and were timed again.\n", retimed)
	fmt.Fprintf(w, "In the geometric mean the time changes by %s.\n", percent(math.Expm1(logs/float64(count))))
	for _, t := range trials {
		fmt.Fprintf(w, "%v, seed %d, left these open: %q\n", t.setting, t.seed, t.open())
	}
	return nil
}
