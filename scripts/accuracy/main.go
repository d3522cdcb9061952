// Command accuracy measures how much time the tuner's values lose to the best of an exhaustive
// sweep, when it starts from wrong defaults, and whether it does harm when it starts from the true ones.
//
// It builds tune with every default multiplied by a factor, and runs that on a quiet machine and
// beside a busy loop. It then sweeps each threshold in this binary, which has the true defaults.
// The sweep shares no search with the tuner: it times every value on every size, drops nothing
// early, and takes no two values for alike. Beside the tuner's loss it prints that of doing
// nothing, which a tuner must beat to have shown anything.
//
// Each profile that was tuned from the true defaults, which is the factor 1, is also timed against
// doing nothing: every kernel, on sizes from 1 up.
//
// Run it in the root of a checkout. GODEBUG chooses the code path, for the tuner and the sweep.
package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/tuner/config"
)

var (
	only    = flag.String("only", "*", "the `thresholds` to tune")
	factors = flag.String("factors", "1,8,0.125", "what to multiply the defaults by: a `list`")
	loads   = flag.String("loads", "quiet,busy", "the states of the machine to tune in: a `list`")
	runs    = flag.Int("runs", 3, "runs of the tuner for each factor and load")
	keep    = flag.String("keep", "", "keep the runs in this `folder`, and take those that it has already")
	noSweep = flag.Bool("nosweep", false, "sweep no threshold, and only time the profiles of the factor 1")

	values   = flag.Int("values", 24, "the values to sweep, besides those that the tuner chose")
	perTime  = flag.Duration("time", 150*time.Millisecond, "the `time` for one value, unless its calls need more")
	harmTime = flag.Duration("kerneltime", time.Second, "the `time` for one kernel under one profile, likewise")
	longest  = flag.Duration("longest", 200*time.Millisecond, "leave out sizes whose calls outlast this `time`")

	spin = flag.Bool("spin", false, "be the busy loop, until standard input ends")
)

func main() {
	flag.Parse()
	if *spin {
		busyLoop()
		return
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "accuracy:", err)
		os.Exit(2)
	}
}

func run() error {
	knobs, err := selectedKnobs()
	if err != nil {
		return err
	}
	settings, err := parseSettings()
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "accuracy")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	trials, err := makeTrials(settings, scratch)
	if err != nil {
		return err
	}
	fromTrue := slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return t.factor != 1 })
	if len(fromTrue) > 0 {
		harms, err := measureHarms(fromTrue)
		if err != nil {
			return err
		}
		if err := reportHarms(os.Stdout, fromTrue, harms); err != nil {
			return err
		}
	}
	if *noSweep {
		return nil
	}
	var sweeps []*sweep
	for _, knob := range knobs {
		fmt.Fprintln(os.Stderr, "sweeping", knob.Name)
		s, err := newSweep(knob, trials)
		if err != nil {
			return fmt.Errorf("%s: %w", knob.Name, err)
		}
		sweeps = append(sweeps, s)
	}
	return report(os.Stdout, settings, trials, sweeps)
}

func selectedKnobs() ([]suite.Knob, error) {
	c, err := config.Load("default")
	if err != nil {
		return nil, err
	}
	if err := c.Select(strings.Split(*only, ",")); err != nil {
		return nil, err
	}
	return c.Knobs(), nil
}

// A setting is what a run of the tuner is up against.
type setting struct {
	factor float64
	load   string
}

func (s setting) String() string { return fmt.Sprintf("%s ×%g", s.load, s.factor) }

func parseSettings() ([]setting, error) {
	if *runs < 1 || *values < 2 {
		return nil, fmt.Errorf("-runs is %d and -values %d; want at least 1 and 2", *runs, *values)
	}
	var settings []setting
	for load := range strings.SplitSeq(*loads, ",") {
		if load != "quiet" && load != "busy" {
			return nil, fmt.Errorf("-loads has %q; want quiet or busy", load)
		}
		for text := range strings.SplitSeq(*factors, ",") {
			factor, err := strconv.ParseFloat(text, 64)
			if err != nil || !(factor > 0 && factor < 1e6) {
				return nil, fmt.Errorf("-factors has %q; want a positive number", text)
			}
			settings = append(settings, setting{factor, load})
		}
	}
	return settings, nil
}
