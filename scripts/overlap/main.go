// Command overlap measures whether the intervals of a crossover hold from one run to the next.
//
// It finds each of five crossovers several times, in a new process each time, and counts the pairs of runs whose
// intervals overlap. Wide intervals would make that easy, so it also prints how wide they are.
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strconv"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/measure/stats"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/present/table"
)

var (
	runs = flag.Int("runs", 10, "runs of each crossover")
	seed = flag.Uint64("seed", 0, "be one run, with this seed, and print its results as JSON")
)

func main() {
	flag.Parse()
	step := compareRuns
	if *seed > 0 {
		step = runOnce
	}
	if err := step(os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "overlap:", err)
		os.Exit(2)
	}
}

func runOnce(w io.Writer) error {
	var found []result.Crossover
	for _, find := range pairs {
		crossover, err := find(*seed)
		if err != nil {
			return err
		}
		found = append(found, crossover)
	}
	return json.NewEncoder(w).Encode(found)
}

func compareRuns(w io.Writer) error {
	if *runs < 2 {
		return fmt.Errorf("-runs is %d; want at least 2", *runs)
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	byPair := make([][]result.Crossover, len(pairs))
	for run := 1; run <= *runs; run++ {
		child := exec.Command(self, "-seed", strconv.Itoa(run))
		child.Stderr = os.Stderr
		out, err := child.Output()
		if err != nil {
			return err
		}
		var found []result.Crossover
		if err := json.Unmarshal(out, &found); err != nil {
			return err
		}
		for i, crossover := range found {
			byPair[i] = append(byPair[i], crossover)
		}
	}
	rows := table.Table{Header: []string{"crossover", "pairs that overlap", "median interval", "sizes"}}
	var all tally
	for _, found := range byPair {
		var one tally
		one.add(found)
		all.add(found)
		rows.Add(found[0].Name, one.overlapCell(), one.widthCell(), fmt.Sprint(one.sizes))
	}
	rows.Add("all", all.overlapCell(), all.widthCell(), "")
	return rows.Text(w)
}

// A tally counts a run that found no crossing as one that overlaps no other, and is endlessly wide.
type tally struct {
	pairs, overlapping int
	widths             []float64 // half of each interval, over its size
	sizes              []int
}

func (t *tally) add(runs []result.Crossover) {
	for i := range runs {
		a, crosses := report.Row{Crossover: &runs[i]}.Crossing()
		width := math.Inf(1)
		if crosses {
			width = float64(a.High-a.Low) / 2 / float64(a.Size)
		}
		t.widths, t.sizes = append(t.widths, width), append(t.sizes, a.Size)
		for j := range i {
			b, alsoCrosses := report.Row{Crossover: &runs[j]}.Crossing()
			t.pairs++
			if crosses && alsoCrosses && a.Low <= b.High && b.Low <= a.High {
				t.overlapping++
			}
		}
	}
}

func (t *tally) overlapCell() string { return fmt.Sprint(t.overlapping, " of ", t.pairs) }
func (t *tally) widthCell() string   { return fmt.Sprintf("±%.1f%%", 100*stats.Median(t.widths)) }
