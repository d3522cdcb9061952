// Command accuracy measures how much time the tuner's cutoffs lose to the best
// cutoff of an exhaustive sweep, with the tuner run on a quiet machine and beside
// a busy loop.
//
// The sweep shares none of the tuner's short cuts: it times every value on every
// size, drops nothing early, and measures each loss afresh against its best.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/config"
	"github.com/crossover/crossover/internal/table"
	"github.com/crossover/crossover/internal/tuning"
)

var (
	only      = flag.String("only", "mul.karatsuba,sort.merge", "the `thresholds` to tune")
	runs      = flag.Int("runs", 10, "runs of the tuner, quiet and again under load")
	values    = flag.Int("values", 200, "the most values to sweep; a longer range is sampled evenly")
	precision = flag.Float64("precision", 0.003, "the `radius` of a measured loss")
	patience  = flag.Duration("time", 3*time.Second, "the most `time` for one value of the sweep")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "accuracy:", err)
		os.Exit(2)
	}
}

// A trial is one run of the tuner.
type trial struct {
	cutoffs map[string]result.Cutoff
	took    time.Duration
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
	trials := map[string][]trial{}
	for _, condition := range conditions {
		for seed := range max(*runs, 1) {
			c.Seed = uint64(seed + 1)
			t, err := tune(c, condition == "busy")
			if err != nil {
				return err
			}
			trials[condition] = append(trials[condition], t)
		}
	}
	out := table.Table{Header: []string{"threshold", "machine", "sweep's best", "chosen", "settled", "longest run", "worst cost over the best"}}
	for _, knob := range c.Knobs() {
		s := sweep{knob: knob, others: harness.Values{}}
		for name, cutoff := range trials["quiet"][0].cutoffs {
			s.others[name] = int(cutoff.Tuned)
		}
		if err := s.findBest(); err != nil {
			return err
		}
		for _, condition := range conditions {
			row, err := s.judge(trials[condition])
			if err != nil {
				return err
			}
			out.Add(append([]string{knob.Name, condition}, row...)...)
		}
	}
	return out.Text(os.Stdout)
}

func tune(c *config.Config, busy bool) (trial, error) {
	var stop atomic.Bool
	defer stop.Store(true)
	go func() {
		for busy && !stop.Load() {
			continue
		}
	}()
	dir, err := os.MkdirTemp("", "accuracy")
	if err != nil {
		return trial{}, err
	}
	defer os.RemoveAll(dir)
	start := time.Now()
	run, err := tuning.Run(context.Background(), c, dir, io.Discard)
	if err != nil {
		return trial{}, err
	}
	t := trial{map[string]result.Cutoff{}, time.Since(start)}
	for _, cutoff := range run.Cutoffs {
		t.cutoffs[cutoff.Name] = cutoff
	}
	return t, nil
}

// A sweep times the values of one knob, with the others fixed.
type sweep struct {
	knob   suite.Knob
	others harness.Values
	best   int
}

// cost returns the cost of value over that of base.
func (s *sweep) cost(value, base int, precision float64) (result.Ratio, error) {
	if value == base {
		return result.Ratio{Estimate: 1, Low: 1, High: 1}, nil
	}
	e := s.knob.Compare(value, base)
	e.Precision = precision
	run, err := harness.Run(context.Background(), harness.Options{Budget: *patience, Values: s.others}, e)
	if err != nil {
		return result.Ratio{}, err
	}
	if r := run.Comparisons[0]; len(r.Skipped) > 0 {
		return result.Ratio{}, fmt.Errorf("%s: no time for size %d; raise -time", s.knob.Name, r.Skipped[0])
	}
	return run.Comparisons[0].Speedup, nil
}

// findBest times every value, and then the best few more precisely.
func (s *sweep) findBest() error {
	const finalists = 8
	candidates := harness.Spread(s.knob.Range[0], s.knob.Range[1], *values)
	s.best = s.others[s.knob.Name]
	for _, radius := range []float64{3 * *precision, *precision} {
		costs := map[int]float64{s.best: 1}
		for _, value := range candidates {
			cost, err := s.cost(value, s.best, radius)
			if err != nil {
				return err
			}
			costs[value] = cost.Estimate
		}
		candidates = slices.SortedFunc(maps.Keys(costs), func(a, b int) int { return cmp.Compare(costs[a], costs[b]) })
		s.best, candidates = candidates[0], candidates[:min(finalists, len(candidates))]
	}
	return nil
}

// judge returns the cells that describe some trials. The winner of a race counts
// as chosen even where the default was kept, so a good default hides nothing.
func (s *sweep) judge(trials []trial) ([]string, error) {
	var chosen []result.Value
	var settled int
	var longest time.Duration
	for _, t := range trials {
		cutoff := t.cutoffs[s.knob.Name]
		chosen, longest = append(chosen, cutoff.Tuned, cutoff.Best), max(longest, t.took)
		if cutoff.Status != result.OutOfTime {
			settled++
		}
	}
	slices.Sort(chosen)
	chosen = slices.Compact(chosen)
	var worst result.Ratio
	for _, value := range chosen {
		cost, err := s.cost(int(value), s.best, *precision)
		if err != nil {
			return nil, err
		}
		if cost.Estimate > worst.Estimate {
			worst = cost
		}
	}
	return []string{
		result.Value(s.best).String(), strings.Trim(fmt.Sprint(chosen), "[]"), fmt.Sprintf("%d of %d", settled, len(trials)),
		longest.Round(100 * time.Millisecond).String(), worst.String(),
	}, nil
}
