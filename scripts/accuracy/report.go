package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/present/table"
)

// targets has the most that a one-thread threshold should lose, by load.
var targets = map[string]float64{"quiet": 0.01, "busy": 0.02}

// mostWhenSettled is what a settled result may lose, under any load.
const mostWhenSettled = 0.02

func percent(loss float64) string { return fmt.Sprintf("%.1f%%", 100*loss) }

// report prints a row for each threshold, and then a summary of each setting.
func report(w io.Writer, settings []setting, trials []trial, sweeps []*sweep) error {
	rows := table.Table{Header: []string{"threshold", "sizes", "sweep's best"}}
	for _, s := range settings {
		rows.Header = append(rows.Header, s.String()+": doing nothing", "chosen", "worst loss")
	}
	for _, sw := range sweeps {
		sizes := sw.knob.Sizes
		row := []string{sw.knob.Name, fmt.Sprint(sizes[0], " to ", sizes[len(sizes)-1]), sw.best.String()}
		for _, s := range settings {
			row = append(row, sw.cells(sw.resultsIn(s, trials))...)
		}
		rows.Add(row...)
	}
	if err := rows.Text(w); err != nil {
		return err
	}
	for _, s := range settings {
		summarize(w, s, trials, sweeps)
	}
	return nil
}

func (sw *sweep) resultsIn(s setting, trials []trial) []result.Cutoff {
	var results []result.Cutoff
	for _, t := range trials {
		if t.setting == s {
			results = append(results, t.cutoffs[sw.knob.Name])
		}
	}
	return results
}

func (sw *sweep) cells(results []result.Cutoff) []string {
	var chosen []string
	var losses []float64
	for _, r := range results {
		chosen = append(chosen, r.Tuned.String())
		losses = append(losses, sw.losses[r.Tuned])
	}
	return []string{percent(sw.losses[results[0].Default]), strings.Join(chosen, " "), percent(slices.Max(losses))}
}

// summarize counts the results of the one-thread thresholds in a setting, and names each miss.
func summarize(w io.Writer, s setting, trials []trial, sweeps []*sweep) {
	target := targets[s.load]
	var all, untunedWithin, settled int
	var untunedLoss, tunedLoss float64
	var misses, wronglySettled []string
	for _, sw := range sweeps {
		if sw.knob.NeedsThreads() {
			continue
		}
		for _, r := range sw.resultsIn(s, trials) {
			loss := sw.losses[r.Tuned]
			all++
			tunedLoss += loss
			untunedLoss += sw.losses[r.Default]
			if sw.losses[r.Default] <= target {
				untunedWithin++
			}
			if r.HasBand() {
				settled++
			}
			miss := fmt.Sprintf("%s %v: %s", r.Name, r.Tuned, percent(loss))
			if loss > target {
				misses = append(misses, miss)
			}
			if r.HasBand() && loss > mostWhenSettled {
				wronglySettled = append(wronglySettled, miss)
			}
		}
	}
	fmt.Fprintf(w, "\n%v, of %d results for one thread:\n", s, all)
	if all == 0 {
		return
	}
	fmt.Fprintf(w, "  doing nothing: %d within %s, and a mean loss of %s\n",
		untunedWithin, percent(target), percent(untunedLoss/float64(all)))
	fmt.Fprintf(w, "  tuned: %d within %s, and a mean loss of %.2f%%; the others: %q\n",
		all-len(misses), percent(target), 100*tunedLoss/float64(all), misses)
	fmt.Fprintf(w, "  settled: %d, of which %d lose over %s: %q\n",
		settled, len(wronglySettled), percent(mostWhenSettled), wronglySettled)
}
